// Package doctor examines an installation, and says how to mend what it finds.
// It writes nothing, and contacts only what serve would with the same options.
package doctor

import (
	"context"
	"slices"
	"sync"
	"time"

	"latchkey/internal/server"
)

// patience bounds each group of questions, so that a silent server costs seconds.
const patience = 4 * time.Second

// Examine checks what serve would use. The config is given as its file, since
// failing to load is a finding.
func Examine(ctx context.Context, opts server.Options, configFile string) Report {
	var (
		models, registry, store, data, ids Report
		log                                cluster
		memory                             redisServer
		all                                sync.WaitGroup
	)
	opts.Config = models.config(configFile)
	all.Go(func() { models.models(ctx, opts) })
	all.Go(func() { registry.registry(ctx, opts) })
	all.Go(func() { ids.idChecks(ctx, opts) })
	all.Go(func() { memory.examine(ctx, &store, opts) })
	all.Go(func() {
		running := data.folder(opts)
		log.examine(ctx, opts, running)
	})
	all.Wait()
	memory.examineState(ctx, &store, opts, &log)
	return slices.Concat(flags(opts), data, log.Report, registry, store, models, ids)
}

func flags(opts server.Options) (r Report) {
	if opts.Role != server.RoleAll && opts.Redis == "" {
		r.fault("flags", "give --redis, or leave out --role", "--role %s needs a Redis that the other role can see", opts.Role)
	}
	if len(opts.Connection.Brokers) == 0 && opts.Connection.TLS != nil {
		r.fault("flags", "give --brokers, or leave out the TLS flags", "the embedded broker does not serve TLS")
	}
	if opts.Mailer != nil && opts.PublicURL == "" {
		r.warn("flags", "give --public-url", "the links in invitations would start with the listening address, which guests may not reach")
	}
	return r
}
