package report

import (
	"cmp"
	"fmt"
	"hash/maphash"
	"io"
	"maps"
	"slices"
	"strings"

	"golang.org/x/text/language"
	"golang.org/x/text/message"

	"latchkey/event"
)

// Summary follows decisions, and tells where each reservation ended up.
type Summary struct {
	// Decisions counts them all, and Rescreens those that no event of their own caused.
	Decisions, Rescreens int
	// Rules names those to list even if they match nothing, with " (shadow)" after one in shadow.
	Rules []string

	// Most reservations are approved by no rule, and there may be millions, so
	// only their revisions are kept, under a hash.
	revisions map[digest]int64
	seeds     [2]maphash.Seed
	notable   map[event.Ref]standing
}

type digest [2]uint64

type standing struct {
	outcome      event.Outcome
	probability  float64
	reasons      []event.Reason
	live, shadow []string // the rules that matched
}

// Add notes a decision. They may come in any order.
func (s *Summary) Add(d *event.Decision) {
	if s.revisions == nil {
		s.revisions, s.notable = map[digest]int64{}, map[event.Ref]standing{}
		s.seeds = [2]maphash.Seed{maphash.MakeSeed(), maphash.MakeSeed()}
	}
	s.Decisions++
	if d.Cause == event.CauseRescreen {
		s.Rescreens++
	}
	ref := d.Subject()
	id := s.digest(ref)
	if d.Revision <= s.revisions[id] {
		return
	}
	s.revisions[id] = d.Revision
	if d.Outcome == event.Approve && len(d.BusinessRules)+len(d.ShadowRules) == 0 {
		delete(s.notable, ref)
	} else {
		s.notable[ref] = standing{d.Outcome, d.FraudProbability, d.Reasons, d.BusinessRules, d.ShadowRules}
	}
}

func (s *Summary) digest(ref event.Ref) digest {
	return digest{maphash.Comparable(s.seeds[0], ref), maphash.Comparable(s.seeds[1], ref)}
}

// Outcome returns a reservation's current outcome, or "" if it has none.
func (s *Summary) Outcome(ref event.Ref) event.Outcome {
	if s.Decisions == 0 || s.revisions[s.digest(ref)] == 0 {
		return ""
	}
	return cmp.Or(s.notable[ref].outcome, event.Approve)
}

// Riskiest returns up to n reservations that were not approved, the worst first.
func (s *Summary) Riskiest(n int) []event.Ref {
	var refs []event.Ref
	for ref, at := range s.notable {
		if at.outcome != event.Approve {
			refs = append(refs, ref)
		}
	}
	slices.SortFunc(refs, func(a, b event.Ref) int {
		x, y := s.notable[a], s.notable[b]
		return cmp.Or(y.outcome.Compare(x.outcome), cmp.Compare(y.probability, x.probability), strings.Compare(name(a), name(b)))
	})
	return refs[:min(n, len(refs))]
}

// Print writes the outcomes, the rules' hits, the commonest reasons and the riskiest reservations.
func (s *Summary) Print(w io.Writer) {
	outcomes, leading := map[event.Outcome]int{event.Approve: len(s.revisions) - len(s.notable)}, map[string]int{}
	wordings := map[string]map[string]int{} // of each leading reason
	for _, at := range s.notable {
		outcomes[at.outcome]++
		if len(at.reasons) > 0 && at.outcome != event.Approve {
			first := at.reasons[0]
			if leading[first.Code]++; wordings[first.Code] == nil {
				wordings[first.Code] = map[string]int{}
			}
			wordings[first.Code][first.Text]++
		}
	}
	fmt.Fprintf(w, "\nThe latest outcome of %s:\n", Count(len(s.revisions), "reservation"))
	for _, outcome := range []event.Outcome{event.Approve, event.Review, event.Flag, event.Decline} {
		if n := outcomes[outcome]; n > 0 || outcome != event.Decline {
			fmt.Fprintf(w, "  %-8s %9s  %6.2f%%\n", outcome, Number(n), 100*float64(n)/float64(max(len(s.revisions), 1)))
		}
	}
	s.printRules(w)
	if len(leading) == 0 {
		return
	}
	fmt.Fprint(w, "\nThe leading reason, where not approved:\n")
	for _, code := range commonest(leading, 5) {
		fmt.Fprintf(w, "  %7s  such as: %s\n", Number(leading[code]), Printable(commonest(wordings[code], 1)[0]))
	}
	fmt.Fprint(w, "\nLook first at:\n")
	for _, ref := range s.Riskiest(5) {
		at := s.notable[ref]
		why := reasons(&event.Decision{Reasons: at.reasons[:min(2, len(at.reasons))]})
		fmt.Fprintf(w, "  %-14s %-7s %3.0f%%  %s\n", Printable(name(ref)), at.outcome, 100*at.probability, Printable(why))
	}
}

func (s *Summary) printRules(w io.Writer) {
	hits := map[string]int{}
	for _, rule := range s.Rules {
		hits[rule] = 0
	}
	for _, at := range s.notable {
		for _, rule := range at.live {
			hits[rule]++
		}
		for _, rule := range at.shadow {
			hits[rule+" (shadow)"]++
		}
	}
	if len(hits) > 0 {
		fmt.Fprint(w, "\nHow many latest decisions each rule matches:\n")
	}
	for _, rule := range commonest(hits, len(hits)) {
		fmt.Fprintf(w, "  %7s  %s\n", Number(hits[rule]), Printable(rule))
	}
}

func commonest(counts map[string]int, n int) []string {
	keys := slices.SortedFunc(maps.Keys(counts), func(a, b string) int {
		return cmp.Or(cmp.Compare(counts[b], counts[a]), strings.Compare(a, b))
	})
	return keys[:min(n, len(keys))]
}

// Number writes n with commas between its thousands.
func Number(n int) string { return message.NewPrinter(language.English).Sprint(n) }

// Count writes a number and its noun: "1 row", "2,000 rows".
func Count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return Number(n) + " " + noun
}
