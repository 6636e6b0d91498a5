package e2e

import (
	"bytes"
	"fmt"
	"os/exec"
	"strings"
	"testing"

	"latchkey/event"
	"latchkey/internal/test/testenv"
)

func (s *stack) peer(stdin, program string, args ...string) string {
	s.t.Helper()
	var stderr bytes.Buffer
	cmd := exec.CommandContext(s.t.Context(), program, args...)
	cmd.Stdin, cmd.Stderr = strings.NewReader(stdin), &stderr
	out, err := cmd.Output()
	if err != nil {
		s.t.Fatalf("%s: %v\n%s", program, err, &stderr)
	}
	return string(out)
}

func TestKcatProducesJSONAndGetsDecisions(t *testing.T) {
	onBothStacks(t, func(t *testing.T, s *stack) {
		kcat := testenv.Program(t, "kcat")
		s.serve("--decision-format", "json")
		s.peer(strings.ReplaceAll(string(booking("A", "ada@example.com", march(1))), "\n", ""), kcat, "-P", "-b", s.broker, "-t", s.topics.Reservations)
		s.awaitLag(0)
		var declines string
		for i := range 4 {
			declines += fmt.Sprintf(`{"reservation_id": "A", "event_source": "Stripe", "event_id": "e%d", "event_type": "charge", `+
				`"event_status": "failure", "card_fingerprint": "card-%[1]d"}`+"\n", i)
		}
		s.peer(declines, kcat, "-P", "-z", "gzip", "-b", s.broker, "-t", s.topics.Payments)
		s.decisions()

		out := s.peer("", kcat, "-C", "-e", "-q", "-f", "%k %s\n", "-b", s.broker, "-t", s.topics.Decisions)
		decisions := parseLines[event.Decision](s, strings.ReplaceAll(out, "default/A ", ""))
		if len(decisions) != 5 || decisions[0].Outcome != event.Approve || decisions[4].Outcome != event.Flag ||
			!strings.Contains(fmt.Sprint(decisions[4].Reasons), "4 declined payments") {
			t.Errorf("kcat read:\n%s", out)
		}
	})
}

func TestPythonProducesAvroAndReadsAvroDecisions(t *testing.T) {
	for name, want := range map[string]int{"single-object": 1, "registry": 4} {
		t.Run(name, func(t *testing.T) {
			onBothStacks(t, func(t *testing.T, s *stack) {
				python := testenv.Python(t)
				args := []string{"testdata/avro_peer.py", binary.Path(t), s.broker, s.topics.Reservations, s.topics.Decisions}
				if name == "registry" {
					fake, _ := s.withRegistry()
					args = append(args, fake.URL())
				}
				s.serve()
				decisions := parseLines[event.Decision](s, s.peer("", python, args...))
				if len(decisions) != want {
					t.Fatalf("Python read %d decisions, want %d; dead letters: %+v", len(decisions), want, s.deadLetters())
				}
				for _, d := range decisions {
					day := d.EventTime.Day()
					if f := d.Features; d.ReservationID != fmt.Sprint("PY-", day) || f["price_total"] != 450.5 || f["nights"] != 3 ||
						f["lead_time_days"] != float64(32-day) || f["prior_res_same_email_30d"] != float64(day-1) {
						t.Errorf("Python read %+v", d)
					}
				}
			})
		})
	}
}
