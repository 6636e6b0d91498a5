package webhook

import (
	"context"
	"log/slog"
	"net/netip"
	"time"

	"github.com/twmb/franz-go/pkg/kgo"

	"latchkey/internal/infra/kafka"
	"latchkey/internal/infra/outbound"
)

// Options configure [Dispatch]. [Log.Follow] needs only Connection, Client,
// Topic, Now and Logger.
type Options struct {
	Connection kafka.Connection
	// Client lists offsets and scans. It is neither closed nor written through.
	Client *kgo.Client
	// Topic is the deliveries topic. It must exist; only partition 0 is used.
	Topic string
	// Sources are the topics to follow. Partitions may be added to them.
	Sources []string
	// Group is a consumer group of its own, which elects the leader.
	Group string

	// Plan says what to send for committed source records, which are in order
	// only within a partition. After an error it is called again with the same
	// records, and what is already planned goes on being delivered meanwhile.
	Plan func(context.Context, []*kgo.Record) ([]Message, error)
	// Secret returns an account's "whsec_…". It is called at each attempt, from
	// many goroutines. An unusable secret is a failed attempt, with nothing sent.
	Secret func(account string) string
	// Wanted is false once a message's hook has been removed or its subject erased,
	// which cancels the delivery for good: when in doubt, it must be true. It is
	// called from many goroutines, before each attempt and while a retry waits.
	Wanted func(Message) bool

	// Mail makes one attempt at a message with [KeyMail]. Its error's text is shown to the account.
	Mail func(context.Context, Message) error
	// Ended, which may be nil, is told of a delivery's final state before the topic
	// is, and again until it returns nil. A crash in between repeats the attempt.
	Ended func(ctx context.Context, account string, d Delivery) error

	// Attempted, which may be nil, is told the state that each turn leaves a delivery in.
	Attempted func(State)

	// AllowPrivate lets attempts connect to addresses that are not public.
	AllowPrivate bool
	Now          func() time.Time
	Logger       *slog.Logger
}

// now is the time as it is stored and shown.
func (o Options) now() time.Time { return o.Now().UTC().Truncate(time.Millisecond) }

// tuning is what is fixed in service, and tests must change to be quick or to
// stay on loopback.
type tuning struct {
	firstRetry     time.Duration
	recheck        time.Duration // how often a waiting retry asks whether it is still wanted
	attemptTimeout time.Duration
	stopGrace      time.Duration // how long attempts in flight get at a stop
	sessionTimeout time.Duration
	heartbeat      time.Duration
	discovery      time.Duration // how often added partitions are looked for
	waiting        bounds
	inFlight       bounds // a receiver's is its number of shards
	permits        func(netip.AddrPort) bool
	kafka          []kgo.Opt
}

// bounds are limits within one account. Each is several times the one before,
// so that no one receiver can use up its host's, nor one host its account's.
type bounds struct{ receiver, host, account int }

func defaultTuning(opts Options) tuning {
	return tuning{
		firstRetry:     time.Second,
		recheck:        time.Minute,
		attemptTimeout: 10 * time.Second,
		stopGrace:      3 * time.Second,
		sessionTimeout: 10 * time.Second,
		heartbeat:      time.Second,
		discovery:      15 * time.Second,
		waiting:        bounds{receiver: 100_000, host: 400_000, account: 1_000_000},
		inFlight:       bounds{receiver: 8, host: 128, account: 512},
		permits:        func(to netip.AddrPort) bool { return opts.AllowPrivate || outbound.Public(to.Addr()) },
	}
}
