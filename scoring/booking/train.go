package booking

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
)

const (
	minExamples = 40
	minOfEach   = 10
	// One booking in this many is held out.
	heldOutShare = 4
	// priorBookings is how many labelled bookings a default counts for.
	priorBookings = 10
	// priorBackground is the chance of fraud without a flag, before any labels.
	priorBackground = 0.01
)

// ErrTooFew is the cause when the examples cannot both fit and test weights.
var ErrTooFew = errors.New("too few labelled bookings")

// Example is a booking whose outcome is known.
type Example struct {
	Signals Signals
	Fraud   bool
}

// Train fits weights to three quarters of the examples, and compares them with
// the current ones on the rest. It returns the weights to use from now on: the
// fitted ones if [Report.Kept], else current. The same examples in the same
// order give the same result. Every error wraps [ErrTooFew].
//
// The fit starts from the defaults and not from current, so that sending the
// same bookings twice does not count them twice.
func Train(examples []Example, lists Lists, current *Weights) (*Weights, *Report, error) {
	var frauds, honest []flagSet
	for i := range examples {
		if flags := raised(&examples[i].Signals, lists); examples[i].Fraud {
			frauds = append(frauds, flags)
		} else {
			honest = append(honest, flags)
		}
	}
	if len(examples) < minExamples || min(len(frauds), len(honest)) < minOfEach {
		return nil, nil, fmt.Errorf("%w: training needs %d, with at least %d fraudulent and %d not; got %d, with %d fraudulent",
			ErrTooFew, minExamples, minOfEach, minOfEach, len(examples), len(frauds))
	}
	fraudsToFit, fraudsToTest := split(frauds)
	honestToFit, honestToTest := split(honest)
	training, heldOut := tally(fraudsToFit, honestToFit), tally(fraudsToTest, honestToTest)

	fitted := fit(training)
	report := compare(current, fitted, training, heldOut)
	if !report.Kept {
		return current, report, nil
	}
	return fitted, report, nil
}

// split shuffles, as files come sorted by date or by kind of fraud.
func split(bookings []flagSet) (training, heldOut []flagSet) {
	rand.New(rand.NewPCG(1, 1)).Shuffle(len(bookings), func(i, j int) {
		bookings[i], bookings[j] = bookings[j], bookings[i]
	})
	n := (len(bookings) + heldOutShare/2) / heldOutShare
	return bookings[n:], bookings[:n]
}

// group counts the bookings that raised one set of flags, which no weights can
// tell apart.
type group struct {
	flags flagSet
	Counts
}

// sample is in order of flags, so that sums over it always round alike.
type sample []group

func tally(frauds, honest []flagSet) sample {
	counts := map[flagSet]Counts{}
	for _, flags := range frauds {
		counts[flags] = counts[flags].plus(Counts{Bookings: 1, Frauds: 1})
	}
	for _, flags := range honest {
		counts[flags] = counts[flags].plus(Counts{Bookings: 1})
	}
	var s sample
	for _, flags := range slices.Sorted(maps.Keys(counts)) {
		s = append(s, group{flags, counts[flags]})
	}
	return s
}

func (s sample) count(where func(flagSet) bool) Counts {
	var sum Counts
	for _, g := range s {
		if where(g.flags) {
			sum = sum.plus(g.Counts)
		}
	}
	return sum
}

func (s sample) total() Counts { return s.count(func(flagSet) bool { return true }) }

func (s sample) with(rule int) Counts { return s.count(func(f flagSet) bool { return f.has(rule) }) }

// background is the chance of fraud that no flag explains. The score leaves it
// out, but without it the fit would credit it to whichever flags are common,
// and one fraud without a flag would make the log loss infinite.
func (s sample) background() float64 {
	unflagged := s.count(func(f flagSet) bool { return f == 0 })
	return (float64(unflagged.Frauds) + priorBookings*priorBackground) / float64(unflagged.Bookings+priorBookings)
}

func withBackground(chance, background float64) float64 { return 1 - (1-chance)*(1-background) }

// fit maximises the noisy-OR's likelihood times a beta prior about each
// default, by expectation-maximisation: each fraud is shared among its flags,
// and a flag's weight becomes its share over the times that it was raised. The
// objective is concave in −log(1 − w), so there is one optimum, and no step
// size to tune.
func fit(training sample) *Weights {
	const (
		maxRounds = 2000
		settled   = 1e-8
	)
	defaults, background := DefaultWeights(), training.background()
	var times [len(rules)]float64
	for i := range times {
		times[i] = float64(training.with(i).Bookings)
	}
	w := *defaults
	for range maxRounds {
		var share [len(rules)]float64
		for _, g := range training {
			perWeight := float64(g.Frauds) / withBackground(w.chance(g.flags), background)
			for i := range share {
				if g.flags.has(i) {
					share[i] += perWeight * w.byRule[i]
				}
			}
		}
		moved := 0.0
		for i := range share {
			next := (share[i] + priorBookings*defaults.byRule[i]) / (times[i] + priorBookings)
			moved = max(moved, math.Abs(next-w.byRule[i]))
			w.byRule[i] = next
		}
		if moved < settled {
			break
		}
	}
	for i, weight := range w.byRule {
		w.byRule[i] = min(max(rounded(weight), 0.0001), 0.9999)
	}
	return newWeights(w.byRule)
}

// rounded keeps four decimals, which also hides the last bits in which
// processors differ.
func rounded(x float64) float64 { return math.Round(x*1e4) / 1e4 }
