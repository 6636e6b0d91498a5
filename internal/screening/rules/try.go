package rules

import (
	"slices"
	"time"
)

// Try compiles a rule against the book's counters and features, and leaves the
// book as it is. Of those, it knows only the names that pass known, so that
// neither the rule nor a fault gives another away. Its error is a [*Fault].
func (b *Book) Try(def RuleDefinition, known func(name string) bool) (*Rule, error) {
	draft := &Book{locale: b.locale, own: slices.Clone(b.own)}
	for i, name := range draft.own {
		if !known(name) {
			draft.own[i] = "" // The others keep their places in Facts.Own.
		}
	}
	if fault := draft.addRule(def); fault != nil {
		return nil, fault
	}
	return draft.Rules[0], nil
}

// ReadsCounter reports whether a rule needs a counter, itself or through a derived feature.
func (b *Book) ReadsCounter(r *Rule) bool {
	read, queue := map[int]bool{}, slices.Clone(r.when.inputs)
	for ; len(queue) > 0; queue = queue[1:] {
		switch i := slices.Index(b.own, queue[0].name); {
		case i < 0 || read[i]:
		case i < len(b.Counters):
			return true
		default:
			read[i], queue = true, append(queue, b.derived[i-len(b.Counters)].inputs...)
		}
	}
	return false
}

// CounterOutline is a counter in the config's words. Of and Where may be empty.
type CounterOutline struct {
	Name, Aggregate, Of, By, Where string
	Payments, PerReservation       bool
	Window, Delay                  time.Duration
}

// Outline returns the counters and the derived features, for a person to read.
func (b *Book) Outline() (counters []CounterOutline, features []FeatureDefinition) {
	for _, c := range b.Counters {
		s := c.Series
		outline := CounterOutline{
			Name: c.Name, Aggregate: c.Aggregate, By: s.by.name,
			Payments: s.Payments, PerReservation: s.PerReservation, Window: c.Window, Delay: c.Delay,
		}
		if s.of != nil {
			outline.Of = s.of.name
		}
		if s.where != nil {
			outline.Where = s.where.canonical
		}
		counters = append(counters, outline)
	}
	for i, value := range b.derived {
		if value.program != nil { // The rest are fields that a model takes as they are.
			features = append(features, FeatureDefinition{b.own[len(b.Counters)+i], value.canonical})
		}
	}
	return counters, features
}
