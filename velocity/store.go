package velocity

import (
	"context"
	"errors"
	"fmt"
	"io"
	"sync"
	"sync/atomic"
	"time"

	"github.com/redis/go-redis/v9"

	"latchkey/event"
	"latchkey/velocity/internal/history"
	"latchkey/velocity/internal/identifier"
	"latchkey/velocity/internal/keyspace"
)

// formatVersion covers everything that this package writes to Redis. State in
// an older format is rebuilt from Kafka; a newer one is refused.
const formatVersion = 3

var (
	// ErrStateLost means that Redis does not hold all that it was given: it is
	// new, emptied, rolled back or being rebuilt.
	ErrStateLost = history.ErrLost
	// ErrForeignState means that the state in Redis is not this Latchkey's to use.
	ErrForeignState = errors.New("this Redis cannot be used")
)

// Options configure a [Store].
type Options struct {
	// Prefix starts every key.
	Prefix string
	// Log identifies the Kafka topics that the state is a projection of.
	Log string
	// HashKey keys the hashes that stand for identifiers. It is never stored.
	HashKey []byte
	// Retention is how long state outlasts the later of its arrival and its check-out.
	Retention time.Duration
	// Vocabulary lists feature names to store by number. It may only ever grow at its end.
	Vocabulary []string
	// Keep picks what is stored of a reservation's attributes. It may be nil.
	Keep func(event.Attributes) map[string]float64
	// Traits describes a guest's address as it is written, less invisible characters,
	// and phone as [PhoneNumber] gives it. It may be nil.
	Traits func(email, phone string) Traits
	// Files keeps what [State.Read] and [State.Search] read, which deciding does not need.
	Files bool
	// Events keeps each event whole, as Files does. A policy that asks for events or has lists needs one of the two.
	Events bool
	// Now is the clock.
	Now func() time.Time
}

// Store is Latchkey's part of a Redis, version 7 or later.
type Store struct {
	client io.Closer // as in [keyspace.Space]
	opts   Options
	codec  *history.Codec
	policy atomic.Pointer[Policy]
}

// New returns a store. It does not connect.
func New(client redis.UniversalClient, opts Options) *Store {
	s := &Store{client: client, opts: opts, codec: &history.Codec{
		Hasher: identifier.NewHasher(opts.HashKey), Vocabulary: history.NewVocabulary(opts.Vocabulary),
		Keep: opts.Keep, Traits: opts.Traits, KeepsEvents: opts.Files || opts.Events,
	}}
	s.Use(s.Compile(Policy{}))
	return s
}

// State is one generation of the projection. Each rebuild starts a new one
// under its own keys, so a process that has not yet noticed a loss writes only
// to keys that nobody reads. It is safe for concurrent use.
type State struct {
	store      *Store
	keys       *keyspace.Space
	generation string

	mu    sync.Mutex
	floor Offsets // what Redis is known to have stored
}

// Generation identifies the state among all that are ever built.
func (s *State) Generation() string { return s.generation }

// Current returns the state that Redis holds, or [ErrStateLost] if it holds
// none that is complete.
func (s *Store) Current(ctx context.Context) (*State, error) {
	generation, err := parseHead(s, keyspace.Redis(s.client).Get(ctx, s.headKey()))
	if err != nil {
		return nil, err
	}
	return s.state(generation), nil
}

func (s *Store) state(generation string) *State {
	keys := &keyspace.Space{Client: s.client, Prefix: s.opts.Prefix + ":g:" + generation + ":", Retention: s.opts.Retention, Now: s.opts.Now}
	return &State{store: s, keys: keys, generation: generation, floor: Offsets{}}
}

// The head key names the format, the Kafka topics and the current generation. During
// a rebuild the generation is unbuilt, and the rest still holds.
const unbuilt = "-"

func (s *Store) headKey() string { return s.opts.Prefix + ":head" }

func (s *Store) head(generation string) string {
	return fmt.Sprintf("%d %s %s", formatVersion, s.opts.Log, generation)
}

func parseHead(s *Store, reply *redis.StringCmd) (generation string, err error) {
	head, err := reply.Result()
	if errors.Is(err, redis.Nil) {
		return "", ErrStateLost
	} else if err != nil {
		return "", fmt.Errorf("reading from Redis: %w", err)
	}
	var version int
	var log string
	switch _, err := fmt.Sscan(head, &version, &log, &generation); {
	case err != nil || version > formatVersion:
		return "", fmt.Errorf("%w: its key %s was written by a later release of Latchkey, or by another program", ErrForeignState, s.headKey())
	case log != s.opts.Log:
		return "", fmt.Errorf("%w: it holds the state of other topics (%s, and these are %s)", ErrForeignState, log, s.opts.Log)
	case version < formatVersion || generation == unbuilt:
		return "", ErrStateLost
	}
	return generation, nil
}
