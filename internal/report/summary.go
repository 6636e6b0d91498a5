package report

import (
	"cmp"
	"fmt"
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

	latest map[event.Ref]standing
}

type standing struct {
	revision    int64
	outcome     event.Outcome
	probability float64
	reasons     []event.Reason
}

// Add notes a decision. They may come in any order.
func (s *Summary) Add(d *event.Decision) {
	if s.latest == nil {
		s.latest = map[event.Ref]standing{}
	}
	s.Decisions++
	if d.Cause == event.CauseRescreen {
		s.Rescreens++
	}
	if d.Revision > s.latest[d.Subject()].revision {
		s.latest[d.Subject()] = standing{d.Revision, d.Outcome, d.FraudProbability, d.Reasons}
	}
}

// Outcome returns a reservation's current outcome.
func (s *Summary) Outcome(ref event.Ref) event.Outcome { return s.latest[ref].outcome }

// Riskiest returns up to n reservations that were not approved, the worst first.
func (s *Summary) Riskiest(n int) []event.Ref {
	var refs []event.Ref
	for ref, at := range s.latest {
		if at.outcome != event.Approve {
			refs = append(refs, ref)
		}
	}
	slices.SortFunc(refs, func(a, b event.Ref) int {
		x, y := s.latest[a], s.latest[b]
		return cmp.Or(y.outcome.Compare(x.outcome), cmp.Compare(y.probability, x.probability), strings.Compare(name(a), name(b)))
	})
	return refs[:min(n, len(refs))]
}

// Print writes the outcomes, the commonest reasons and the riskiest reservations.
func (s *Summary) Print(w io.Writer) {
	outcomes, leading := map[event.Outcome]int{}, map[string]int{}
	wordings := map[string]map[string]int{} // of each leading reason
	for _, at := range s.latest {
		outcomes[at.outcome]++
		if len(at.reasons) > 0 {
			first := at.reasons[0]
			if leading[first.Code]++; wordings[first.Code] == nil {
				wordings[first.Code] = map[string]int{}
			}
			wordings[first.Code][first.Text]++
		}
	}
	fmt.Fprintf(w, "\nThe latest outcome of %s:\n", Count(len(s.latest), "reservation"))
	for _, outcome := range []event.Outcome{event.Approve, event.Review, event.Flag, event.Decline} {
		if n := outcomes[outcome]; n > 0 || outcome != event.Decline {
			fmt.Fprintf(w, "  %-8s %9s  %6.2f%%\n", outcome, Number(n), 100*float64(n)/float64(max(len(s.latest), 1)))
		}
	}
	if len(leading) == 0 {
		return
	}
	fmt.Fprint(w, "\nThe leading reason, where not approved:\n")
	for _, code := range commonest(leading, 5) {
		fmt.Fprintf(w, "  %7s  such as: %s\n", Number(leading[code]), commonest(wordings[code], 1)[0])
	}
	fmt.Fprint(w, "\nLook first at:\n")
	for _, ref := range s.Riskiest(5) {
		at := s.latest[ref]
		why := reasons(&event.Decision{Reasons: at.reasons[:min(2, len(at.reasons))]})
		fmt.Fprintf(w, "  %-14s %-7s %3.0f%%  %s\n", Printable(name(ref)), at.outcome, 100*at.probability, why)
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
