// Package trial shows which of an account's latest reservations a draft rule
// would have matched, using their stored decisions. It changes nothing.
package trial

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"strings"
	"time"

	"github.com/goccy/go-yaml"

	"latchkey/event"
	"latchkey/internal/infra/inputerror"
	"latchkey/internal/screening"
	"latchkey/internal/screening/config"
	"latchkey/internal/screening/rules"
	"latchkey/velocity"
)

// Size is how many reservations a rule is tried on.
const Size = 500

// Bench is what a rule is tried on.
type Bench struct {
	State   *velocity.State
	Config  *config.Config
	Listing func(account, id string) screening.Listing
	Account string
	// Shared is set for an account that may not read the config. It can name only
	// the counters and features that its own decisions show, and its rule is
	// written to hold for it alone.
	Shared bool
}

// Draft is a rule as a person has typed it.
type Draft struct {
	Name, When, Outcome string
	// Before is a date, or empty. It leaves out later bookings, whose chargebacks are yet to come.
	Before string
}

// Report is what a rule would have done. Its counts are of reservations.
type Report struct {
	// Tried were booked from First to Last.
	Tried       Tally
	First, Last time.Time
	// Matched at any decision that was made without hindsight, and Lapsed no longer at the last.
	Matched Tally
	Lapsed  int
	// Changed would have had another outcome at that last decision.
	Changed Tally
	Moves   []Move
	// Hindsight matched only once their own label was given away.
	Hindsight int
	// Stale were decided under another config, which may have lacked a counter that the rule reads.
	Stale int
	// Findings are those that matched: the changed first, then fraud, then the last booked.
	Findings []Finding
	// YAML is the rule in shadow, as an item of the config's rules.
	YAML string
}

// Tally counts reservations, and those of them that had a chargeback or were marked as fraud.
type Tally struct{ All, Fraud int }

func (t *Tally) add(fraud bool) {
	if t.All++; fraud {
		t.Fraud++
	}
}

// Move is one change of outcome.
type Move struct {
	From, To event.Outcome
	Tally
}

// Run tries a rule. One that cannot be compiled is refused, with the key at fault.
func (b Bench) Run(ctx context.Context, draft Draft) (*Report, error) {
	search := velocity.Search{Size: Size}
	if draft.Before != "" {
		day, err := time.Parse(time.DateOnly, draft.Before)
		if err != nil {
			return nil, inputerror.Invalid.New("date: must be like 2026-03-01, got %.20q", draft.Before)
		}
		search.BookedTo = day.Add(-time.Microsecond)
	}
	records, _, err := b.State.Search(ctx, b.Account, search)
	if err != nil {
		return nil, err
	}
	def := rules.RuleDefinition{Name: cmp.Or(strings.TrimSpace(draft.Name), "new-rule"), When: draft.When, Outcome: draft.Outcome}
	rule, err := b.Config.Book.Try(def, func(name string) bool { return !b.Shared || shows(records, name) })
	if fault, ok := errors.AsType[*rules.Fault](err); ok {
		return nil, inputerror.Invalid.New("%v", fault)
	} else if err != nil {
		return nil, err
	}
	report, counts := new(Report), b.Config.Book.ReadsCounter(rule)
	for _, record := range records {
		if err := ctx.Err(); err != nil {
			return nil, err
		} else if record.Reservation == nil {
			continue
		}
		found, err := b.judge(rule, record)
		if err != nil {
			return nil, err
		}
		if report.add(found); counts && found.stale {
			report.Stale++
		}
	}
	slices.SortFunc(report.Moves, func(a, b Move) int { return a.From.Compare(b.From) })
	slices.SortStableFunc(report.Findings, func(a, b Finding) int { return b.interest() - a.interest() })
	report.YAML, err = b.written(rule)
	return report, err
}

func shows(records []*velocity.Record, name string) bool {
	for _, record := range records {
		for _, d := range record.Decisions {
			if _, ok := d.Features[name]; ok || slices.Contains(d.Missing, name) {
				return true
			}
		}
	}
	return false
}

func (r *Report) add(f Finding) {
	if r.First = f.File.Reservation.CreatedAt; r.Tried.All == 0 {
		r.Last = r.First
	}
	r.Tried.add(f.Fraud)
	if !f.matched {
		if f.matchedLater {
			r.Hindsight++
		}
		return
	}
	r.Matched.add(f.Fraud)
	if r.Findings = append(r.Findings, f); f.Lapsed {
		r.Lapsed++
	}
	if f.From == f.To {
		return
	}
	r.Changed.add(f.Fraud)
	i := slices.IndexFunc(r.Moves, func(m Move) bool { return m.From == f.From })
	if i < 0 {
		i, r.Moves = len(r.Moves), append(r.Moves, Move{From: f.From, To: f.To})
	}
	r.Moves[i].add(f.Fraud)
}

func (b Bench) written(rule *rules.Rule) (string, error) {
	type item struct {
		Name    string `yaml:"name"`
		When    string `yaml:"when"`
		Outcome string `yaml:"outcome"`
		Mode    string `yaml:"mode"`
	}
	when := strings.ReplaceAll(rule.When, "\r\n", "\n")
	if b.Shared {
		if strings.Contains(when, "//") {
			when += "\n" // A comment would take in the bracket.
		}
		when = `account_id == "` + b.Account + `" && (` + when + ")"
	}
	text, err := yaml.MarshalWithOptions(struct {
		Rules []item `yaml:"rules"`
	}{[]item{{rule.Name, when, string(rule.Outcome), "shadow"}}}, yaml.IndentSequence(true), yaml.UseLiteralStyleIfMultiline(true))
	return string(text), err
}
