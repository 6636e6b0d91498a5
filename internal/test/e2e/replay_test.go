package e2e

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/twmb/franz-go/pkg/sr"

	"latchkey/event"
	"latchkey/internal/test/testenv"
)

// says runs a command, and expects a status and some texts among its messages.
func (s *stack) says(status int, command string, texts ...string) {
	s.t.Helper()
	_, messages := s.run(status, strings.Fields(command)...)
	for _, text := range texts {
		if !strings.Contains(messages, text) {
			s.t.Fatalf("latchkey %s does not say %q:\n%s", command, text, messages)
		}
	}
}

func (s *stack) saved(text string) string {
	path := filepath.Join(s.t.TempDir(), "file")
	s.must(os.WriteFile(path, []byte(text), 0o600))
	return path
}

func (s *stack) printedLetters() string {
	s.awaitLag(0)
	return string(bytes.Join(s.committed(s.topics.DeadLetters), []byte("\n")))
}

func TestLetterIsReplayedOnceItsSchemaIsRegistered(t *testing.T) {
	onBothStacks(t, func(t *testing.T, s *stack) {
		fake, _ := s.withRegistry()
		in := s.serve()
		replay := "replay --brokers " + s.broker
		undated := s.reservation(append([]byte{0, 0, 0, 0, 77}, stay("A", "ada@example.com", "")...))
		undated.Timestamp = time.Now().Add(-time.Hour).Truncate(time.Millisecond)
		s.produce(undated, s.reservation([]byte("garbage")))
		letters := s.printedLetters()
		s.says(2, replay, "offset 0: unknown schema: the registry has no id 77", "offset 1: unknown encoding", "no letter could be used")

		fake.SeedSchema("pms-value", 1, 77, sr.Schema{Schema: "{}", Type: sr.TypeJSON})
		s.says(1, replay+" --dry-run", "Would replay 1 letter.")
		s.finds("warning dead letters: 2 letters waiting")
		s.says(1, replay, "Replayed 1 letter.", "1 letter refused")
		s.says(1, replay, "Replayed 0 letters.", "Skipped 1 letter")
		// With another id it has no receipt, as after a crash between the two writes.
		s.says(1, replay+" "+s.saved(strings.ReplaceAll(letters, `"id":"`, `"id":"x`)), "Replayed 1 letter.")

		// A rebuild can read the original too.
		s.awaitLag(0)
		in.stop()
		s.serve("--redis-prefix", s.name+"-new").operator().book("B", "ada@example.com")
		if d := s.decisions(); len(d) != 2 || len(s.own("A")) != 1 {
			t.Errorf("%d decisions, want one for each booking", len(d))
		}
		for _, d := range s.decisions() {
			if d.ReservationID == "A" && !d.EventTime.Equal(undated.Timestamp) || d.ReservationID == "B" && d.Features["prior_res_same_email_30d"] != 1 {
				t.Errorf("%s was decided as of %v, with %v", d.ReservationID, d.EventTime, d.Features)
			}
		}
		s.says(0, replay+" --dismiss", "Dismissed 1 letter.")
		s.finds("ok dead letters: none waiting")
	})
}

func TestLettersAreMendedAsTheManualShows(t *testing.T) {
	t.Parallel()
	s := embeddedStack(t)
	s.serve()
	replay := "replay --brokers " + s.broker + " "
	s.produce(s.reservation(bytes.Replace(booking("A", "ada@example.com", march(1)), []byte("450"), []byte("-450"), 1)),
		s.reservation(bytes.Repeat([]byte("x"), event.MaxSize+1)))
	letters := s.printedLetters()
	s.says(2, replay+s.saved(letters), "line 1: reservations, partition 0, offset 0: total_price", "line 2: reservations, partition 0, offset 1: the letter is truncated")

	manual, err := os.ReadFile(filepath.Join(testenv.Root(t), "docs", "operate", "operations.md"))
	s.must(err)
	program := regexp.MustCompile(`jq -c '([^']*mended[^']*)'`).FindSubmatch(manual)[1]
	mended, err := exec.CommandContext(t.Context(), testenv.Program(t, "jq"), string(program), s.saved(letters)).Output()
	s.must(err)
	change := func(from, to string) string { return s.saved(strings.Replace(string(mended), from, to, 1)) }
	for _, topic := range []string{s.topics.Decisions, s.topics.Settings, "elsewhere"} {
		s.says(2, replay+change(`"reservations"`, `"`+topic+`"`), "its topic is not an input")
	}
	s.says(2, replay+change(`"reservations"`, `"latchkey-reviews"`), "is not taken from a file")
	s.says(2, replay+change(`"timestamp"`, `"dropped"`), "the letter has no timestamp", "created_at and updated_at")
	s.says(2, replay+s.saved(string(booking("B", "ada@example.com", march(1)))), "latchkey import")
	s.says(0, replay+s.saved(""), "Replayed 0 letters.")
	s.says(1, replay+s.saved(string(mended))+" missing", "Replayed 1 letter.", "missing: no such file")
	s.says(0, replay+s.saved(string(mended)), "Replayed 0 letters.")
	s.says(2, replay+change(": 450", ": 451"), "it has been replayed with another value")
	if d := s.decisions(); len(d) != 1 || d[0].Features["price_total"] != 450 || len(s.deadLetters()) != 2 {
		t.Errorf("got the decisions %v", d)
	}
}
