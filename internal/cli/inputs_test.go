package cli

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"
	"time"
	"unicode"

	"latchkey/event"
	"latchkey/internal/format/codec"
	"latchkey/internal/test/testenv"
	"latchkey/internal/test/testenv/recount"
)

// expectation is what a case's expect.json states of its files.
type expectation struct {
	Score                  []string
	Reservations, Payments map[string]map[string]any
	Features               map[string]map[string]float64
}

func TestOperatorsFilesAreReadWithNoFlag(t *testing.T) {
	for _, name := range []string{
		"airbnb-reservations", "booking-com", "stripe-dashboard", "hostaway-webhook", "debezium", "ksqldb-upper-case",
		"flat-guest-fields", "phone-forms", "email-aliases",
	} {
		t.Run(name, func(t *testing.T) {
			dir := testenv.Shared(t, "inputs/"+name)
			var want expectation
			text, _ := os.ReadFile(filepath.Join(dir, "expect.json"))
			if err := json.Unmarshal(text, &want); err != nil || len(want.Reservations) == 0 {
				t.Fatal("nothing is expected: ", err)
			}
			for i, file := range want.Score {
				want.Score[i] = filepath.Join(dir, file)
			}
			facts := factsOf(t, succeed(t, "", append([]string{"convert"}, want.Score...)...))
			for _, expected := range []map[string]map[string]any{want.Reservations, want.Payments} {
				for id, fields := range expected {
					for field, value := range fields {
						if got := facts[id][field]; !sameFact(field, got, value) {
							t.Errorf("%s: %s is %q, want %v", id, field, got, value)
						}
					}
				}
			}
			latest := recount.Latest(decisionsIn(t, succeed(t, "", append([]string{"score"}, want.Score...)...)))
			for id, features := range want.Features {
				for feature, value := range features {
					if got := latest[event.Ref{Account: "default", Reservation: facts[id]["id"]}].Features[feature]; got != value {
						t.Errorf("%s: %s is %v, want %v", id, feature, got, value)
					}
				}
			}
		})
	}
}

func succeed(t *testing.T, stdin string, args ...string) string {
	t.Helper()
	status, out, messages := latchkey(t, stdin, args...)
	if status != 0 {
		t.Fatalf("%v: status %d\n%s", args, status, messages)
	}
	return out
}

func decisionsIn(t *testing.T, lines string) (decisions []*event.Decision) {
	t.Helper()
	for line := range strings.Lines(lines) {
		d := new(event.Decision)
		if err := json.Unmarshal([]byte(line), d); err != nil {
			t.Fatal(err)
		}
		decisions = append(decisions, d)
	}
	return decisions
}

// factsOf names the converted events' values as an expect.json does, by confirmation code or by charge.
func factsOf(t *testing.T, lines string) map[string]map[string]string {
	facts := map[string]map[string]string{}
	for line := range strings.Lines(lines) {
		e := map[string]string{}
		if err := codec.WalkJSON([]byte(line), func(name string, v codec.Value) { e[strings.Replace(name, ".", "_", 1)] = v.Text }); err != nil {
			t.Fatal(err)
		}
		charge, _, _ := strings.Cut(e["event_id"], ":")
		switch e["event_type"] {
		case "":
			stay := event.Date(e["check_out_date"]).Day().Sub(event.Date(e["check_in_date"]).Day())
			e["nights"], e["listing"], e["created_on"] = fmt.Sprint(stay.Hours()/24), e["listing_id"], event.Date(e["created_at"]).Day().Format(time.DateOnly)
			facts[e["confirmation_code"]] = e
		case "refund":
			facts[charge]["refunded_amount"], facts[charge]["refunded_at"] = e["amount"], e["timestamp"]
		case "chargeback":
			facts[charge]["disputed_amount"], facts[charge]["disputed_at"] = e["amount"], e["timestamp"]
			facts[charge]["dispute_status"] = map[string]string{"success": "lost", "failure": "won"}[e["event_status"]]
		default:
			e["reservation"], e["decline_code"] = e["reservation_id"], e["processor_status_code"]
			facts[charge] = e
		}
	}
	return facts
}

