package booking

import (
	"math"
	"strings"
)

// Report says how training went.
type Report struct {
	// Kept is set when the fitted weights have the lower held-out log loss.
	Kept bool `json:"kept"`
	// Summary says so in words, and names each measure that got worse.
	Summary string `json:"summary"`
	// Version is that of the weights to use from now on.
	Version  string `json:"version"`
	Training Counts `json:"training"`
	HeldOut  Counts `json:"heldOut"`
	// Before measures the current weights and After the fitted ones, kept or
	// not, on the held-out bookings.
	Before Quality    `json:"before"`
	After  Quality    `json:"after"`
	Flags  []FlagStat `json:"flags"`
}

// Counts count bookings, and the frauds among them.
type Counts struct {
	Bookings int `json:"bookings"`
	Frauds   int `json:"frauds"`
}

func (c Counts) plus(d Counts) Counts { return Counts{c.Bookings + d.Bookings, c.Frauds + d.Frauds} }

func (c Counts) honest() float64 { return float64(c.Bookings - c.Frauds) }

// Quality measures one set of weights.
type Quality struct {
	// LogLoss is in nats a booking, and takes the chance of fraud to be the
	// unrounded score on top of the training bookings' rate without a flag.
	LogLoss float64 `json:"logLoss"`
	// ROCAUC is the chance that a fraud outscores an honest booking.
	ROCAUC float64 `json:"rocAuc"`
	// Stopped counts the bookings that score review or worse. Precision is
	// the share of them that are frauds, or 0 if there are none, and Recall
	// their share of all frauds.
	Stopped   Counts  `json:"stopped"`
	Precision float64 `json:"precision"`
	Recall    float64 `json:"recall"`
}

// FlagStat gives one flag's current and fitted weights, and counts the
// training bookings that raised it.
type FlagStat struct {
	Type   string  `json:"type"`
	Raised Counts  `json:"raised"`
	Before float64 `json:"before"`
	After  float64 `json:"after"`
}

// compare decides by log loss, which every held-out booking informs. Precision
// and recall hang on the few near the threshold, and trade against each other.
func compare(current, fitted *Weights, training, heldOut sample) *Report {
	background := training.background()
	r := &Report{
		Version:  current.Version(),
		Training: training.total(),
		HeldOut:  heldOut.total(),
		Before:   measure(current, heldOut, background),
		After:    measure(fitted, heldOut, background),
	}
	if r.Kept = r.After.LogLoss < r.Before.LogLoss; r.Kept {
		r.Version = fitted.Version()
	}
	r.Summary = r.summary()
	for i := range rules {
		r.Flags = append(r.Flags, FlagStat{rules[i].name, training.with(i), current.byRule[i], fitted.byRule[i]})
	}
	return r
}

func (r *Report) summary() string {
	text := "The fitted weights did not lower the held-out log loss, so the current ones stay."
	if r.Kept {
		text = "The fitted weights lowered the held-out log loss, and replace the current ones."
	}
	var worse []string
	for _, m := range []struct {
		name string
		gain float64
	}{
		{"log loss", r.Before.LogLoss - r.After.LogLoss},
		{"ROC AUC", r.After.ROCAUC - r.Before.ROCAUC},
		{"precision", r.After.Precision - r.Before.Precision},
		{"recall", r.After.Recall - r.Before.Recall},
	} {
		if m.gain < 0 {
			worse = append(worse, m.name)
		}
	}
	if worse != nil {
		text += " They are worse in: " + strings.Join(worse, ", ") + "."
	}
	return text
}

// measure needs a sample with both frauds and honest bookings.
func measure(w *Weights, heldOut sample, background float64) Quality {
	// Many heavy flags can round a chance up to 1, whose loss is infinite.
	const surest = 1 - 1e-15
	var (
		q       Quality
		byScore [101]Counts
		loss    float64
	)
	for _, g := range heldOut {
		chance := w.chance(g.flags)
		byScore[score(chance)] = byScore[score(chance)].plus(g.Counts)
		p := min(withBackground(chance, background), surest)
		loss -= float64(g.Frauds)*math.Log(p) + g.honest()*math.Log1p(-p)
	}
	var total Counts
	var wins float64
	for score, tied := range byScore {
		wins += float64(tied.Frauds) * (total.honest() + tied.honest()/2)
		total = total.plus(tied)
		if score >= reviewFrom {
			q.Stopped = q.Stopped.plus(tied)
		}
	}
	q.LogLoss = rounded(loss / float64(total.Bookings))
	q.ROCAUC = rounded(wins / (float64(total.Frauds) * total.honest()))
	q.Precision = rounded(float64(q.Stopped.Frauds) / float64(max(q.Stopped.Bookings, 1)))
	q.Recall = rounded(float64(q.Stopped.Frauds) / float64(total.Frauds))
	return q
}
