package train

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"

	"latchkey/event"
	"latchkey/internal/offline/evaluate"
)

// Capacity is how many reservations people can review. One field is set.
type Capacity struct{ Share, PerDay float64 }

// UnmarshalText reads a share, as 2% or 0.02, or a number a day, as 50 or 50/day.
func (c *Capacity) UnmarshalText(text []byte) error {
	number, percent := strings.CutSuffix(strings.ToLower(strings.TrimSpace(string(text))), "%")
	number, daily := strings.CutSuffix(number, "/day")
	x, err := strconv.ParseFloat(strings.TrimSpace(number), 64)
	switch {
	case err != nil || !(x >= 1e-6 && x <= 1e9) || percent && (daily || x > 100):
		return fmt.Errorf("must be a share such as 2%% or 0.02, or a number a day such as 50/day, got %.40q", text)
	case percent:
		*c = Capacity{Share: x / 100}
	case x < 1 && !daily:
		*c = Capacity{Share: x}
	default:
		*c = Capacity{PerDay: x}
	}
	return nil
}

// at fills in the other field, for the traffic of the days that a span touches.
func (c Capacity) at(s Span) Capacity {
	const day = 24 * time.Hour
	days := (s.To.Truncate(day).Unix()-s.From.Truncate(day).Unix())/int64(day.Seconds()) + 1
	traffic := float64(s.Reservations) / float64(days)
	if c.PerDay > 0 {
		return Capacity{min(c.PerDay/traffic, 1), c.PerDay}
	}
	return Capacity{c.Share, c.Share * traffic}
}

// queue ranks reservations, which are what people review, by their highest score.
func queue(examples []Example, scores []float64) *evaluate.Ranking {
	places := map[event.Ref]int{}
	var highest []float64
	var fraud []bool
	for i := range examples {
		if at, seen := places[examples[i].Ref]; seen {
			highest[at] = max(highest[at], scores[i])
			continue
		}
		places[examples[i].Ref] = len(highest)
		highest, fraud = append(highest, scores[i]), append(fraud, examples[i].Label.Fraud)
	}
	return evaluate.Rank(highest, fraud)
}

// fill returns the most that a threshold can stop without passing a share of the
// queue. The cut's threshold is a short number, midway to the next score below.
func fill(queue *evaluate.Ranking, share float64) evaluate.Cut {
	room := int(math.Floor(share*float64(queue.Len()) + 1e-9))
	last, below := evaluate.Cut{Threshold: 1}, 0.0
	for cut := range queue.Cuts() {
		if cut.Frauds+cut.Good > room {
			below = cut.Threshold
			break
		}
		last = cut
	}
	for digits := 2; digits <= 17; digits++ {
		short, _ := strconv.ParseFloat(strconv.FormatFloat((below+last.Threshold)/2, 'g', digits, 64), 64)
		if short > below && short <= last.Threshold {
			last.Threshold = short
			break
		}
	}
	return last
}
