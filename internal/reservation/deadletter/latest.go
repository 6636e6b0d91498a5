package deadletter

import (
	"context"
	"encoding/json"
	"slices"
	"sync"
	"time"

	"github.com/twmb/franz-go/pkg/kgo"

	"latchkey/internal/infra/kafka"
)

const (
	// A look reads at most so many of the topic's last offsets, and stops past so many bytes.
	lookOffsets, lookBytes = 2000, 8 << 20
	lookShown              = 5
	// A look is good for lookLife. Whoever asks in its first lookPatience waits for it.
	lookLife, lookPatience, lookTimeout = 5 * time.Second, 100 * time.Millisecond, 10 * time.Second
)

// Latest is what the end of the topic holds, replayed and dismissed letters too.
type Latest struct {
	Count int
	// More says that the topic begins before what was read.
	More bool
	// Notices are the last few, the newest first.
	Notices []Notice
}

// Notice is a letter without its record.
type Notice struct {
	Topic     string    `json:"topic"`
	Partition int32     `json:"partition"`
	Offset    int64     `json:"offset"`
	Reason    string    `json:"reason"`
	At        time.Time `json:"-"`
}

// Lookout reads the end of the topic for pages, which must not wait for Kafka.
type Lookout struct {
	Client *kgo.Client
	Topic  string
	Now    func() time.Time

	mu      sync.Mutex
	latest  *Latest
	err     error
	ended   time.Time
	looking chan struct{} // closed when the look ends or has had its time; nil between looks
}

// Latest returns the last look that succeeded, or nil, and the error of any
// that has failed since. It starts another if that one is old.
func (l *Lookout) Latest() (*Latest, error) {
	l.mu.Lock()
	if l.looking == nil && l.Now().Sub(l.ended) >= lookLife {
		l.looking = make(chan struct{})
		go l.look(l.looking)
	}
	looking := l.looking
	l.mu.Unlock()
	if looking != nil {
		<-looking
	}
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.latest, l.err
}

func (l *Lookout) look(looking chan struct{}) {
	release := sync.OnceFunc(func() { close(looking) })
	defer release()
	defer time.AfterFunc(lookPatience, release).Stop()
	ctx, cancel := context.WithTimeout(context.Background(), lookTimeout)
	defer cancel()
	latest, err := readLatest(ctx, l.Client, l.Topic)

	l.mu.Lock()
	defer l.mu.Unlock()
	if l.err, l.ended, l.looking = err, l.Now(), nil; err == nil {
		l.latest = latest
	}
}

// readLatest goes backwards in growing stretches, so that a limit cuts off the oldest.
func readLatest(ctx context.Context, client *kgo.Client, topic string) (*Latest, error) {
	ranges, err := kafka.Ranges(ctx, client, kafka.Stable, topic)
	if err != nil {
		return nil, err
	}
	var notices []Notice
	unread := func(r kafka.Range) bool { return r.Start < r.End }
	for offsets, bytes, stretch := int64(0), 0, int64(8); offsets < lookOffsets && bytes < lookBytes && slices.ContainsFunc(ranges, unread); stretch = min(2*stretch, 128) {
		for i := range ranges {
			part := ranges[i]
			part.Start = max(part.Start, part.End-stretch)
			ranges[i].End, offsets = part.Start, offsets+part.End-part.Start
			var found []Notice
			for record, err := range kafka.Each(ctx, client, part) {
				if err != nil {
					return nil, err
				}
				if n := (Notice{At: record.Timestamp}); json.Unmarshal(record.Value, &n) == nil {
					found = append(found, n)
				}
				bytes += len(record.Value)
			}
			slices.Reverse(found)
			notices = append(notices, found...)
		}
	}
	slices.SortStableFunc(notices, func(a, b Notice) int { return b.At.Compare(a.At) })
	return &Latest{len(notices), slices.ContainsFunc(ranges, unread), slices.Clone(notices[:min(len(notices), lookShown)])}, nil
}
