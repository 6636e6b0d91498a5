package doctor

import (
	"context"
	"errors"

	"github.com/twmb/franz-go/pkg/kerr"

	"latchkey/internal/format/report"
	"latchkey/internal/infra/kafka"
	"latchkey/internal/infra/relay"
)

// sources says how far the topic of each of the config's sources has been copied.
func (c *cluster) sources(ctx context.Context) error {
	const check = "sources"
	if c.opts.Config == nil {
		return nil
	} else if err := relay.Check(c.opts.Config.Sources, c.opts.Topics); err != nil {
		c.fault(check, "rename one of the two topics", "%v", err)
		return nil
	}
	for _, source := range c.opts.Config.Sources.Entries() {
		if source.Topic == "" {
			continue
		}
		ranges, err := kafka.Ranges(ctx, c.client, kafka.Stable, source.Topic)
		if errors.Is(err, kerr.UnknownTopicOrPartition) {
			c.fault(check, "correct the source's topic, or start what writes it", "%s waits for the topic %s, which does not exist", source.Name, source.Topic)
			continue
		} else if err != nil {
			return err
		}
		commits, err := c.admin.FetchOffsets(ctx, relay.GroupOf(c.opts.Group, source))
		if err != nil && !errors.Is(err, kerr.GroupIDNotFound) {
			return err
		}
		var lag int64
		for _, r := range ranges {
			commit, _ := commits.Lookup(r.Topic, r.Partition)
			lag += max(r.End-max(commit.At, r.Start), 0)
		}
		if waiting := report.Count(int(lag), "record"); lag > lagLimit {
			c.warn(check, "see serve's log for why it waits, if the lag does not fall", "%s has %s of %s to go", source.Name, waiting, source.Topic)
		} else {
			c.ok(check, "%s has %s of %s to go", source.Name, waiting, source.Topic)
		}
	}
	return nil
}
