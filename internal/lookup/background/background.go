// Package background checks one person against all of the config's watchlists,
// and stores the result as a lookup report. It searches no other source.
package background

import (
	"context"
	"encoding/json"
	"slices"
	"time"

	"latchkey/internal/infra/inputerror"
	"latchkey/internal/lookup"
	"latchkey/internal/signals/watchlist"
)

// Type is the one type of check.
const Type = "globalcheck"

const maxItems = 50

// Report is stored as it is shown, so fields may only be added.
type Report struct {
	ID        string    `json:"id,omitempty"`
	Type      string    `json:"type"`
	Status    string    `json:"status"`
	StartDate time.Time `json:"start_date"`
	StopDate  time.Time `json:"stop_date"`
	// RiskStatus is CLEARED if nothing on the Searched lists matches, and else REVIEW.
	RiskStatus string `json:"risk_status"`
	// Name and BirthDate are what was looked for.
	Name      string `json:"name"`
	BirthDate string `json:"birth_date,omitempty"`
	// Items are the likeliest of so many Matches.
	Items    []watchlist.Match  `json:"report_items"`
	Matches  int                `json:"matches"`
	Searched []watchlist.Source `json:"searched"`
	// NotSearched has the kinds of which there is no list, or none for the candidate's state.
	NotSearched []watchlist.Kind `json:"not_searched"`
}

// Checks is safe for concurrent use.
type Checks struct {
	reports lookup.Reports[Report]
	now     func() time.Time
}

// New keeps its reports in a store.
func New(store *lookup.Store, now func() time.Time) *Checks {
	return &Checks{lookup.Of[Report](store, "background_check"), now}
}

// Submit returns a finished report. It searches the lists of every state, since people move.
func (c *Checks) Submit(ctx context.Context, account string, candidate Candidate, lists watchlist.Set) (Report, error) {
	query, state, err := candidate.parse()
	if err != nil {
		return Report{}, err
	} else if len(lists) == 0 {
		return Report{}, inputerror.NotSetUp.New("a background check searches the watchlists, and none is set up: add one under watchlists in the config")
	}
	r := Report{
		Type: Type, Status: "FINISHED", StartDate: c.moment(), RiskStatus: "CLEARED", Name: query.Name, BirthDate: candidate.birth(),
		Searched: lists.Sources(),
		NotSearched: slices.DeleteFunc(watchlist.Kinds(), func(kind watchlist.Kind) bool {
			_, err := lists.Of(kind, state)
			return err == nil
		}),
	}
	// A middle name that a list lacks, or has otherwise, must not clear anyone.
	queries := []watchlist.Query{query}
	if short := watchlist.FullName(candidate.FirstName, candidate.LastName); short != query.Name {
		queries = append(queries, watchlist.Query{Name: short, Born: query.Born})
	}
	r.list(lists.Search(queries...))
	r.StopDate = c.moment()
	stored, err := c.reports.Add(ctx, account, candidate.Email, r)
	r.ID = stored.ID
	return r, err
}

func (c *Checks) moment() time.Time { return c.now().UTC().Truncate(time.Millisecond) }

// list takes as many matches as can be stored.
func (r *Report) list(matches []watchlist.Match) {
	if r.Items, r.Matches = []watchlist.Match{}, len(matches); r.Matches > 0 {
		r.RiskStatus = "REVIEW"
	}
	room := lookup.MaxSize / 4 * 3
	for _, m := range matches[:min(len(matches), maxItems)] {
		if stored, _ := json.Marshal(m); len(stored) <= room {
			r.Items, room = append(r.Items, m), room-len(stored)
		}
	}
}

// Get returns one of an account's reports, or an [inputerror.NotFound].
func (c *Checks) Get(ctx context.Context, account, id string) (Report, error) {
	stored, err := c.reports.Get(ctx, account, id)
	stored.Body.ID = stored.ID
	return stored.Body, err
}
