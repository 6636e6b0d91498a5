package e2e

import (
	"bufio"
	"encoding/json"
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/twmb/franz-go/pkg/kgo"

	"latchkey/event"
)

type metadata struct {
	Models map[string]struct {
		Version         string
		Inputs, Classes []string
		References      int
	}
}

func (in *instance) metadata() (m metadata) {
	in.t.Helper()
	in.must(json.Unmarshal([]byte(in.awaitStatus("/metadata", http.StatusOK)), &m))
	return m
}

func TestDecisionsNameTheVersionsThatMetadataDoes(t *testing.T) {
	t.Parallel()
	s := embeddedStack(t)
	in := s.serve()
	s.produce(s.reservation(booking("A", "ada@example.com", march(1))))
	s.awaitLag(0)
	s.produce(&kgo.Record{Topic: s.topics.Payments, Value: []byte(
		`{"reservation_id": "A", "event_source": "other", "event_id": "e", "event_type": "charge", "event_status": "success", "amount": 450}`)})
	verdicts, models := s.decisions()[1].Models, in.metadata().Models
	for name, model := range models {
		if model.Version == "" || verdicts[name].Version != model.Version || len(model.Inputs) == 0 || len(model.Classes) < 2 {
			t.Errorf("%s is %+v in the metadata, and %+v in a decision", name, model, verdicts[name])
		}
	}
	if len(models) != 4 || !strings.Contains(in.log(), "small simulated set") {
		t.Errorf("%d models, and the log:\n%s", len(models), in.log())
	}
}

func TestReferencesAreLoadedCachedAndChecked(t *testing.T) {
	t.Parallel()
	s := embeddedStack(t)
	file := filepath.Join(t.TempDir(), "references.json")
	const request = `{"id": "t", "transaction": {"amount": 1, "installments": 1, "requested_at": "2026-05-17T14:30:00+02:00"},
		"customer": {"avg_amount": 0, "tx_count_24h": 0, "known_merchants": []}, "merchant": {"id": "m", "mcc": "1", "avg_amount": 1},
		"terminal": {"is_online": true, "card_present": false, "km_from_home": 1}, "last_transaction": null}`
	for _, tc := range []struct{ label, log, reply string }{
		{"fraud", "from_cache=false", `{"approved":false,"fraud_score":1`},
		{"fraud", "from_cache=true", `{"approved":false,"fraud_score":1`},
		{"legit", "from_cache=false", `{"approved":true,"fraud_score":0`},
	} {
		row := `{"vector": [0,0,0,0,0,0,0,0,0,0,0,0,0,0], "label": "` + tc.label + `"}`
		s.must(os.WriteFile(file, []byte("["+strings.Repeat(row+",", 5)+row+"]"), 0o600))
		in := s.serve("--references", file)
		if _, reply := in.call(http.MethodPost, "/fraud-score", "", request); !strings.HasPrefix(reply, tc.reply) || !strings.Contains(in.log(), tc.log) {
			t.Errorf("with %s references: %s, want %s", tc.label, reply, tc.log)
		}
		in.stop()
	}
	s.must(os.WriteFile(file, []byte(`[{"vector": [1], "label": "fraud"}]`), 0o600))
	if _, message := s.run(2, "serve", "--listen", freeAddress(t), "--references", file); !strings.Contains(message, "--references") {
		t.Errorf("a bad file gave: %s", message)
	}
}

// roundPrice is a booking whose one flag, suspicious_round_pricing, weighs little by default.
func roundPrice(amount int) string {
	return fmt.Sprintf(`{"id": "B", "guest": {"email": "ada@example.com", "registrationDate": "2020-01-01"},
		"booking": {"checkIn": "2026-04-01", "checkOut": "2026-04-04", "amount": %d}, "payment": {"paymentAttempts": 1}}`, amount)
}

