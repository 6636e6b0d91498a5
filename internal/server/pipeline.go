package server

import (
	"context"
	"errors"
	"strings"
	"time"

	"github.com/twmb/franz-go/pkg/kgo"
	"golang.org/x/sync/errgroup"

	"latchkey/consumer"
	"latchkey/internal/kafka"
	"latchkey/internal/screening"
)

// pipeline is the part of a server that cannot exist before Kafka has answered,
// because the key that identifiers are hashed with is kept there.
type pipeline struct {
	screener *screening.Screener
	monitor  *consumer.Monitor
	consumer *consumer.Consumer // nil in the role api
}

func (p *pipeline) trouble() error {
	if p.consumer != nil {
		if err := p.consumer.Trouble(); err != nil {
			return err
		}
	}
	return p.monitor.Trouble()
}

func (s *Server) runPipeline(ctx context.Context) error {
	client, log, err := s.awaitLog(ctx)
	if client == nil {
		return err
	}
	defer client.Close()
	s.checkRetention(ctx, client)

	o := &s.opts
	// Two installations may share a settings topic and still be two logs.
	logName := strings.Join([]string{log.ID, o.Topics.Reservations, o.Topics.Payments, o.Topics.Decisions}, "/")
	p := &pipeline{screener: screening.New(o.Config, screening.Options{
		Redis: s.redis, Prefix: o.RedisPrefix, Log: logName, HashKey: log.HashKey,
		Retention: o.Retention, Now: o.Now, Logger: o.Logger,
	})}
	opts := consumer.Options{
		Connection: s.Connection, Client: client, Topics: o.Topics, Group: o.Group, BatchSize: o.BatchSize,
		Format: o.Format, Registry: o.Registry, Screener: p.screener, Distrust: s.crashed, Logger: o.Logger,
	}
	group, ctx := errgroup.WithContext(ctx)
	p.monitor = consumer.NewMonitor(opts)
	group.Go(func() error { return p.monitor.Run(ctx) })
	if o.Role != RoleAPI {
		p.consumer = consumer.New(opts)
		group.Go(func() error { return p.consumer.Run(ctx) })
	}
	s.pipeline.Store(p)
	group.Go(func() error { s.announce(ctx); return nil })

	if err = group.Wait(); errors.Is(err, screening.ErrForeignState) {
		err = errors.Join(err, errors.New("give this instance another Redis database, or another --redis-prefix"))
	}
	return err
}

// awaitLog returns a nil client if ctx ends first, or with an error.
func (s *Server) awaitLog(ctx context.Context) (*kgo.Client, kafka.Log, error) {
	for attempt := 0; ; attempt++ {
		client, log, err := s.openLog(ctx)
		switch {
		case err == nil || errors.Is(err, kafka.ErrLaterRelease):
			return client, log, err
		case ctx.Err() != nil:
			return nil, log, nil //nolint:nilerr // being told to stop is no fault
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

func (s *Server) openLog(ctx context.Context) (_ *kgo.Client, log kafka.Log, err error) {
	// The client ends with the attempt only if the attempt fails: a write in
	// flight ignores any other context.
	life, abandon := context.WithCancel(ctx)
	giveUp := time.AfterFunc(30*time.Second, abandon)
	defer giveUp.Stop()
	client, err := s.Connection.Dial(life, kgo.WithContext(life))
	if err != nil {
		abandon()
		return nil, log, err
	}
	if err = s.opts.Topics.Create(life, client, s.opts.Topics.All()...); err == nil {
		log, err = kafka.OpenLog(life, client, s.opts.Topics.Settings)
	}
	if err != nil {
		abandon()
		client.Close()
		return nil, log, err
	}
	return client, log, nil
}

func (s *Server) checkRetention(ctx context.Context, client *kgo.Client) {
	shortfalls, err := s.opts.Topics.Shortfalls(ctx, client, s.opts.Retention)
	if err != nil && ctx.Err() == nil {
		s.opts.Logger.Warn("could not check how long the topics keep records", "reason", err)
	}
	for _, shortfall := range shortfalls {
		s.opts.Logger.Warn("a rebuild could miss history", "reason", shortfall)
	}
}

// announce logs when the server is first ready.
func (s *Server) announce(ctx context.Context) {
	if s.AwaitReady(ctx) == nil {
		s.opts.Logger.Info("ready")
	}
}

// AwaitReady returns once the server is ready, or ctx has ended.
func (s *Server) AwaitReady(ctx context.Context) error {
	for s.Ready() != nil {
		select {
		case <-ctx.Done():
			return errors.Join(context.Cause(ctx), s.Ready())
		case <-time.After(20 * time.Millisecond):
		}
	}
	return nil
}
