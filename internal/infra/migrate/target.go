package migrate

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/twmb/franz-go/pkg/kadm"
	"github.com/twmb/franz-go/pkg/kerr"
	"github.com/twmb/franz-go/pkg/kgo"

	"latchkey/internal/infra/kafka"
)

// target is the real Kafka.
type target struct {
	opts    Options
	client  *kgo.Client
	admin   *kadm.Client
	abandon context.CancelFunc
}

func openTarget(ctx context.Context, opts Options) (*target, error) {
	const brokersDefault = 1_048_588 // of the embedded one too
	ctx, abandon := context.WithCancel(ctx)
	client, err := opts.Target.Dial(ctx, kgo.WithContext(ctx),
		kgo.RecordPartitioner(kgo.ManualPartitioner()), kgo.ProducerBatchMaxBytes(brokersDefault))
	if err != nil {
		abandon()
		return nil, err
	}
	return &target{opts, client, kadm.NewClient(client), abandon}, nil
}

func (t *target) close() {
	t.abandon()
	t.client.Close()
}

// existing returns those of the folder's topics that the target has.
func (t *target) existing(ctx context.Context, from *source) (kadm.TopicDetails, error) {
	details, err := t.admin.ListTopics(ctx, from.topics...)
	if err != nil {
		return nil, fmt.Errorf("listing the target's topics: %w", err)
	}
	for name, topic := range details {
		if errors.Is(topic.Err, kerr.UnknownTopicOrPartition) {
			delete(details, name)
		} else if topic.Err != nil {
			return nil, fmt.Errorf("the target's topic %s: %w", name, topic.Err)
		}
	}
	return details, nil
}

// finished reports whether an earlier run did it all. A server may have gone on
// from there, so its commits must not be set back.
func (t *target) finished(ctx context.Context, from *source, existing kadm.TopicDetails) (bool, error) {
	settings := t.opts.Topics.Settings
	if !existing.Has(settings) {
		return false, nil
	}
	switch log, err := kafka.ReadLog(ctx, t.client, settings); {
	case errors.Is(err, kafka.ErrUnfinished):
		return false, nil
	case err != nil || log.ID == "":
		return false, err
	case log.ID != from.log.ID:
		return false, errOccupied(settings+" belongs to another Latchkey", from)
	case log.CopyOf != from.log.CopyOf:
		return false, errOccupied("this folder was migrated to it, and has been written to since", from)
	}
	return true, nil
}

// checkGroups refuses a group whose members would read the copy as it is made.
func (t *target) checkGroups(ctx context.Context, from *source) error {
	for _, name := range from.result().Groups {
		if members, err := t.members(ctx, name); err != nil {
			return fmt.Errorf("asking the target about the group %s: %w", name, err)
		} else if members > 0 {
			return fmt.Errorf("the consumer group %s has members on the target; stop them, and run this again", name)
		}
	}
	return nil
}

// members waits for a coordinator, which a new cluster has only some time after
// it is first asked for one.
func (t *target) members(ctx context.Context, group string) (int, error) {
	for tries := 60; ; tries-- {
		groups, err := t.admin.DescribeGroups(ctx, group)
		if err = cmp.Or(err, groups.Error()); err == nil || errors.Is(err, kerr.GroupIDNotFound) {
			return len(groups[group].Members), nil
		} else if tries == 0 || !kerr.IsRetriable(err) {
			return 0, err
		}
		time.Sleep(500 * time.Millisecond) // Once ctx ends, the next error is final.
	}
}

// prepare makes the missing topics as the folder has them, and refuses any
// that would not keep what it is given.
func (t *target) prepare(ctx context.Context, from *source, existing kadm.TopicDetails) error {
	const brokersReplication = -1
	for _, topic := range from.result().Topics {
		if !existing.Has(topic.Name) {
			if _, err := t.admin.CreateTopic(ctx, int32(topic.Partitions), brokersReplication, settingsLike(from.configs[topic.Name]), topic.Name); err != nil {
				return fmt.Errorf("creating the topic %s: %w", topic.Name, err)
			}
		} else if n := len(existing[topic.Name].Partitions); n < topic.Partitions {
			return fmt.Errorf("the target's topic %s has %d partitions, and the folder's %d. Run this again after:\n%s", topic.Name, n, topic.Partitions,
				t.opts.Target.Tool("kafka-topics.sh", fmt.Sprintf("--alter --topic %s --partitions %d", topic.Name, topic.Partitions)))
		}
	}
	if _, err := t.opts.Topics.Create(ctx, t.client, from.topics...); err != nil { // It only waits for leaders.
		return err
	}
	configs, err := kafka.Configs(ctx, t.client, from.topics...)
	if err != nil {
		return err
	}
	var faults []error
	said := map[string]bool{}
	for _, p := range from.partitions {
		if problem, setting := t.unfit(p, configs[p.Topic], from.configs[p.Topic]); problem != "" && !said[p.Topic] {
			said[p.Topic] = true
			faults = append(faults, fmt.Errorf("the target's topic %s %s. Run this again after:\n%s", p.Topic, problem, t.opts.Target.AlterCommand(p.Topic, setting)))
		}
	}
	return errors.Join(faults...)
}

// unfit matters because the embedded broker deletes nothing, whatever its
// topics' settings say, and a real one would within minutes.
func (t *target) unfit(p *partition, config, folders kafka.Config) (problem, setting string) {
	switch {
	case config.Restamps():
		return "replaces timestamps, which events' ids depend on", "message.timestamp.type=CreateTime"
	case p.Topic == t.opts.Topics.Deliveries: // Its records are meant to expire.
	case config.Compacts() && !folders.Compacts():
		return "is compacted", "cleanup.policy=delete"
	case !p.oldest.IsZero() && config.Expires(time.Since(p.oldest)+24*time.Hour):
		return "would delete the oldest records, stamped " + p.oldest.UTC().Format(time.DateOnly), "retention.ms=-1"
	case config["cleanup.policy"] != "compact" && config.Number("retention.bytes") > 0:
		return "is limited in size", "retention.bytes=-1"
	}
	return "", ""
}

func (t *target) commit(ctx context.Context, from *source) error {
	for group, offsets := range from.commits {
		if err := t.admin.CommitAllOffsets(ctx, group, offsets); err != nil {
			return fmt.Errorf("committing the offsets of the group %s: %w", group, err)
		}
	}
	return nil
}

func (t *target) finish(_ context.Context, from *source) error {
	return t.send([]*kgo.Record{from.log.Record(t.opts.Topics.Settings)})
}

func settingsLike(folders kafka.Config) map[string]*string {
	settings := map[string]*string{"message.timestamp.type": new("CreateTime")}
	for _, name := range []string{"cleanup.policy", "retention.ms"} {
		if value := folders[name]; value != "" {
			settings[name] = &value
		}
	}
	return settings
}
