package migrate

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"iter"
	"maps"
	"slices"
	"time"

	"github.com/twmb/franz-go/pkg/kadm"
	"github.com/twmb/franz-go/pkg/kgo"

	"latchkey/internal/infra/kafka"
)

// source is the folder's log, and what a first reading has found in it.
type source struct {
	opts       Options
	client     *kgo.Client
	topics     []string
	partitions []*partition // the settings' first
	configs    map[string]kafka.Config
	commits    map[string]kadm.Offsets // by group, translated
	log        kafka.Log               // as the target is to have it
	records    int
}

type partition struct {
	kafka.Range
	offsets
	oldest time.Time
}

func survey(ctx context.Context, client *kgo.Client, opts Options) (*source, error) {
	details, err := kadm.NewClient(client).ListTopics(ctx)
	if err != nil {
		return nil, err
	}
	s := &source{opts: opts, client: client, topics: details.Names()}
	// Under a wrong name, a topic would be copied with its offsets untranslated.
	for _, name := range opts.Topics.All() {
		if !details.Has(name) {
			return nil, fmt.Errorf("it has no topic %s, but %v; give the topic flags that serve had", name, s.topics)
		}
	}
	if s.log, err = kafka.ReadLog(ctx, client, opts.Topics.Settings); err != nil {
		return nil, err
	} else if s.log.ID == "" {
		return nil, fmt.Errorf("%s is empty: start and stop latchkey serve on it first", opts.Topics.Settings)
	}
	for _, step := range []func(context.Context) error{s.readPartitions, s.readConfigs, s.readCommits} {
		if err := step(ctx); err != nil {
			return nil, err
		}
	}
	extent := sha256.New()
	for _, p := range s.partitions {
		fmt.Fprintln(extent, p.Topic, p.Partition, p.count)
	}
	s.log.ID, s.log.CopyOf = newID(s.log.ID), hex.EncodeToString(extent.Sum(nil)[:12])
	return s, nil
}

// readPartitions waits for any transaction that a crash left open.
func (s *source) readPartitions(ctx context.Context) error {
	ranges, err := kafka.Ranges(ctx, s.client, kafka.Written, s.topics...)
	if err != nil {
		return err
	}
	for _, r := range ranges {
		p := &partition{Range: r}
		for record, err := range s.read(ctx, p) {
			if err != nil {
				return err
			}
			p.add(record.Offset)
			if record.Timestamp.UnixMilli() > 0 && (p.oldest.IsZero() || record.Timestamp.Before(p.oldest)) {
				p.oldest = record.Timestamp
			}
			s.records++
			s.opts.Progress("reading", s.records, 0)
		}
		if r.Topic == s.opts.Topics.Settings {
			s.partitions = slices.Insert(s.partitions, int(r.Partition), p)
		} else {
			s.partitions = append(s.partitions, p)
		}
	}
	return nil
}

// read returns a partition's committed records. Any gap in the settings is
// filled with tombstones: a webhook's id is made from such a record's offset,
// and a new one that took an old one's offset would pass for delivered.
func (s *source) read(ctx context.Context, p *partition) iter.Seq2[*kgo.Record, error] {
	return func(yield func(*kgo.Record, error) bool) {
		var next int64
		for r, err := range kafka.Each(ctx, s.client, p.Range) {
			for ; err == nil && p.Topic == s.opts.Topics.Settings && next < r.Offset; next++ {
				if !yield(&kgo.Record{Topic: r.Topic, Partition: r.Partition, Offset: next, Key: []byte("gap"), Timestamp: r.Timestamp}, nil) {
					return
				}
			}
			if next++; !yield(r, err) {
				return
			}
		}
	}
}

func (s *source) readConfigs(ctx context.Context) (err error) {
	s.configs, err = kafka.Configs(ctx, s.client, s.topics...)
	return err
}

// readCommits takes every group's, since others may have been reading the decisions.
func (s *source) readCommits(ctx context.Context) error {
	admin := kadm.NewClient(s.client)
	groups, err := admin.ListGroups(ctx)
	if err != nil {
		return fmt.Errorf("listing the consumer groups: %w", err)
	}
	s.commits = map[string]kadm.Offsets{}
	for _, group := range groups.Groups() {
		commits, err := admin.FetchOffsets(ctx, group)
		if err = cmp.Or(err, commits.Error()); err != nil {
			return fmt.Errorf("reading the offsets of the group %s: %w", group, err)
		}
		var translated kadm.Offsets
		for _, c := range commits.Sorted() {
			// A commit past the end is left over from a topic that was made anew.
			if p := s.partition(c.Topic, c.Partition); p != nil && c.At >= 0 && c.At <= p.End {
				translated.Add(kadm.Offset{Topic: c.Topic, Partition: c.Partition, At: p.translate(c.At), LeaderEpoch: -1})
			}
		}
		if translated != nil {
			s.commits[group] = translated
		}
	}
	return nil
}

func (s *source) partition(topic string, number int32) *partition {
	for _, p := range s.partitions {
		if p.Topic == topic && p.Partition == number {
			return p
		}
	}
	return nil
}

func (s *source) result() *Result {
	r := &Result{Groups: slices.Sorted(maps.Keys(s.commits))}
	for _, name := range s.topics {
		t := Topic{Name: name}
		for _, p := range s.partitions {
			if p.Topic == name {
				t.Partitions, t.Records = t.Partitions+1, t.Records+int(p.count)
			}
		}
		r.Topics = append(r.Topics, t)
	}
	return r
}
