package velocity

import (
	"context"
	"slices"
	"strings"
	"time"

	"github.com/redis/go-redis/v9"

	"latchkey/event"
)

// Label is something that a reservation's current decision says. Each has a shelf,
// so it can be counted and listed at once. A plain approval has none.
type Label struct {
	Kind LabelKind
	Name string
}

// LabelKind says what a tag's name is.
type LabelKind string

// The kinds of tag.
const (
	// LabelOutcome names any outcome but approve. What was reopened counts as flag.
	LabelOutcome LabelKind = "outcome"
	// LabelReason names a model's reason, as its source, a slash and its code.
	LabelReason LabelKind = "reason"
	// LabelRule and TagShadowRule name a rule that matched.
	LabelRule       LabelKind = "rule"
	LabelShadowRule LabelKind = "shadow-rule"
	// LabelShadow names the live outcome, a slash and shadow's, where they differ.
	LabelShadow LabelKind = "shadow"
	// LabelVerdict names a person's verdict.
	LabelVerdict LabelKind = "verdict"
	// LabelFraud is named chargeback, or marked for a person's mark.
	LabelFraud LabelKind = "fraud"
	// LabelPortal is named pending, while the guest portal waits.
	LabelPortal LabelKind = "portal"
)

func (t Label) String() string { return string(t.Kind) + ":" + t.Name }

// ParseLabel is the inverse of [Tag.String].
func ParseLabel(text string) Label {
	kind, name, _ := strings.Cut(text, ":")
	return Label{LabelKind(kind), name}
}

// tagsOf returns a journal's tags in order, each followed by a line feed.
func tagsOf(j *journal, d *event.Decision) string {
	var tags []string
	add := func(on bool, kind LabelKind, names ...string) {
		for i := 0; on && i < len(names); i++ {
			tags = append(tags, Label{kind, names[i]}.String()+"\n")
		}
	}
	add(d.Reopened, LabelOutcome, string(event.Flag))
	add(d.Outcome != event.Approve, LabelOutcome, string(d.Outcome))
	for _, r := range d.Reasons {
		_, ofModel := d.Models[r.Source]
		add(ofModel, LabelReason, r.Source+"/"+r.Code)
	}
	add(true, LabelRule, d.BusinessRules...)
	add(true, LabelShadowRule, d.ShadowRules...)
	if d.ShadowOutcome != "" {
		add(d.ShadowOutcome != d.Automatic(), LabelShadow, string(d.Automatic()+"/"+d.ShadowOutcome))
	}
	add(d.Supervised != "", LabelVerdict, string(d.Supervised))
	add(j.standing.chargeback != 0, LabelFraud, "chargeback")
	add(j.verdict != nil && j.verdict.Review.Fraud, LabelFraud, "marked")
	add(awaitsPortal(d), LabelPortal, "pending")
	slices.Sort(tags)
	return strings.Join(slices.Compact(tags), "")
}

func (s *State) tagsKey(account string) string { return s.key(account, "tags") }

// Labels returns those that an account's reservations have had, in order.
func (s *State) Labels(ctx context.Context, account string) (labels []Label, err error) {
	pipe := s.store.redis.Pipeline()
	names := pipe.SMembers(ctx, s.tagsKey(account))
	if err := run(ctx, pipe, "reading tags"); err != nil {
		return nil, err
	}
	for _, name := range slices.Sorted(slices.Values(names.Val())) {
		labels = append(labels, ParseLabel(name))
	}
	return labels, nil
}

// CountQuery asks how many reservations with a tag were booked from one time until
// before another. The zero Tag is all of them, and a zero time is no bound.
type CountQuery struct {
	Tag         Label
	From, Until time.Time
}

// Count answers each census, in one round trip.
func (s *State) Count(ctx context.Context, account string, queries ...CountQuery) ([]int, error) {
	pipe, replies := s.store.redis.Pipeline(), make([]*redis.IntCmd, len(queries))
	for i, c := range queries {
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