func TestTrainedWeightsBelongToTheAccountAndOutlastACrash(t *testing.T) {
	onBothStacks(t, func(t *testing.T, s *stack) {
		in := s.serve()
		var examples []string
		for i := range 400 {
			examples = append(examples, fmt.Sprintf(`{"booking": %s, "isFraud": %v}`, roundPrice(1200+i%2), i%2 == 0 && i%10 != 0))
		}
		body := "[" + strings.Join(examples, ",") + "]"
		if status, _ := in.call(http.MethodPost, "/bookings/train", "", body); status != http.StatusUnauthorized {
			t.Fatalf("training without a key gave %d", status)
		}
		untrained, other := in.metadata().Models["booking"].Version, in
		if !s.embedded {
			other = s.serve("--role", "api")
		}
		if status, report := in.call(http.MethodPost, "/bookings/train", in.key(), body); status != http.StatusOK {
			t.Fatalf("training gave %d %s", status, report)
		}
		expect := func(in *instance, key, recommendation string) {
			t.Helper()
			s.await(func() error {
				if _, reply := in.call(http.MethodPost, "/bookings/analyze", key, roundPrice(1200)); !strings.Contains(reply, recommendation) {
					return fmt.Errorf("want %s: %s", recommendation, reply)
				}
				return nil
			})
		}
		expect(other, in.key(), `"hold"`)
		expect(other, "", `"approve"`)

		in.kill()
		in = s.serve()
		for _, account := range []string{"default", "second"} {
			value := strings.Replace(string(booking(account, "ada@example.com", march(1))), "450", `1200, "account_id": "`+account+`"`, 1)
			s.produce(s.reservation([]byte(value)))
		}
		for _, d := range s.decisions() {
			if trained := d.AccountID == "default"; (d.Outcome == event.Flag) != trained || (d.Models["booking"].Version != untrained) != trained {
				t.Errorf("the account %s got %+v", d.AccountID, d)
			}
		}
		if status, _ := in.call(http.MethodDelete, "/bookings/train", in.key(), ""); status != http.StatusNoContent {
			t.Errorf("the reset gave %d", status)
		}
		expect(in, in.key(), `"approve"`)
	})
}

// watch returns a function that waits for the next event of a monitor stream.
func (in *instance) watch(id, lastEventID string) (next func() (*event.Decision, bool)) {
	in.t.Helper()
	req, err := http.NewRequestWithContext(in.t.Context(), http.MethodGet, in.url+"/bookings/"+id+"/monitor", nil)
	in.must(err)
	req.Header.Set("X-Api-Key", in.key())
	req.Header.Set("Last-Event-ID", lastEventID)
	resp, err := (&http.Client{Timeout: patience}).Do(req) //nolint:bodyclose // closed with the test's context
	in.must(err)
	if kind := resp.Header.Get("Content-Type"); kind != "text/event-stream" {
		in.t.Fatalf("the monitor answered %s, as %s", resp.Status, kind)
	}
	lines := bufio.NewScanner(resp.Body)
	return func() (*event.Decision, bool) {
		for lines.Scan() {
			if data, ok := strings.CutPrefix(lines.Text(), "data: "); ok {
				return parseLines[event.Decision](in.stack, data)[0], true
			}
		}
		in.must(lines.Err())
		return nil, false
	}
}

func TestMonitorStreamsABookingsDecisionsAsTheyHappen(t *testing.T) {
	onBothStacks(t, func(t *testing.T, s *stack) {
		in := s.serve()
		if status, _ := in.call(http.MethodGet, "/bookings/C/monitor", "", ""); status != http.StatusUnauthorized {
			t.Errorf("the monitor without a key gave %d", status)
		}
		expect := func(next func() (*event.Decision, bool), revision int64) {
			t.Helper()
			if d, ok := next(); !ok || d.ReservationID != "C" || d.Revision != revision {
				t.Fatalf("got %+v, want revision %d of C", d, revision)
			}
		}
		early := in.watch("C", "")
		for i, id := range []string{"C", "B", "A"} {
			s.produce(s.reservation(booking(id, "ada@example.com", march(9-i))))
			expect(early, int64(i+1))
		}
		expect(in.watch("C", ""), 3)
		expect(in.watch("C", "1"), 2)
		in.stop()
		if d, open := early(); open {
			t.Errorf("the stream went on with %+v", d)
		}
	})
}
