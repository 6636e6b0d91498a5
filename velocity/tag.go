package velocity

import (
	"context"
	"slices"
	"strings"
	"time"

	"github.com/redis/go-redis/v9"

	"latchkey/event"
)

// Tag is something that a reservation's current decision says. Each has a shelf,
// so it can be counted and listed at once. A plain approval has none.
type Tag struct {
	Kind TagKind
	Name string
}

// TagKind says what a tag's name is.
type TagKind string

// The kinds of tag.
const (
	// TagOutcome names any outcome but approve. What was reopened counts as flag.
	TagOutcome TagKind = "outcome"
	// TagReason names a model's reason, as its source, a slash and its code.
	TagReason TagKind = "reason"
	// TagRule and TagShadowRule name a rule that matched.
	TagRule       TagKind = "rule"
	TagShadowRule TagKind = "shadow-rule"
	// TagShadow names the live outcome, a slash and shadow's, where they differ.
	TagShadow TagKind = "shadow"
	// TagVerdict names a person's verdict.
	TagVerdict TagKind = "verdict"
	// TagFraud is named chargeback, or marked for a person's mark.
	TagFraud TagKind = "fraud"
	// TagPortal is named pending, while the guest portal waits.
	TagPortal TagKind = "portal"
)

func (t Tag) String() string { return string(t.Kind) + ":" + t.Name }

// ParseTag is the inverse of [Tag.String].
func ParseTag(text string) Tag {
	kind, name, _ := strings.Cut(text, ":")
	return Tag{TagKind(kind), name}
}

// tagsOf returns a journal's tags in order, each followed by a line feed.
func tagsOf(j *journal, d *event.Decision) string {
	var tags []string
	add := func(on bool, kind TagKind, names ...string) {
		for i := 0; on && i < len(names); i++ {
			tags = append(tags, Tag{kind, names[i]}.String()+"\n")
		}
	}
	add(d.Reopened, TagOutcome, string(event.Flag))
	add(d.Outcome != event.Approve, TagOutcome, string(d.Outcome))
	for _, r := range d.Reasons {
		_, ofModel := d.Models[r.Source]
		add(ofModel, TagReason, r.Source+"/"+r.Code)
	}
	add(true, TagRule, d.BusinessRules...)
	add(true, TagShadowRule, d.ShadowRules...)
	if d.ShadowOutcome != "" {
		add(d.ShadowOutcome != d.Automatic(), TagShadow, string(d.Automatic()+"/"+d.ShadowOutcome))
	}
	add(d.Supervised != "", TagVerdict, string(d.Supervised))
	add(j.standing.chargeback != 0, TagFraud, "chargeback")
	add(j.verdict != nil && j.verdict.Review.Fraud, TagFraud, "marked")
	add(awaitsPortal(d), TagPortal, "pending")
	slices.Sort(tags)
	return strings.Join(slices.Compact(tags), "")
}

func (s *State) tagsKey(account string) string { return s.key(account, "tags") }

// Tags returns those that an account's reservations have had, in order.
func (s *State) Tags(ctx context.Context, account string) (tags []Tag, err error) {
	pipe := s.store.redis.Pipeline()
	names := pipe.SMembers(ctx, s.tagsKey(account))
	if err := run(ctx, pipe, "reading tags"); err != nil {
		return nil, err
	}
	for _, name := range slices.Sorted(slices.Values(names.Val())) {
		tags = append(tags, ParseTag(name))
	}
	return tags, nil
}

// Census asks how many reservations with a tag were booked from one time until
// before another. The zero Tag is all of them, and a zero time is no bound.
type Census struct {
	Tag         Tag
	From, Until time.Time
}

// Count answers each census, in one round trip.
func (s *State) Count(ctx context.Context, account string, censuses ...Census) ([]int, error) {
	pipe, replies := s.store.redis.Pipeline(), make([]*redis.IntCmd, len(censuses))
	for i, c := range censuses {
		until := "+inf"
		if !c.Until.IsZero() {
			until = "(" + bound(c.Until, "")
		}
		replies[i] = pipe.ZCount(ctx, s.key(account, string(shelfOf(c.Tag))), bound(c.From, "-inf"), until)
	}
	if err := run(ctx, pipe, "counting reservations"); err != nil {
		return nil, err
	}
	counts := make([]int, len(replies))
	for i, reply := range replies {
		counts[i] = int(reply.Val())
	}
	return counts, nil
}