// sameFact compares phones by their digits, as an event keeps a number's spelling.
func sameFact(field, got string, want any) bool {
	digits := func(text string) string {
		return strings.Join(strings.FieldsFunc(text, func(r rune) bool { return !unicode.IsDigit(r) }), "")
	}
	if x, isNumber := want.(float64); isNumber {
		return got == strconv.FormatFloat(x, 'f', -1, 64)
	}
	return got == want || field == "guest_phone" && digits(got) == digits(fmt.Sprint(want))
}

// The published file has no ids, no one column for a date, and no total price.
// The prepared one was made from it by other means, and is the independent answer.
func TestProposedSourceReadsThePublishedHotelBookings(t *testing.T) {
	published, prepared := testenv.Data(t, "hotel/original.csv.gz"), testenv.Data(t, "hotel/reservations.csv.gz")
	if testing.Short() {
		t.Skip("it reads 119,390 rows four times")
	}
	status, proposal, _ := latchkey(t, "", "inspect", published)
	config := filepath.Join(t.TempDir(), "latchkey.yaml")
	if err := os.WriteFile(config, []byte(proposal), 0o600); err != nil || status != exitFailed {
		t.Fatalf("status %d, %v", status, err)
	}
	_, lines, messages := latchkey(t, "", "convert", "--config", config, published)
	if !strings.Contains(messages, "row 14971: total_price: must not be negative") || !strings.Contains(messages, "\n1 row refused") {
		t.Error(messages)
	}
	got := factsOf(t, regexp.MustCompile(`(original-\d+)-[0-9a-f]{12}`).ReplaceAllString(lines, "$1"))
	_, lines, _ = latchkey(t, "", "convert", prepared)
	want := factsOf(t, lines)
	if len(got) != len(want) {
		t.Fatalf("got %d bookings, want %d", len(got), len(want))
	}
	for code, w := range want {
		number, _ := strconv.Atoi(code[1:])
		for _, field := range []string{"check_in_date", "check_out_date", "number_of_guests", "total_price", "status", "source"} {
			if g := got[fmt.Sprint("original-", number+1)]; g[field] != w[field] {
				t.Fatalf("%s: %s is %s, want %s", code, field, g[field], w[field])
			}
		}
	}
}

func TestConvertedEventsScoreAsTheirFileDoes(t *testing.T) {
	const export = "Res No,Arrival,Nights,Booked On,E-mail,Is Fraud\n1,2026-04-01,2,2026-03-01,ada@example.com,no\n2,2026-04-01,2,2026-03-02,ada@example.com,yes\n"
	_, proposal, _ := latchkey(t, export, "inspect", "-")
	config := filepath.Join(t.TempDir(), "latchkey.yaml")
	const rule = "rules: [{name: cheap, when: price_total < 50 || total_price < 50 || guests_count < 2, outcome: flag, reason: cheap}]\n"
	if err := os.WriteFile(config, []byte(proposal+rule), 0o600); err != nil {
		t.Fatal(err)
	}
	converted := succeed(t, export, "convert", "-", "--config", config)
	for _, input := range []string{export, converted} {
		d := decisionsIn(t, succeed(t, input, "score", "-", "--config", config))[1]
		// No rule matches on a value that is missing, and no listing is counted that nobody named.
		if d.Features["prior_res_same_email_30d"] != 1 || d.Features["distinct_listings_90d"] != 0 || d.BusinessRules != nil ||
			strings.Join(d.Missing, " ") != "guests_count price_total price_per_night" || d.Features["has_chargeback"] != 0 {
			t.Errorf("got %+v", d)
		}
		var report struct{ Fraud struct{ Count int } }
		if err := json.Unmarshal([]byte(succeed(t, input, "backtest", "-", "--config", config)), &report); err != nil || report.Fraud.Count != 1 {
			t.Errorf("the backtest found %+v, %v", report, err)
		}
	}
}
