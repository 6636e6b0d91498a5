package server

import (
	"context"
	"errors"
	"strings"
	"time"

	"github.com/twmb/franz-go/pkg/kgo"

	"latchkey/internal/infra/kafka"
)

// awaitLog returns the pipeline once the topics exist and the settings are read.
// It returns nil if ctx ends first, or with an error that waiting cannot mend.
func (s *Server) awaitLog(ctx context.Context) (*pipeline, error) {
	for attempt := 0; ; attempt++ {
		p, err := s.tryLog(ctx)
		switch {
		case err == nil || errors.Is(err, kafka.ErrLaterRelease):
			return p, err
		case ctx.Err() != nil:
			return nil, nil //nolint:nilerr // being told to stop is no fault
		case attempt%30 == 0:
			s.opts.Logger.Warn("waiting", "reason", err)
		}
		s.starting.Store(&err)
		select {
		case <-ctx.Done():
		case <-time.After(time.Second):
		}
	}
}

func (s *Server) tryLog(ctx context.Context) (*pipeline, error) {
	// The client ends with the attempt only if the attempt fails: a write in
	// flight ignores any other context.
	life, abandon := context.WithCancel(ctx)
	giveUp := time.AfterFunc(30*time.Second, abandon)
	defer giveUp.Stop()
	client, err := s.Connection.Dial(life, kgo.WithContext(life))
	if err != nil {
		abandon()
		return nil, err
	}
	p, err := s.readLog(life, client)
	if err != nil {
		abandon()
		client.Close()
		return nil, err
	}
	return p, nil
}

func (s *Server) readLog(ctx context.Context, client *kgo.Client) (*pipeline, error) {
	topics := s.opts.Topics
	created, err := topics.Create(ctx, client, topics.All()...)
	if err != nil {
		return nil, err
	} else if len(created) > 0 {
		s.opts.Logger.Info("created topics", "names", strings.Join(created, ","))
	}
	log, err := kafka.OpenLog(ctx, client, topics.Settings)
	if err != nil {
		return nil, err
	}
	p := s.assemble(log, client)
	if err := p.settings.Refresh(ctx); err != nil {
		return nil, err
	}
	return p, p.Accounts.Found(ctx)
}
