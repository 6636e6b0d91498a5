package server

import (
	"context"
	"errors"
	"strings"
	"time"

	"github.com/twmb/franz-go/pkg/kgo"

	"latchkey/internal/kafka"
	"latchkey/internal/settings"
)

// openLog is Kafka once it has answered: its topics exist, and their settings are read.
type openLog struct {
	kafka.Log
	client   *kgo.Client
	settings *settings.Store
}

// awaitLog returns nil if ctx ends first, or with an error that waiting cannot mend.
func (s *Server) awaitLog(ctx context.Context) (*openLog, error) {
	for attempt := 0; ; attempt++ {
		log, err := s.tryLog(ctx)
		switch {
		case err == nil || errors.Is(err, kafka.ErrLaterRelease):
			return log, err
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

func (s *Server) tryLog(ctx context.Context) (*openLog, error) {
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
	log, err := s.readLog(life, client)
	if err != nil {
		abandon()
		client.Close()
		return nil, err
	}
	return log, nil
}

func (s *Server) readLog(ctx context.Context, client *kgo.Client) (*openLog, error) {
	topics := s.opts.Topics
	created, err := topics.Create(ctx, client, topics.All()...)
	if err != nil {
		return nil, err
	} else if len(created) > 0 {
		s.opts.Logger.Info("created topics", "names", strings.Join(created, ","))
	}
	log := &openLog{client: client}
	if log.Log, err = kafka.OpenLog(ctx, client, topics.Settings); err != nil {
		return nil, err
	}
	log.settings, err = settings.Open(ctx, client, topics.Settings, s.opts.Logger)
	return log, err
}
