package builtin_test

import (
	"os"
	"testing"

	"latchkey/event"
	"latchkey/internal/format/eventfile"
	"latchkey/internal/test/testenv"
)

// The file is a check only. Nothing in the simulator or the training is fitted to it.
func TestRealHotelGuestsAreLeftAlone(t *testing.T) {
	if testing.Short() {
		t.Skip("screens 119,389 bookings")
	}
	t.Parallel()
	file, err := os.Open(testenv.Data(t, "hotel/reservations.csv.gz"))
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	var events []event.Event
	for row, err := range eventfile.Read(file, eventfile.Options{}) {
		if err != nil {
			t.Fatal(err)
		}
		if row.Err == nil {
			events = append(events, row.Event)
		}
	}
	decisions, tiers := latest(t, events), map[event.Tier]int{}
	for _, d := range decisions {
		tiers[d.RiskTier]++
	}
	t.Log(tiers)
	if n := len(decisions); n != 119_389 || tiers[event.TierAutoApprove]*100 < n*95 || tiers[event.TierFlag]*100 > n {
		t.Errorf("of %d bookings, want 95%% approved and at most 1%% flagged", n)
	}
}
