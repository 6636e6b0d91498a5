package kafka

import (
	"context"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"time"

	"github.com/twmb/franz-go/pkg/kadm"
	"github.com/twmb/franz-go/pkg/kerr"
	"github.com/twmb/franz-go/pkg/kgo"

	"latchkey/internal/format/codec"
)

// Topics names Latchkey's topics, and says how to create those that are missing.
type Topics struct {
	Reservations string
	Payments     string
	Reviews      string
	Decisions    string
	DeadLetters  string
	Settings     string
	Deliveries   string

	Partitions int32
	Retention  time.Duration
}

// DeliveryRetention is how long the topic of webhook deliveries keeps a record.
const DeliveryRetention = 7 * 24 * time.Hour

// Inputs returns the topics that the consumer reads, indexed by [codec.Kind].
func (t Topics) Inputs() []string {
	return []string{codec.Reservation: t.Reservations, codec.Payment: t.Payments, codec.Own: t.Reviews}
}

// Events returns the inputs that others produce to.
func (t Topics) Events() []string { return t.Inputs()[:codec.Own] }

// All returns every topic.
func (t Topics) All() []string {
	return append(t.Inputs(), t.Decisions, t.DeadLetters, t.Settings, t.Deliveries)
}

// Create makes those of the named topics that do not exist, and waits until
// every partition has a leader. It changes no topic that exists, and returns
// the others' names.
func (t Topics) Create(ctx context.Context, client *kgo.Client, names ...string) (created []string, err error) {
	admin := kadm.NewClient(client)
	for {
		existing, err := admin.ListTopics(ctx, names...)
		if err != nil {
			return nil, fmt.Errorf("listing topics: %w", err)
		}
		ready := true
		for _, name := range names {
			switch topic := existing[name]; {
			case errors.Is(topic.Err, kerr.UnknownTopicOrPartition):
				if ready = false; slices.Contains(created, name) {
					continue
				}
				created = append(created, name)
				if err := t.create(ctx, admin, name); err != nil {
					return nil, fmt.Errorf("creating the topic %s: %w", name, err)
				}
			case topic.Err != nil && !kerr.IsRetriable(topic.Err):
				return nil, fmt.Errorf("the topic %s: %w", name, topic.Err)
			default:
				ready = ready && hasLeaders(topic)
			}
		}
		if ready {
			return created, nil
		}
		select {
		case <-ctx.Done():
			return nil, fmt.Errorf("waiting for topics: %w", ctx.Err())
		case <-time.After(50 * time.Millisecond):
		}
	}
}

func (t Topics) create(ctx context.Context, admin *kadm.Client, name string) error {
	partitions := t.Partitions
	configs := map[string]*string{"retention.ms": new(strconv.FormatInt(t.Retention.Milliseconds(), 10))}
	switch name {
	case t.Settings:
		partitions, configs = 1, map[string]*string{"cleanup.policy": new("compact")}
	case t.Deliveries:
		partitions, configs["cleanup.policy"] = 1, new("compact,delete")
		configs["retention.ms"] = new(strconv.FormatInt(DeliveryRetention.Milliseconds(), 10))
	case t.DeadLetters, t.Reviews:
		partitions = 1
	}
	const brokersReplication = -1
	if _, err := admin.CreateTopic(ctx, partitions, brokersReplication, configs, name); !errors.Is(err, kerr.TopicAlreadyExists) {
		return err
	}
	return nil
}

func hasLeaders(topic kadm.TopicDetail) bool {
	for _, p := range topic.Partitions {
		if p.Leader < 0 {
			return false
		}
	}
	return len(topic.Partitions) > 0
}

// CheckNames refuses a name that Kafka would, and one that is given twice.
func CheckNames(names []string) error {
	legal := regexp.MustCompile(`^[A-Za-z0-9._-]{1,249}$`)
	for i, name := range names {
		if !legal.MatchString(name) || name == "." || name == ".." {
			return fmt.Errorf("%q cannot name a topic: use letters, digits, dots, dashes and underscores", name)
		} else if slices.Contains(names[:i], name) {
			return fmt.Errorf("the topic %s is named for two purposes", name)
		}
	}
	return nil
}
