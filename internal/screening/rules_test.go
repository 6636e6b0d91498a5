package screening_test

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"testing"

	"latchkey/event"
	"latchkey/internal/screening"
	"latchkey/scoring/trees"
)

const houseRules = `
rules:
  - {name: party, when: guests_count >= 8, outcome: review, reason: a large party}
  - {name: stolen, when: card_fingerprint == "stolen", outcome: decline}
  - {name: owner, when: source == "owner", outcome: approve}
  - {name: trial, when: nights == 3 && listing_id == "villa", outcome: flag, mode: shadow}
`

func party(r *event.Reservation) { r.NumberOfGuests = 9 }

func (h *harness) expectOutcome(events []event.Event, want string) *event.Decision {
	h.t.Helper()
	decisions := h.send(events...)
	d := decisions[len(decisions)-1]
	if got := fmt.Sprint(d.Outcome, " ", d.BusinessRules, " shadow ", d.ShadowOutcome, " ", d.ShadowRules); got != want {
		h.t.Errorf("%s is %s, want %s", d.ReservationID, got, want)
	}
	return d
}

func threeDeclines(id string) (events []event.Event) {
	for _, card := range []string{"a", "b", "c"} {
		events = append(events, payment(id, id+card, event.TypeCharge, event.StatusFailure, id+card, 1))
	}
	return events
}

func TestOutcomeIsAVerdictThenAnApprovingRuleThenTheMostSevere(t *testing.T) {
	h := newHarness(t, embeddedRedis(t), houseRules)
	stolen := func(id string) event.Event {
		return payment(id, id, event.TypeCharge, event.StatusSuccess, "stolen", 2)
	}

	d := h.expectOutcome([]event.Event{booking("A", "", 0, party)}, "review [party] shadow review []")
	if want := (event.Reason{Source: "rule", Code: "party", Text: "a large party"}); d.Reasons[0] != want {
		t.Errorf("the reasons are %+v", d.Reasons)
	}
	h.expectOutcome(threeDeclines("A"), "flag [party] shadow flag []")
	if d = h.expectOutcome([]event.Event{stolen("A")}, "decline [party stolen] shadow decline []"); d.Reasons[0].Code != "stolen" {
		t.Errorf("the reasons are %+v", d.Reasons)
	}

	h.send(booking("B", "", 0, func(r *event.Reservation) { r.Source = "owner" }))
	h.expectOutcome(append(threeDeclines("B"), stolen("B")), "approve [stolen owner] shadow approve []")
	verdict := &event.ReviewEvent{ReservationID: "B", EventID: "v", Timestamp: day(3), Verdict: event.Decline}
	if d = h.expectOutcome([]event.Event{verdict}, "decline [stolen owner] shadow approve []"); d.Automatic() != event.Approve {
		t.Errorf("without the verdict it is %s", d.Automatic())
	}
}

func TestShadowRuleIsRecordedAndChangesNothing(t *testing.T) {
	h := newHarness(t, embeddedRedis(t), houseRules)
	d := h.expectOutcome([]event.Event{booking("A", "", 0, func(r *event.Reservation) { r.ListingID = "villa" })}, "approve [] shadow flag [trial]")
	if len(d.Reasons) > 0 {
		t.Errorf("the reasons are %+v", d.Reasons)
	}
	start(t).expectOutcome([]event.Event{booking("A", "", 0)}, "approve [] shadow  []")
}

func TestRuleThatNewlyMatchesReopensAnApproval(t *testing.T) {
	h := newHarness(t, embeddedRedis(t), houseRules)
	seen := h.expectOutcome(append([]event.Event{booking("A", "", 0)}, threeDeclines("A")...), "flag [] shadow flag []")
	approval := &event.ReviewEvent{ReservationID: "A", EventID: "v", Timestamp: day(2), Verdict: event.Approve, Revision: seen.Revision}
	before := h.expectOutcome([]event.Event{approval}, "approve [] shadow flag []")
	h.Use(h.NewPolicy(h.screener("log", `rules: [{name: new, when: nights == 3, outcome: flag}]`).Policy().Config, builtinCards()))
	note := &event.ReviewEvent{ReservationID: "A", EventID: "n", Timestamp: day(3), Note: "hm"}
	if after := h.expectOutcome([]event.Event{note}, "approve [new] shadow  []"); before.Reopened || !after.Reopened || after.ConfigVersion == before.ConfigVersion {
		t.Errorf("before the rule %+v, and after it %+v", before, after)
	}
}

func TestModelsTakeTheOperatorsFeaturesByName(t *testing.T) {
	stump := func(threshold float64, columns ...string) string {
		model, err := trees.New(columns, []trees.Tree{{
			{Feature: 1, Threshold: threshold, Left: 1, Right: 2, MissingLeft: true, Cover: 10}, {Value: -5, Cover: 9}, {Value: 5, Cover: 1},
		}})
		var text bytes.Buffer
		path := filepath.Join(t.TempDir(), "model.txt")
		if err != nil || model.WriteLightGBM(&text) != nil || os.WriteFile(path, text.Bytes(), 0o600) != nil {
			t.Fatal("writing a model: ", err)
		}
		return path
	}
	h := newHarness(t, embeddedRedis(t), fmt.Sprintf(`
features: [{name: per_night, value: amount / nights}]
models: {str_fraud: {file: %q}, challenger: {file: %q}}`, stump(100, "amount", "per_night"), stump(30, "nights", "attributes.risk")))
	pay := func(id string, amount, risk float64) []event.Event {
		p := payment("A", id, event.TypeCharge, event.StatusSuccess, "", 1)
		p.Amount, p.Attributes = amount, event.Attributes{"risk": event.Attr(risk)}
		return []event.Event{p}
	}
	h.expectOutcome([]event.Event{booking("A", "", 0)}, "approve [] shadow approve []")
	if d := h.expectOutcome(pay("1", 330, 0), "flag [] shadow approve []"); d.Reasons[0].Text != "per_night is 110" {
		t.Errorf("the reasons are %+v", d.Reasons)
	}
	d := h.expectOutcome(pay("2", 270, 31), "approve [] shadow flag []")
	if v := d.Models[screening.Challenger]; v.Score < 0.99 || v.Version == d.Models["str_fraud"].Version || d.Features["attributes.risk"] != 31 {
		t.Errorf("got %+v", d)
	}
}
