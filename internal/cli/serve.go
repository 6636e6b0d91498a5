package cli

import (
	"context"
	"fmt"
	"log/slog"
	"os"
	"os/signal"
	"runtime"
	"strings"
	"syscall"
	"time"

	"latchkey/internal/format/codec"
	"latchkey/internal/infra/webhook"
	"latchkey/internal/screening/config"
	"latchkey/internal/server"
)

const heapFloor = 32 << 20

type serveCommand struct {
	Listen               string      `default:"127.0.0.1:8080" help:"HTTP address."`
	Data                 string      `default:"./latchkey-data" help:"Folder for the embedded broker's log, the API key and the references' index."`
	Config               string      `placeholder:"FILE" help:"YAML settings: thresholds, models, counters and rules. It is reloaded when it changes."`
	References           string      `placeholder:"FILE" help:"Labelled vectors for the nearest-neighbour model. Without them, a small simulated set serves."`
	APIKey               string      `placeholder:"KEY" help:"Key of the account \"default\". Without it, one is made and kept in --data."`
	RequireKey           bool        `help:"Ask for a key on the stateless scorers, /ready and /health too."`
	RateLimit            int         `default:"200" help:"Requests a second for each key, on each instance, in bursts of five times that. 0 is no limit."`
	PublicURL            string      `placeholder:"URL" help:"How others reach this server, for the links that it hands out. Default: the host of the request."`
	AllowPrivateWebhooks bool        `help:"Let webhooks, callbacks and calls to a source's base_url go to private and loopback addresses."`
	LogFormat            string      `default:"text" enum:"text,json" help:"Logs as key=value text, or as JSON Lines."`
	LogLevel             slog.Level  `default:"info" help:"The least that is logged: debug, info, warn or error."`
	Role                 server.Role `default:"all" enum:"all,consumer,api" help:"What this instance does: all, consumer or api. A split role needs --redis."`

	Brokers        []string     `group:"Kafka" placeholder:"HOST:PORT" help:"Kafka seed brokers. Without them, the embedded broker runs."`
	KafkaListen    string       `group:"Kafka" default:"127.0.0.1:9092" help:"Where the embedded broker listens. Any address but loopback needs --sasl-user."`
	Group          string       `group:"Kafka" default:"latchkey" help:"Consumer group."`
	DecisionFormat codec.Format `group:"Kafka" default:"avro" enum:"avro,json" help:"Wire format of decisions: avro or json."`
	BatchSize      int          `group:"Kafka" default:"2000" help:"Most records in one transaction."`
	Kafka          kafkaFlags   `group:"Kafka" embed:""`

	Inputs  inputTopicFlags  `group:"Topics" embed:""`
	Outputs outputTopicFlags `group:"Topics" embed:""`
	Own     ownTopicFlags    `group:"Topics" embed:""`

	MX      mxFlags       `group:"Lookups" embed:""`
	Outside providerFlags `group:"Lookups" embed:""`

	ID idFlags `group:"ID checks" embed:""`

	Mail mailFlags `group:"Guest portal" embed:""`

	Redis          string   `group:"Redis" placeholder:"URL" help:"redis:// or rediss:// URL of Redis 7 or later. Add ?addr= for more nodes of a Cluster, or ?master_name= for Sentinels. Without it, an embedded Redis is rebuilt at each start."`
	RedisPrefix    string   `group:"Redis" default:"latchkey" help:"Start of every Redis key."`
	StateRetention lifetime `group:"Redis" default:"400d" help:"How long state lasts past the later of its arrival and its check-out: days, or seconds such as 30s for a trial."`
}

func (*serveCommand) Help() string {
	return `With no flags, an embedded Kafka broker and Redis run in this process, and any Kafka client can connect. They suit a trial or one small operator.

Examples:

    latchkey serve
    latchkey serve --brokers kafka:9092 --redis redis://redis:6379`
}

