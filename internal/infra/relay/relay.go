// Package relay copies the topics of a config's sources to the input topics, as
// Latchkey's own events.
//
// A batch's events, dead letters and offsets are committed in one transaction,
// so each record is copied once. Nothing reads a source's topic after that: a
// rebuild, retention and erasure depend neither on it nor on its mapping.
package relay

import (
	"context"
	"fmt"
	"log/slog"
	"reflect"
	"slices"
	"time"

	"github.com/twmb/franz-go/pkg/kgo"

	"latchkey/internal/format/codec"
	"latchkey/internal/format/mapping"
	"latchkey/internal/infra/kafka"
)

// Options configure [Run].
type Options struct {
	Connection kafka.Connection
	// Client is used for everything outside the sources' groups.
	Client *kgo.Client
	Topics kafka.Topics
	// Group starts the name of each source's consumer group.
	Group    string
	Registry *codec.Registry // may be nil
	// Sources returns those of the config in use, and its base currency.
	Sources func() (mapping.Catalog, string)
	// CreateTopics is for the embedded broker, where nobody else would make a source's topic.
	CreateTopics bool
	// Copied is told what each committed batch held.
	Copied func(source string, tally Tally)
	Now    func() time.Time
	Logger *slog.Logger
}

// Tally counts a source's records by what became of them.
type Tally struct{ Mapped, Skipped, Refused int }

// GroupOf returns the consumer group of a source. Its offsets go with its name.
func GroupOf(group string, source *mapping.Source) string { return group + "-source-" + source.Name }

// Check refuses a source whose topic is one of Latchkey's own, which would be copied into itself.
func Check(sources mapping.Catalog, topics kafka.Topics) error {
	for _, s := range sources.Entries() {
		if slices.Contains(topics.All(), s.Topic) {
			return fmt.Errorf("the source %s has the topic %s, which is one of Latchkey's own; give Latchkey's another name with its flag", s.Name, s.Topic)
		}
	}
	return nil
}

// lookEvery is how often the config is compared with what is running.
const lookEvery = 250 * time.Millisecond

// running is one source's copier.
type running struct {
	definition mapping.Definition
	currency   string
	stop       func() // returns once it has stopped
}

// Run copies every source that has a topic until ctx ends, and follows changes
// to the config. A record is mapped by the config that is in use when it is read.
func Run(ctx context.Context, opts Options) {
	byName, ticker := map[string]running{}, time.NewTicker(lookEvery)
	defer ticker.Stop()
	for ctx.Err() == nil {
		catalog, currency := opts.Sources()
		wanted := slices.DeleteFunc(slices.Clone(catalog.Entries()), func(s *mapping.Source) bool { return s.Topic == "" })
		for name, r := range byName {
			unchanged := func(s *mapping.Source) bool { return reflect.DeepEqual(s.Definition(), r.definition) }
			if r.currency != currency || !slices.ContainsFunc(wanted, unchanged) {
				r.stop()
				delete(byName, name)
			}
		}
		for _, s := range wanted {
			if _, ok := byName[s.Name]; !ok {
				byName[s.Name] = start(ctx, opts, s, currency)
			}
		}
		select {
		case <-ctx.Done():
		case <-ticker.C:
		}
	}
	for _, r := range byName {
		r.stop()
	}
}

func start(ctx context.Context, opts Options, source *mapping.Source, currency string) running {
	ctx, cancel := context.WithCancel(ctx)
	done := make(chan struct{})
	go func() {
		defer close(done)
		newCopier(opts, source, currency).run(ctx)
	}()
	return running{source.Definition(), currency, func() { cancel(); <-done }}
}
