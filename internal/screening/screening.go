// Package screening is the one path from events to decisions. The consumer,
// the score command and the training of the built-in model all take it.
package screening

import (
	"log/slog"
	"sync/atomic"
	"time"

	"latchkey/event"
	"latchkey/internal/infra/redisconn"
	"latchkey/internal/screening/config"
	"latchkey/scoring"
	"latchkey/scoring/booking"
	"latchkey/scoring/cardknn"
	"latchkey/velocity"
)

// DefaultRetention is how long state outlasts its arrival and its check-out.
const DefaultRetention = 400 * 24 * time.Hour

// Options say where a [Screener] keeps its state, and what it uses beside its config.
type Options struct {
	Redis     redisconn.Client
	Prefix    string
	Log       string // identifies the Kafka topics
	HashKey   []byte
	Retention time.Duration
	// Cards is the nearest-neighbour model. Nil is the built-in one.
	Cards *cardknn.Index
	// Weights returns an account's weights for the booking rules. Nil gives all the defaults.
	Weights func(account string) *booking.Weights
	// Listing returns what an account has stored of a listing. It may be nil.
	Listing func(account, id string) Listing
	// Lists returns what finds an event in an account's block and allow lists,
	// or nil if they are empty. It may be nil, and needs Files.
	Lists func(account, phoneRegion string) func(event.Event) []velocity.Hit
	// Portal reports whether an account's guest portal has a screen for a source,
	// and is still open for a stay with that check-out. It may be nil.
	Portal func(account, source string, checkOut time.Time, zone string) bool
	// Files keeps what the API reads, which deciding does not need. Only with it
	// can a later policy ask for more of the events than the first does.
	Files  bool
	Now    func() time.Time
	Logger *slog.Logger
}

// Screener decides events. It is safe for concurrent use.
type Screener struct {
	*velocity.Store
	opts   Options
	policy atomic.Pointer[Policy]
}

// New returns a screener. It does not connect.
func New(cfg *config.Config, opts Options) *Screener {
	var vocabulary []string
	for f := range scoring.Features() {
		vocabulary = append(vocabulary, f.String())
	}
	if opts.Cards == nil {
		opts.Cards = cardknn.Builtin()
	}
	if opts.Weights == nil {
		defaults := booking.DefaultWeights()
		opts.Weights = func(string) *booking.Weights { return defaults }
	}
	s := &Screener{
		opts: opts,
		Store: velocity.New(redisconn.Commands(opts.Redis), velocity.Options{
			Prefix: opts.Prefix, Log: opts.Log, HashKey: opts.HashKey, Retention: opts.Retention, Now: opts.Now,
			Vocabulary: vocabulary, Keep: keep, Traits: traitsOf, Files: opts.Files, Events: cfg.ReadsEvents(),
		}),
	}
	s.Use(s.NewPolicy(cfg, opts.Cards))
	return s
}
