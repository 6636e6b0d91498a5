// Package migrate copies the topics in an embedded broker's folder to a real
// Kafka.
//
// Only committed records are copied, and outside any transaction, so offsets
// close up over markers and aborted batches. Every stored offset is translated:
// those in groups' commits, in dead letters and in the webhooks' cursor.
//
// The copy depends on the folder alone. So an interrupted run leaves a prefix of
// each partition, which the next run checks and continues from. The
// installation's identity record is copied first and marked as unfinished, which
// keeps serve off the topics until the last step writes that record again.
package migrate

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"slices"
	"strings"

	"latchkey/internal/infra/embedded"
	"latchkey/internal/infra/kafka"
)

// Options configure a migration.
type Options struct {
	// Dir is the embedded broker's folder.
	Dir    string
	Target kafka.Connection
	// Topics says which of the folder's topics is which. All keep their names.
	Topics   kafka.Topics
	Progress func(doing string, done, total int)
	Logger   *slog.Logger
}

// Result is what the target holds.
type Result struct {
	Topics []Topic
	Groups []string
	// Before says that an earlier run had finished, and this one wrote nothing.
	Before bool
}

// Topic is one that was copied.
type Topic struct {
	Name                string
	Partitions, Records int
}

// Run leaves the folder's records as they are.
func Run(ctx context.Context, opts Options) (_ *Result, err error) {
	switch state, err := embedded.Inspect(opts.Dir); {
	case err != nil:
		return nil, fmt.Errorf("--data: %w", err)
	case state == embedded.Unused:
		return nil, fmt.Errorf("--data: %s holds no topics of the embedded broker", opts.Dir)
	case state == embedded.Running:
		return nil, fmt.Errorf("--data: %s is in use; stop its latchkey serve first", opts.Dir)
	}
	to, err := openTarget(ctx, opts)
	if err != nil {
		return nil, err
	}
	defer to.close()
	broker, err := embedded.Borrow(opts.Dir, opts.Logger)
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, broker.Return()) }()
	client, err := broker.Connection.Dial(ctx)
	if err != nil {
		return nil, err
	}
	defer client.Close()
	from, err := survey(ctx, client, opts)
	if err != nil {
		return nil, fmt.Errorf("reading %s: %w", opts.Dir, err)
	}
	result := from.result()
	result.Before, err = move(ctx, from, to)
	return result, err
}

func move(ctx context.Context, from *source, to *target) (before bool, err error) {
	existing, err := to.existing(ctx, from)
	if err != nil {
		return false, err
	}
	if finished, err := to.finished(ctx, from, existing); finished || err != nil {
		return finished, err
	}
	// Nothing is written, and no topic made, until the target is known to be free.
	if err := to.compare(ctx, from, existing); err != nil {
		return false, err
	}
	if err := to.checkGroups(ctx, from); err != nil {
		return false, err
	}
	if err := to.prepare(ctx, from, existing); err != nil {
		return false, err
	}
	for _, step := range []func(context.Context, *source) error{to.copy, to.verify, to.commit, to.finish} {
		if err := step(ctx, from); err != nil {
			return false, fmt.Errorf("%w\nThe folder is intact. Run the same command again to go on", err)
		}
	}
	return false, nil
}

// errOccupied is about a target that holds what no run on this folder wrote.
func errOccupied(what string, from *source) error {
	return fmt.Errorf("the target is not empty: %s.\nMigrate to a Kafka on which no Latchkey has run and nothing has been produced to %s. "+
		"If what they hold is of no use, stop their clients, delete those topics and their consumer groups, and run this again",
		what, strings.Join(slices.Sorted(slices.Values(from.topics)), ", "))
}
