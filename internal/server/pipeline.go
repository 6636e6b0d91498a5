package server

import (
	"context"
	"errors"
	"time"

	"github.com/twmb/franz-go/pkg/kgo"
	"golang.org/x/sync/errgroup"

	"latchkey/api"
	"latchkey/consumer"
	"latchkey/internal/infra/redisconn"
	"latchkey/internal/infra/settings"
	"latchkey/internal/infra/webhook"
	"latchkey/internal/reservation/idcheck/vault"
	"latchkey/internal/screening/config"
	"latchkey/internal/web/console/site"
	"latchkey/velocity"
)

// pipeline is the part of a server that cannot exist before Kafka has answered,
// because the key that identifiers are hashed with is kept there.
type pipeline struct {
	api.Services
	console  *site.Services
	client   *kgo.Client
	webhooks webhook.Options
	images   *vault.Vault
	settings *settings.Store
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
	cardFiles := watched{read: config.Stamp(s.opts.References)}
	cards, err := s.loadCards(ctx)
	if ctx.Err() != nil {
		return nil
	} else if err != nil {
		return err
	}
	s.cards.Store(cards)
	s.starting.Store(new(errors.New("connecting to Kafka")))
	p, err := s.awaitLog(ctx)
	if p == nil {
		return err
	}
	defer p.client.Close()
	s.checkRetention(ctx, p.client)

	group, ctx := errgroup.WithContext(ctx)
	group.Go(func() error { s.checkEviction(ctx); return nil })
	group.Go(func() error { return p.monitor.Run(ctx) })
	group.Go(func() error { return p.settings.Follow(ctx) })
	if s.opts.Role != RoleAPI {
		group.Go(func() error { return p.consumer.Run(ctx) })
		group.Go(func() error { s.relaySources(ctx, p); return nil })
		group.Go(func() error { s.expire(ctx, p); return nil })
		group.Go(func() error { p.Portal.Sweep(ctx); return nil })
		group.Go(func() error { webhook.Dispatch(ctx, p.webhooks); return nil })
	}
	if s.opts.Role != RoleConsumer {
		group.Go(func() error { p.Deliveries.Follow(ctx, p.webhooks); return nil })
		group.Go(func() error { p.Intake.Sweep(ctx); return nil })
		group.Go(func() error { p.Inbound.Sweep(ctx); return nil })
		group.Go(func() error { p.Reports.Sweep(ctx, s.opts.Logger); return nil })
		group.Go(func() error { p.images.Sweep(ctx, s.opts.Logger); return nil })
		group.Go(func() error { p.console.Uploads.Run(ctx); return nil })
		group.Go(func() error { p.News.Run(ctx); return nil })
	}
	group.Go(func() error { s.watch(ctx, p, cardFiles); return nil })
	s.pipeline.Store(p)
	group.Go(func() error { s.announce(ctx); return nil })

	if err = group.Wait(); errors.Is(err, velocity.ErrForeignState) {
		err = errors.Join(err, errors.New("give this instance another Redis database, or another --redis-prefix"))
	}
	return err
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

// checkEviction waits for a Redis that is away, as the rest does.
func (s *Server) checkEviction(ctx context.Context) {
	for s.opts.Redis != "" && ctx.Err() == nil {
		risks, err := redisconn.EvictionRisks(ctx, redisconn.Commands(s.redis))
		for _, risk := range risks {
			s.opts.Logger.Warn("counts could be too low", "reason", risk)
		}
		if err != nil && s.Ready() == nil {
			s.opts.Logger.Warn("could not check Redis's eviction policy; Latchkey also needs INFO to notice a restart", "reason", err)
		} else if err != nil && len(risks) == 0 {
			select {
			case <-ctx.Done():
			case <-time.After(time.Second):
			}
			continue
		}
		return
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
