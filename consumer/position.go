package consumer

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/twmb/franz-go/pkg/kadm"
	"github.com/twmb/franz-go/pkg/kerr"
	"github.com/twmb/franz-go/pkg/kgo"

	"latchkey/internal/infra/kafka"
	"latchkey/velocity"
)

// inputLog is the input topics, and the group that consumes them.
type inputLog struct {
	client *kgo.Client
	topics []string
	group  string
}

func (o *Options) log() inputLog { return inputLog{o.Client, o.Topics.Inputs(), o.Group} }

// position is how far the group has come, and how far it could.
type position struct {
	committed velocity.Offsets
	ranges    []kafka.Range
	ends      velocity.Offsets
}

func partitionOf(inputs []string, topic string, number int32) velocity.Partition {
	return velocity.Partition{Stream: uint8(slices.Index(inputs, topic)), Number: number}
}

func (l inputLog) position(ctx context.Context) (position, error) {
	ctx, cancel := context.WithTimeout(ctx, 5*time.Second)
	defer cancel()
	commits, err := kadm.NewClient(l.client).FetchOffsets(ctx, l.group)
	if err != nil && !errors.Is(err, kerr.GroupIDNotFound) {
		return position{}, fmt.Errorf("reading the offsets of the group %s from Kafka: %w", l.group, err)
	}
	p := position{committed: velocity.Offsets{}, ends: velocity.Offsets{}}
	if p.ranges, err = kafka.Ranges(ctx, l.client, kafka.Stable, l.topics...); err != nil {
		return position{}, err
	}
	for _, r := range p.ranges {
		partition := partitionOf(l.topics, r.Topic, r.Partition)
		p.ends[partition] = r.End
		// A commit past the end is left over from a topic that was made anew.
		if commit, ok := commits.Lookup(r.Topic, r.Partition); ok && commit.Err == nil && commit.At > 0 && commit.At <= r.End {
			p.committed[partition] = commit.At
		}
	}
	return p, nil
}
