package server

import (
	"github.com/twmb/franz-go/pkg/kgo"

	"latchkey/api"
	"latchkey/consumer"
	"latchkey/internal/account"
	"latchkey/internal/account/listing"
	"latchkey/internal/account/lists"
	"latchkey/internal/format/codec"
	"latchkey/internal/format/mapping"
	"latchkey/internal/infra/kafka"
	"latchkey/internal/infra/lock"
	"latchkey/internal/infra/ratelimit"
	"latchkey/internal/infra/secret"
	"latchkey/internal/infra/settings"
	"latchkey/internal/infra/webhook"
	"latchkey/internal/lookup"
	"latchkey/internal/lookup/adverse"
	"latchkey/internal/lookup/analysis"
	"latchkey/internal/lookup/background"
	"latchkey/internal/reservation"
	"latchkey/internal/reservation/erasure"
	"latchkey/internal/reservation/idcheck"
	"latchkey/internal/reservation/idcheck/vault"
	"latchkey/internal/reservation/inbound"
	"latchkey/internal/reservation/intake"
	"latchkey/internal/reservation/notify"
	"latchkey/internal/reservation/portal"
	"latchkey/internal/screening"
)

// assemble makes the pipeline's parts. Their settings are yet to be read.
func (s *Server) assemble(log kafka.Log, client *kgo.Client) *pipeline {
	o, key := &s.opts, secret.Key(log.HashKey)
	locks := lock.Locks{Redis: s.redis, Prefix: o.RedisPrefix}
	p := &pipeline{client: client, settings: settings.New(settings.Options{
		Connection: s.Connection, Client: client, Topic: o.Topics.Settings, Locks: locks, Logger: o.Logger,
	})}
	p.Services = api.Services{
		Weights: settings.NewWeights(p.settings), Accounts: account.NewDirectory(p.settings, key, o.Now),
		Listings: listing.NewCatalog(p.settings, o.Now), Hooks: notify.NewHooks(p.settings, key, o.Now), Deliveries: webhook.NewLog(),
		Lists: lists.NewKeeper(p.settings, key, func() string { return s.config.Load().PhoneRegion }, o.Now),
	}

	screens := portal.NewSettings(p.settings, o.Now)
	p.Screener = screening.New(o.Config, screening.Options{
		Redis: s.redis, Prefix: o.RedisPrefix, Log: log.Name(o.Topics), HashKey: log.HashKey, Retention: o.Retention, Files: true,
		Cards: s.cards.Load(), Weights: p.Weights.Of, Listing: p.Listings.ForScreening, Lists: p.Lists.Matcher, Portal: screens.Waits,
		Now: o.Now, Logger: o.Logger,
	})
	consuming := consumer.Options{
		Connection: s.Connection, Client: client, Topics: o.Topics, Group: o.Group, BatchSize: o.BatchSize,
		Format: o.Format, Registry: o.Registry, Screener: p.Screener, Pin: s.pin, Distrust: s.crashed, Metrics: s.metrics, Logger: o.Logger,
	}
	if p.monitor = consumer.NewMonitor(consuming); o.Role != RoleAPI {
		p.consumer = consumer.New(consuming)
	}

	p.Desk = &reservation.Service{State: p.monitor.State, Client: client, Topics: o.Topics, Locks: locks, Now: o.Now}
	p.Presenter = &reservation.Presenter{Config: s.config.Load, Listings: p.Listings, Tokens: key.For("guest tokens"), Now: o.Now}
	p.Analyzer = &analysis.Analyzer{Config: s.config.Load, Screener: p.Screener, Lists: p.Lists.Matcher, Mail: o.MX, Key: key.For("cache keys"), Now: o.Now}
	p.Intake = intake.New(p.settings, p.Desk, o.Now, o.Logger)
	p.Inbound = inbound.New(p.settings, inbound.Options{
		Reservations: p.Desk, Sources: func() mapping.Catalog { return s.config.Load().Sources }, Key: key.For("source credentials"),
		AllowPrivate: o.AllowPrivateWebhooks, Now: o.Now, Logger: o.Logger,
	})
	p.Reports = lookup.NewStore(p.settings, key, o.Now)
	p.Background = background.New(p.Reports, o.Now)
	o.Calling.Limiter, o.Calling.Now = ratelimit.Limiter{Redis: s.redis, Prefix: o.RedisPrefix}, o.Now
	p.Providers = o.Providers.Open(o.Calling)
	p.News = adverse.New(p.Providers.News, lookup.Of[adverse.Report](p.Reports, adverse.Kind), o.Now, o.Logger)
	p.images = &vault.Vault{Place: s.images, Key: key.For("id images"), Retention: o.IDChecks.Retention, Now: o.Now}
	p.IDChecks = idcheck.New(p.Desk, p.images, o.IDChecks.MinimumAge)
	p.Privacy = erasure.New(p.settings, erasure.Options{
		Reservations: p.Desk, Settle: p.monitor.Settle, Lists: p.Lists, Intake: p.Intake, Reports: p.Reports, Images: p.images, Logger: o.Logger,
	})
	s.openPortal(p, screens, key)
	planner := &notify.Planner{
		Hooks: p.Hooks, Accounts: p.Accounts, Listings: p.Listings, Presenter: p.Presenter, Portal: p.Portal, Screener: p.Screener,
		Decoder: codec.NewDecoder(o.Registry), DecisionsTopic: o.Topics.Decisions, Now: o.Now,
	}
	p.webhooks = webhook.Options{
		Connection: s.Connection, Client: client, Topic: o.Topics.Deliveries, Group: o.Group + "-webhooks",
		Sources: []string{o.Topics.Decisions, o.Topics.Settings}, Plan: planner.Plan, Secret: p.Hooks.Secret,
		Wanted: func(m webhook.Message) bool {
			return p.Hooks.Wanted(m) && !p.Privacy.Withholds(m) && p.Portal.Wanted(m)
		},
		Attempted: func(left webhook.State) { s.metrics.Deliveries.WithLabelValues(string(left)).Inc() },
		Mail:      p.Portal.Mail, Ended: p.Portal.Ended, AllowPrivate: o.AllowPrivateWebhooks, Now: o.Now, Logger: o.Logger,
	}
	p.console = s.consoleServices(p, key)
	return p
}