func (c *serveCommand) Run(ctx context.Context, con *console) error {
	// With a heap of a few megabytes, the collector would run thirty times a
	// second under load. Memory that is never touched makes it wait longer.
	defer runtime.KeepAlive(make([]byte, heapFloor))

	if c.LogFormat == "text" {
		return c.serve(ctx, newLogger(con.err, c.LogLevel))
	}
	log := slog.New(slog.NewJSONHandler(con.err, &slog.HandlerOptions{Level: c.LogLevel}))
	if err := c.serve(ctx, log); err != nil {
		log.Error("cannot serve", "reason", err)
		return errLogged
	}
	return nil
}

func (c *serveCommand) serve(ctx context.Context, log *slog.Logger) error {
	opts, err := c.options(log)
	if err != nil {
		return err
	}
	hangUps := make(chan os.Signal, 1)
	signal.Notify(hangUps, syscall.SIGHUP)
	defer signal.Stop(hangUps)
	opts.Reload = hangUps
	s, err := server.Open(ctx, opts)
	if err != nil {
		return err
	}
	log.Info("listening", "http", s.URL(), "kafka", strings.Join(s.Connection.Brokers, ","),
		"embedded_kafka", len(opts.Connection.Brokers) == 0, "embedded_redis", c.Redis == "")
	if s.KeyFile != "" {
		log.Info("the API key is in a file", "path", s.KeyFile)
	}
	if err := s.Run(ctx); err != nil {
		return err
	}
	log.Info("stopped")
	return nil
}

func (c *serveCommand) options(log *slog.Logger) (opts server.Options, err error) {
	opts = server.Options{
		Listen: c.Listen, KafkaListen: c.KafkaListen, Data: c.Data, Redis: c.Redis, RedisPrefix: c.RedisPrefix,
		Format: c.DecisionFormat, Group: c.Group, BatchSize: c.BatchSize, Retention: time.Duration(c.StateRetention),
		References: c.References, APIKey: c.APIKey, RequireKey: c.RequireKey, Role: c.Role, Now: time.Now, Logger: log,
		RateLimit: c.RateLimit, PublicURL: c.PublicURL, AllowPrivateWebhooks: c.AllowPrivateWebhooks,
	}
	if c.BatchSize < 1 || c.BatchSize > 10_000 {
		return opts, fmt.Errorf("--batch-size must be from 1 to 10000, got %d", c.BatchSize)
	}
	if c.RateLimit < 0 || c.RateLimit > 1_000_000 {
		return opts, fmt.Errorf("--rate-limit must be from 0 to 1000000, got %d", c.RateLimit)
	}
	if err := webhook.CheckURL(c.PublicURL); c.PublicURL != "" && err != nil {
		return opts, fmt.Errorf("--public-url: %w", err)
	}
	if opts.Mailer, err = c.Mail.mailer(); err != nil {
		return opts, err
	}
	inputs, err := c.Inputs.topics()
	if err != nil {
		return opts, err
	}
	if opts.Topics, err = (topicNameFlags{c.Inputs.Names, c.Outputs, c.Own}).topics(); err != nil {
		return opts, err
	}
	opts.Topics.Partitions, opts.Topics.Retention = inputs.Partitions, inputs.Retention
	if opts.Connection, err = c.Kafka.connection(c.Brokers); err != nil {
		return opts, err
	}
	if opts.Registry, err = codec.NewRegistry(c.Kafka.SchemaRegistry); err != nil {
		return opts, err
	}
	if opts.MX, err = c.MX.checker(); err != nil {
		return opts, err
	}
	if opts.Providers, err = c.Outside.settings(); err != nil {
		return opts, err
	}
	if opts.Calling, err = c.Outside.shared(); err != nil {
		return opts, err
	}
	if opts.IDChecks, err = c.idChecks(); err != nil {
		return opts, err
	}
	opts.ConfigFile = c.Config
	opts.Config, opts.ConfigStamps, err = config.LoadStamped(c.Config)
	return opts, err
}
