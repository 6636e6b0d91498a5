package doctor

import (
	"context"
	"errors"

	"latchkey/event"
	"latchkey/internal/format/codec"
	"latchkey/internal/server"
)

func (r *Report) registry(ctx context.Context, opts server.Options) {
	const check = "schema registry"
	if opts.Registry == nil {
		r.ok(check, "none; Avro in Confluent framing would need --schema-registry")
		return
	}
	ctx, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	err := opts.Registry.Ping(ctx)
	if err == nil && opts.Format == codec.FormatAvro {
		err = opts.Registry.WouldAccept(ctx, opts.Topics.Decisions, event.DecisionSchema())
	}
	switch {
	case err == nil:
		r.ok(check, "it answers, and has no schema that stands in the way")
	case errors.Is(err, codec.ErrRegistryLogin):
		r.fault(check, "put the right login in --schema-registry, as https://user:password@host", "%v", err)
	case errors.Is(err, codec.ErrRegistryDown):
		r.fault(check, "start the registry, or correct --schema-registry", "%v", err)
	default:
		r.fault(check, "give another --decisions-topic, or --decision-format json, or delete that subject", "%v", err)
	}
}
