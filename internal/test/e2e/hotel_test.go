package e2e

import (
	"compress/gzip"
	"encoding/csv"
	"os"
	"strconv"
	"strings"
	"testing"

	"latchkey/event"
	"latchkey/internal/test/testenv"
	"latchkey/internal/test/testenv/recount"
	"latchkey/scoring"
)

const hotelRefusal = "row 14971: total_price: must not be negative"

func TestScoreDecidesTheHotelBookings(t *testing.T) {
	if testing.Short() {
		t.Skip("119,390 rows")
	}
	s := &stack{t: t}
	out, messages := s.run(1, "score", testenv.Data(t, "hotel/reservations.csv.gz"))
	if strings.Count(messages, ": row ") != 1 || !strings.Contains(messages, hotelRefusal) {
		t.Errorf("score said:\n%s", messages)
	}
	s.checkHotel(parseLines[event.Decision](s, out), 1000)
}

func TestHotelBookingsGoThroughRealKafkaAndRedis(t *testing.T) {
	file := testenv.Data(t, "hotel/reservations.csv.gz")
	s := realStack(t)
	s.serve()
	if _, messages := s.run(1, "import", file); !strings.Contains(messages, hotelRefusal) {
		t.Errorf("import said:\n%s", messages)
	}
	s.awaitLag(0)
	out, _ := s.run(0, "tail", "--from-start", "--idle-exit", "3s")
	s.checkHotel(parseLines[event.Decision](s, out), 100)
}

// checkHotel compares with the published counters, for each booking that has at
// most so many priors.
func (s *stack) checkHotel(decisions []*event.Decision, mostPriors float64) {
	t := s.t
	t.Helper()
	f, err := os.Open(testenv.Data(t, "hotel/expected.csv.gz"))
	s.must(err)
	defer f.Close()
	text, err := gzip.NewReader(f)
	s.must(err)
	rows, err := csv.NewReader(text).ReadAll()
	s.must(err)

	latest, tiers, outcomes := recount.Latest(decisions), map[event.Tier]int{}, map[event.Outcome]int{}
	if len(latest) != 119_389 || len(rows) != 1+119_389 {
		t.Fatalf("%d bookings were decided, and %d expected", len(latest), len(rows)-1)
	}
	for _, row := range rows[1:] {
		d := latest[event.Ref{Account: event.DefaultAccount, Reservation: row[0]}]
		tiers[d.RiskTier]++
		outcomes[d.Outcome]++
		got, want := scoring.VectorOf(d.Features), scoring.VectorOf(d.Features)
		for i, name := range rows[0][1:] {
			feature, _ := scoring.Named(name)
			want[feature], err = strconv.ParseFloat(row[1+i], 64)
			s.must(err)
		}
		if got != want && want[scoring.PriorSameEmail90d] <= mostPriors {
			t.Fatalf("%s has %v, want %v", row[0], d.Features, want.Map())
		}
	}
	if tiers[event.TierAutoApprove] < len(latest)*95/100 || tiers[event.TierFlag] > len(latest)/100 || outcomes[event.Approve] < len(latest)*90/100 {
		t.Errorf("these are ordinary guests, and their tiers are %v and their outcomes %v", tiers, outcomes)
	}
}
