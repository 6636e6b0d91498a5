package mapping

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
)

// missOver says why an entry that builds on a preset cannot read that preset's
// file. The bare preset would read it, and leave out all that the entry states.
// An entry whose own recognise does not hold is meant for other files.
func (c Choice) missOver(preset *Source, h *Header) *Miss {
	for _, s := range c.Catalog.entries {
		isAbsent := func(either string) bool {
			return !slices.ContainsFunc(strings.Split(either, "|"), func(name string) bool { return h.find(s, name) != nil })
		}
		if s.Preset == preset.Name && !slices.ContainsFunc(s.definition.Recognise, isAbsent) {
			return s.fit(h, false)
		}
	}
	return nil
}

// resembles reports whether a preset knows so many of a header's columns that it is worth
// naming as the nearest. Any export shares a few, such as Status and Email, with any other.
func (s *Source) resembles(h *Header) bool {
	const many = 15
	known := map[int]bool{}
	for name := range s.columns {
		for _, i := range h.find(s, name) {
			known[i] = true
		}
	}
	for i, name := range h.names {
		if key := Key(name); slices.ContainsFunc(s.unused, func(p pattern) bool { return p.matches(key) }) {
			known[i] = true
		}
	}
	n := max(len(known), s.reads(h))
	return n >= many || n >= 3 && 4*n >= 3*len(h.Names())
}

var (
	hasOperator = regexp.MustCompile(`[=!<>]=| [-+*/<>?] |\w[*+]\w|\?\?|&&|^[a-z]\w*\(.*\)$`)
	// oftenConstant matches the keys of the fields that tend to be the same in every row.
	oftenConstant = regexp.MustCompile(`\.(source|currency|status|account_id|listing_id|listing_timezone_name|event_(source|type|status)|payment_method)$`)
)

// hintAt looks among the lacking columns for one that was not meant as a column.
func (s *Source) hintAt(lacks []string) string {
	for _, r := range s.statedRules() {
		if len(r.spec.From) != 1 || !slices.Contains(lacks, r.spec.From[0]) {
			continue
		}
		if text := r.spec.From[0]; hasOperator.MatchString(text) {
			return fmt.Sprintf(" (for an expression, write {expr: '%s'})", text)
		} else if oftenConstant.MatchString(r.key) || strings.Trim(text, "0123456789.-") == "" {
			return fmt.Sprintf(" (for a constant, write {value: %s})", text)
		}
	}
	return ""
}
