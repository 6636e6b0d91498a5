package server

import (
	"net/http"

	"latchkey/internal/account"
	"latchkey/internal/infra/secret"
	"latchkey/internal/reservation/deadletter"
	"latchkey/internal/web/console"
	"latchkey/internal/web/console/signin"
	"latchkey/internal/web/console/site"
	"latchkey/internal/web/upload"
)

// consoleServices hands the console the API's services, and those that only it needs.
func (s *Server) consoleServices(p *pipeline, key secret.Key) *site.Services {
	return &site.Services{
		Screener: p.Screener, Accounts: p.Accounts, Listings: p.Listings, Lists: p.Lists, Reservations: p.Desk, Presenter: p.Presenter,
		Hooks: p.Hooks, Deliveries: p.Deliveries, Privacy: p.Privacy, Portal: p.Portal, IDChecks: p.IDChecks, Lag: p.monitor.Lag, Secret: key.For("console"),
		Weights: p.Weights, DeadLetters: &deadletter.Lookout{Client: p.client, Topic: s.opts.Topics.DeadLetters, Now: s.opts.Now},
		Uploads: upload.New(upload.Options{
			Redis: s.redis, Prefix: s.opts.RedisPrefix, Key: key.For("uploads"), Config: s.config.Load, Client: p.client, Topics: s.opts.Topics,
			State: p.monitor.State, Settle: p.monitor.Settle, Now: s.opts.Now, Logger: s.opts.Logger,
		}),
		Sessions: account.NewSessions(p.Accounts, account.SessionOptions{
			Secret: key, OperatorKey: s.opts.APIKey, Redis: s.redis, Prefix: s.opts.RedisPrefix,
		}),
	}
}

func (s *Server) console() http.Handler {
	return console.New(site.Options{
		Config: s.config.Load, Ready: s.Ready, PublicURL: s.opts.PublicURL, AllowPrivateWebhooks: s.opts.AllowPrivateWebhooks,
		Now: s.opts.Now, Logger: s.opts.Logger,
		Services: func() *site.Services {
			if p := s.pipeline.Load(); p != nil {
				return p.console
			}
			return nil
		},
	})
}

// ConsoleLink returns a URL that opens the console as the operator, until it
// expires. The server must have been ready.
func (s *Server) ConsoleLink() string {
	return s.URL() + signin.EntryPath(s.pipeline.Load().console.Sessions.Pass())
}
