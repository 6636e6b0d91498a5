package doctor

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"strings"

	"github.com/twmb/franz-go/pkg/kerr"

	"latchkey/internal/format/report"
	"latchkey/internal/infra/kafka"
	"latchkey/internal/reservation/deadletter"
	"latchkey/velocity"
)

// lagLimit is a few batches: more than an instance that keeps up ever has waiting.
const lagLimit = 10_000

func (c *cluster) identity(ctx context.Context) error {
	const check = "log"
	switch log, err := kafka.ReadLog(ctx, c.client, c.opts.Topics.Settings); {
	case errors.Is(err, kafka.ErrUnfinished):
		c.fault(check, "run the same latchkey migrate again", "a migration to these topics has not finished")
	case errors.Is(err, kafka.ErrLaterRelease):
		c.fault(check, "run the release that wrote it, or a later one", "%v", err)
	case err != nil:
		return err
	case log.ID == "":
		c.log = &log
		c.ok(check, "new; serve gives it an identity")
	default:
		c.log = &log
		c.ok(check, "its id is %s", log.ID)
	}
	return nil
}

func (c *cluster) group(ctx context.Context) error {
	const check = "consumer group"
	name, inputs := c.opts.Group, c.opts.Topics.Inputs()
	groups, err := c.admin.DescribeGroups(ctx, name)
	if err = cmp.Or(err, groups.Error()); err != nil && !errors.Is(err, kerr.GroupIDNotFound) {
		return err
	}
	commits, err := c.admin.FetchOffsets(ctx, name)
	if err != nil && !errors.Is(err, kerr.GroupIDNotFound) {
		return err
	}
	ranges, err := kafka.Ranges(ctx, c.client, kafka.Stable, inputs...)
	if err != nil {
		return err
	}
	var lag int64
	c.committed = velocity.Offsets{}
	for _, r := range ranges {
		commit, _ := commits.Lookup(r.Topic, r.Partition)
		if commit.At > r.End { // It is left over from a topic that was made anew.
			commit.At = 0
		}
		c.committed[velocity.Partition{Stream: uint8(slices.Index(inputs, r.Topic)), Number: r.Partition}] = max(commit.At, 0)
		lag += r.End - max(commit.At, r.Start)
	}
	group, waiting := groups[name], report.Count(int(lag), "record")
	switch members := report.Count(len(group.Members), "member"); {
	case len(group.Members) == 0:
		c.warn(check, "start latchkey serve; if it runs, give the --group that it has, and see what its /ready says", "%s has no member, and %s to go", name, waiting)
	case group.Protocol != "" && !strings.HasPrefix(group.Protocol, "latchkey-"):
		c.fault(check, "give that program another group, or Latchkey another --group", "%s is in use by a program that is not Latchkey", name)
	case lag > lagLimit:
		c.warn(check, "see what /ready says; if it is ready and the lag does not fall, start another serve with --role consumer", "%s has %s, and %s to go", name, members, waiting)
	default:
		c.ok(check, "%s has %s, and %s to go", name, members, waiting)
	}
	return nil
}

func (c *cluster) deadLetters(ctx context.Context) error {
	const check = "dead letters"
	fix := "latchkey replay --brokers " + strings.Join(c.connection.Brokers, ",") +
		" sends those that can now be read, and says what is wrong with the rest; --dismiss gives up on them"
	switch n, err := deadletter.Waiting(ctx, c.client, c.opts.Topics); {
	case err != nil && n > 0:
		c.warn(check, fix, "at least %s waiting", report.Count(n, "letter"))
	case err != nil:
		return err
	case n > 0:
		c.warn(check, fix, "%s waiting", report.Count(n, "letter"))
	default:
		c.ok(check, "none waiting")
	}
	return nil
}
