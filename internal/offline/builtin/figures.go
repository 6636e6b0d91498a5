package builtin

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"latchkey/event"
	"latchkey/internal/offline/simulate"
	"latchkey/scoring"
	"latchkey/scoring/strfraud"
)

const (
	heldOutSeed         = 1000
	heldOutReservations = 20_000
)

// Figures says how a model does on simulated traffic that it was not trained on.
type Figures struct {
	// ByStory, Honest and Fraud take each reservation's last decision before
	// any dispute or chargeback of its own, which would give the answer away.
	ByStory       map[simulate.Story]Tally
	Honest, Fraud Tally
	// AUC is the chance that a fraud scores above an honest reservation.
	AUC float64
}

// Tally counts reservations by their tier at the default thresholds.
type Tally struct{ Approved, Reviewed, Flagged int }

// Total returns the number of reservations.
func (t Tally) Total() int { return t.Approved + t.Reviewed + t.Flagged }

func (t Tally) plus(probability float64) Tally {
	switch scoring.DefaultThresholds().Tier(probability) {
	case event.TierFlag:
		t.Flagged++
	case event.TierReview:
		t.Reviewed++
	default:
		t.Approved++
	}
	return t
}

// Measure scores the held-out traffic.
func Measure(ctx context.Context, model *strfraud.Model) (Figures, error) {
	histories, err := screen(ctx, simulate.Generate(simulate.Options{Seed: heldOutSeed, Reservations: heldOutReservations}))
	if err != nil {
		return Figures{}, err
	}
	figures := Figures{ByStory: map[simulate.Story]Tally{}}
	var honest, fraud []float64
	for _, h := range histories {
		p := model.Probability(h.beforeHindsight())
		figures.ByStory[h.story] = figures.ByStory[h.story].plus(p)
		if h.story.Fraud() {
			figures.Fraud, fraud = figures.Fraud.plus(p), append(fraud, p)
		} else {
			figures.Honest, honest = figures.Honest.plus(p), append(honest, p)
		}
	}
	figures.AUC = auc(honest, fraud)
	return figures, nil
}

func (h history) beforeHindsight() *scoring.Vector {
	last := &h.decisions[0]
	for i := range h.decisions {
		v := &h.decisions[i]
		if v[scoring.HasDispute] > 0 || v[scoring.HasChargeback] > 0 {
			break
		}
		last = v
	}
	return last
}

// auc counts a tie as half.
func auc(negatives, positives []float64) float64 {
	slices.Sort(negatives)
	halves := 0
	for _, p := range positives {
		below, _ := slices.BinarySearch(negatives, p)
		notAbove, _ := slices.BinarySearchFunc(negatives, p, func(n, p float64) int { return cmp.Or(cmp.Compare(n, p), -1) })
		halves += below + notAbove
	}
	return float64(halves) / float64(2*len(negatives)*len(positives))
}

// WriteMarkdown writes the figures as docs/reference/model.md shows them.
func (f Figures) WriteMarkdown(w io.Writer) error {
	var text strings.Builder
	row := func(name string, t Tally) {
		share := func(n int) float64 { return float64(100*n) / float64(t.Total()) }
		fmt.Fprintf(&text, "| %s | %d | %.1f%% | %.1f%% | %.1f%% |\n",
			name, t.Total(), share(t.Approved), share(t.Reviewed), share(t.Flagged))
	}
	text.WriteString("| simulated story | reservations | `auto_approve` | `review` | `flag` |\n| --- | ---: | ---: | ---: | ---: |\n")
	row("all honest", f.Honest)
	row("all fraud", f.Fraud)
	for _, story := range slices.Sorted(maps.Keys(f.ByStory)) {
		if story.Fraud() {
			row("`"+string(story)+"`", f.ByStory[story])
		}
	}
	fmt.Fprintf(&text, "\nThe area under the ROC curve is %.3f.\n", f.AUC)
	_, err := io.WriteString(w, text.String())
	return err
}
