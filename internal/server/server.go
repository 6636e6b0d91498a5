// Package server puts the parts together: a broker and a Redis, embedded or
// real, the consumer and the API.
package server

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"net/http"
	"os"
	"path/filepath"
	"sync/atomic"
	"time"

	"golang.org/x/sync/errgroup"

	"latchkey/api"
	"latchkey/internal/format/codec"
	"latchkey/internal/infra/embedded"
	"latchkey/internal/infra/kafka"
	"latchkey/internal/infra/mailer"
	"latchkey/internal/infra/redisconn"
	"latchkey/internal/infra/relay"
	"latchkey/internal/lookup/outside"
	"latchkey/internal/lookup/provider"
	"latchkey/internal/reservation/idcheck/vault"
	"latchkey/internal/screening/config"
	"latchkey/internal/screening/metrics"
	"latchkey/internal/signals/mx"
	"latchkey/scoring/cardknn"
)

// Role is the part of the work that an instance does.
type Role string

// The roles.
const (
	RoleAll      Role = "all"
	RoleConsumer Role = "consumer"
	RoleAPI      Role = "api"
)

// Options are the flags of the serve command.
type Options struct {
	Listen string
	// Connection without brokers starts the embedded one, at KafkaListen.
	Connection  kafka.Connection
	KafkaListen string
	Data        string
	// Redis is a URL. Empty starts the embedded one.
	Redis       string
	RedisPrefix string
	Registry    *codec.Registry
	Format      codec.Format
	Topics      kafka.Topics
	Group       string
	BatchSize   int
	Retention   time.Duration
	APIKey      string
	RequireKey  bool
	RateLimit   int
	PublicURL   string
	Role        Role
	// Config is what ConfigFile held at the start, when its files looked like ConfigStamps.
	Config       *config.Config
	ConfigFile   string
	ConfigStamps config.Stamps
	// Reload asks for the config to be read again, whether or not it seems to have changed. It may be nil.
	Reload <-chan os.Signal
	// References is a file of labelled vectors. Empty uses the built-in ones.
	References string
	Now        func() time.Time
	Logger     *slog.Logger

	AllowPrivateWebhooks bool
	// MX asks DNS about e-mail domains. It is nil unless that is turned on.
	MX *mx.Checker
	// Mailer is nil without a mail server.
	Mailer *mailer.Mailer
	// Providers are those that are on, and Calling says how to call them.
	Providers outside.Settings
	Calling   provider.Shared
	IDChecks  IDChecks
}

// Server is an instance whose ports are open.
type Server struct {
	// Connection reaches its Kafka.
	Connection kafka.Connection
	// KeyFile holds the API key, unless one was given.
	KeyFile string

	opts     Options
	metrics  *metrics.Metrics
	listener net.Listener
	redis    redisconn.Client
	pin      *redisconn.Pin // nil unless Redis is one real server
	images   *vault.Place   // nil without --id-images
	crashed  bool           // the embedded broker did not close last time
	closers  []func() error

	config   atomic.Pointer[config.Config]
	cards    atomic.Pointer[cardknn.Index] // nil until it is loaded
	pipeline atomic.Pointer[pipeline]      // nil until Kafka has been reached
	starting atomic.Pointer[error]         // why it has not
}

// Open checks the options, opens the ports and starts the embedded parts. The
// caller must then call [Server.Run], which closes them.
func Open(ctx context.Context, opts Options) (*Server, error) {
	s := &Server{opts: opts, Connection: opts.Connection}
	s.metrics = metrics.New(func() bool { return s.Ready() == nil })
	s.config.Store(opts.Config)
	s.metrics.ConfigInUse(opts.Config)
	s.starting.Store(new(errors.New("loading the references")))
	if err := s.open(ctx); err != nil {
		return nil, errors.Join(err, s.close())
	}
	return s, nil
}

func (s *Server) open(ctx context.Context) (err error) {
	opts := &s.opts
	switch {
	case opts.Role != RoleAll && opts.Redis == "":
		return fmt.Errorf("--role %s needs --redis, since the other role must see the same state", opts.Role)
	case len(opts.Connection.Brokers) == 0 && opts.Connection.TLS != nil:
		return errors.New("the TLS flags need --brokers; the embedded broker does not serve TLS")
	}
	if err := relay.Check(opts.Config.Sources, opts.Topics); err != nil {
		return err
	}
	if err := s.openImages(ctx); err != nil {
		return err
	}
	if err := s.openRedis(ctx); err != nil {
		return err
	}
	if len(opts.Connection.Brokers) == 0 {
		if err := s.openBroker(ctx); err != nil {
			return err
		}
	}
	if opts.APIKey == "" {
		s.KeyFile = filepath.Join(opts.Data, "api-key")
		if opts.APIKey, err = loadKey(s.KeyFile); err != nil {
			return fmt.Errorf("keeping the API key in --data: %w", err)
		}
	}
	if s.listener, err = net.Listen("tcp", opts.Listen); err != nil {
		return fmt.Errorf("--listen: %w", err)
	}
	return nil
}

