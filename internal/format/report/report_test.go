package report_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"latchkey/event"
	"latchkey/internal/format/report"
)

func decision(id string, revision int64, outcome event.Outcome, probability float64) *event.Decision {
	d := &event.Decision{
		AccountID: event.DefaultAccount, ReservationID: id, Revision: revision, Cause: event.CausePayment,
		EventTime: time.Date(2026, 3, 1, 10, 0, 0, 0, time.UTC), Outcome: outcome, FraudProbability: probability,
	}
	if outcome != event.Approve {
		d.Reasons = []event.Reason{{Code: "distinct_cards", Text: "4 different cards"}}
	}
	return d
}

func TestTableFitsTheScreenAndObeysNoEscapes(t *testing.T) {
	var out strings.Builder
	w := report.NewWriter(&out, report.Table, report.Screen{Width: 76})
	if err := w.Write(decision("A\x1b[2J\n\u202e", 2, event.Flag, 0.5)); err != nil || w.Flush() != nil {
		t.Fatal(err)
	}
	const want = "TIME (UTC)        RESERVATION    REV  CAUSE        OUTCOME  RISK  WHY\n" +
		"2026-03-01 10:00  A\ufffd[2J\ufffd\ufffd          2  payment      flag      50%\n    4 different cards\n"
	if out.String() != want {
		t.Errorf("got\n%s\nwant\n%s", &out, want)
	}
}

func TestSummaryGoesByEachReservationsHighestRevision(t *testing.T) {
	var s report.Summary
	for _, d := range []*event.Decision{
		decision("cleared", 2, event.Approve, 0.01), decision("cleared", 1, event.Flag, 0.99),
		decision("mild", 1, event.Review, 0.2), decision("bad", 1, event.Approve, 0.01), decision("bad", 5, event.Flag, 0.9),
	} {
		s.Add(d)
	}
	var out strings.Builder
	s.Print(&out)
	const want = "The latest outcome of 3 reservations: approve 1 33.33% review 1 33.33% flag 1 33.33% " +
		"The leading reason, where not approved: 2 such as: 4 different cards Look first at: bad flag 90% 4 different cards mild review 20% 4 different cards"
	if got := strings.Join(strings.Fields(out.String()), " "); got != want {
		t.Errorf("got %s", got)
	}
}

func TestProgressIsSilentAtFirstAndMakesWayForMessages(t *testing.T) {
	for terminal, want := range map[bool]string{
		true:  "\r\x1b[Ksending [============            ] 1,000 of 2,000\r\x1b[Krow 3\n",
		false: "sending [============            ] 1,000 of 2,000\nrow 3\n",
	} {
		var out strings.Builder
		var now time.Time
		p := report.NewProgress(&out, terminal, func() time.Time { return now })
		p.Update("sending", 1, 2000)
		now = now.Add(5 * time.Second)
		p.Update("sending", 1000, 2000)
		p.Update("sending", 1001, 2000)
		if fmt.Fprintln(p, "row 3"); out.String() != want {
			t.Errorf("got %q, want %q", &out, want)
		}
	}
}
