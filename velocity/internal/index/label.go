package index

import (
	"slices"
	"strings"
	"time"

	"latchkey/event"
	"latchkey/velocity/internal/history"
)

// Label is something that a reservation's current decision says. Each has an index,
// so it can be counted and listed at once. A plain approval has none.
type Label struct {
	Kind LabelKind
	Name string
}

// LabelKind says what a label's name is.
type LabelKind string

// The kinds of label.
const (
	// LabelOutcome names any outcome but approve. What was reopened counts as flag.
	LabelOutcome LabelKind = "outcome"
	// LabelReason names a model's reason, as its source, a slash and its code.
	LabelReason LabelKind = "reason"
	// LabelRule and LabelShadowRule name a rule that matched.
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

func (label Label) String() string { return string(label.Kind) + ":" + label.Name }

// ParseLabel is the inverse of [Label.String].
func ParseLabel(text string) Label {
	kind, name, _ := strings.Cut(text, ":")
	return Label{LabelKind(kind), name}
}

// labelsOf returns a history's labels in order, each followed by a line feed.
func labelsOf(h *history.History, d *event.Decision) string {
	var labels []string
	add := func(on bool, kind LabelKind, names ...string) {
		for i := 0; on && i < len(names); i++ {
			labels = append(labels, Label{kind, names[i]}.String()+"\n")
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
	add(h.Standing.Chargeback != 0, LabelFraud, "chargeback")
	add(h.LatestVerdict != nil && h.LatestVerdict.Review.Fraud, LabelFraud, "marked")
	add(history.AwaitsPortal(d), LabelPortal, "pending")
	slices.Sort(labels)
	return strings.Join(slices.Compact(labels), "")
}

// CountQuery asks how many reservations with a label were booked from one time until
// before another. The zero Tag is all of them, and a zero time is no bound.
type CountQuery struct {
	Tag         Label
	From, Until time.Time
}