func (s *Server) openRedis(ctx context.Context) (err error) {
	if s.opts.Redis != "" {
		if s.redis, err = redisconn.Connect(ctx, s.opts.Redis); err != nil {
			return fmt.Errorf("--redis: %w", err)
		}
		s.pin = redisconn.NewPin(redisconn.Commands(s.redis))
		s.closers = append(s.closers, s.redis.Close)
		return nil
	}
	own := embedded.StartRedis()
	s.redis = own.Client
	s.closers = append(s.closers, func() error { own.Close(); return nil })
	return nil
}

// openBroker has the topics ready when it returns, so that a producer need
// only wait for the HTTP port.
func (s *Server) openBroker(ctx context.Context) error {
	broker, err := embedded.StartBroker(embedded.BrokerOptions{
		Listen: s.opts.KafkaListen, Dir: filepath.Join(s.opts.Data, "kafka"),
		SASL: s.opts.Connection.SASL, Logger: s.opts.Logger,
	})
	if err != nil {
		return err
	}
	s.Connection, s.crashed = broker.Connection, broker.Crashed
	s.closers = append(s.closers, broker.Close)
	client, err := s.Connection.Dial(ctx)
	if err != nil {
		return err
	}
	defer client.Close()
	_, err = s.opts.Topics.Create(ctx, client, append(s.opts.Topics.All(), s.sourceTopics()...)...)
	return err
}

func (s *Server) close() (err error) {
	if cards := s.cards.Load(); cards != nil {
		err = cards.Close()
	}
	for _, closer := range s.closers {
		err = errors.Join(err, closer())
	}
	return err
}

// URL returns the address of the API.
func (s *Server) URL() string { return "http://" + s.listener.Addr().String() }

// Run serves until ctx ends, finishes the requests and the batch in hand, and
// closes everything. While Kafka or Redis is away it waits, and is not ready.
func (s *Server) Run(ctx context.Context) error {
	group, ctx := errgroup.WithContext(ctx)
	web := &http.Server{
		Handler: api.New(api.Options{
			Config: s.config.Load, Cards: s.cards.Load, Services: s.services, Metrics: s.metrics, Console: s.console(), Portal: s.portalPages(),
			RateLimit: s.opts.RateLimit, PublicURL: s.opts.PublicURL, AllowPrivateWebhooks: s.opts.AllowPrivateWebhooks,
			Ready: s.Ready, Closing: ctx.Done(), Key: s.opts.APIKey, RequireKey: s.opts.RequireKey,
			ProbesOnly: s.opts.Role == RoleConsumer, Now: s.opts.Now, Logger: s.opts.Logger,
		}),
		ReadHeaderTimeout: 10 * time.Second, ReadTimeout: 30 * time.Second, WriteTimeout: 30 * time.Second,
		IdleTimeout: 2 * time.Minute, MaxHeaderBytes: 64 << 10,
		ErrorLog: slog.NewLogLogger(s.opts.Logger.Handler(), slog.LevelWarn),
	}
	group.Go(func() error {
		if err := web.Serve(s.listener); !errors.Is(err, http.ErrServerClosed) {
			return err
		}
		return nil
	})
	group.Go(func() error {
		<-ctx.Done()
		grace, cancel := context.WithTimeout(context.WithoutCancel(ctx), 3*time.Second)
		defer cancel()
		if web.Shutdown(grace) != nil {
			return web.Close()
		}
		return nil
	})
	group.Go(func() error { return s.runPipeline(ctx) })
	return errors.Join(group.Wait(), s.close())
}

// Ready says why the server is not ready, or returns nil.
func (s *Server) Ready() error {
	if p := s.pipeline.Load(); p != nil {
		return p.trouble()
	}
	return *s.starting.Load()
}

func (s *Server) services() *api.Services {
	if p := s.pipeline.Load(); p != nil {
		return &p.Services
	}
	return nil
}
