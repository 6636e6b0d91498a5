package backtest

import (
	"fmt"
	"math"
	"strings"

	"latchkey/internal/format/report"
	"latchkey/internal/offline/evaluate"
)

// The plotting area, in the units of a view box that is 360 by 300.
const left, right, top, bottom = 56.0, 340.0, 16.0, 254.0

// plot is a figure of the page. A class names a colour in the page's style.
type plot struct {
	Title, Note    string
	XName, YName   string
	XTicks, YTicks []tick
	Shapes         []shape
	Labels         []label
	Legend         []label
}

type tick struct {
	At   float64
	Text string
}

// shape is an SVG path. Its Tip shows under the pointer.
type shape struct{ Class, Path, Tip string }

type label struct {
	Class, Text string
	X, Y        float64
}

// scale takes a share to its place on an axis, from 0 to 1.
type scale func(float64) float64

func linear(v float64) float64 { return v }

func logarithmic(v float64) float64 { return max(1+math.Log10(v)/decades, 0) }

func (s scale) x(v float64) float64 { return math.Round(10*(left+s(v)*(right-left))) / 10 }

func (s scale) y(v float64) float64 { return math.Round(10*(bottom-s(v)*(bottom-top))) / 10 }

func ticks(place func(float64) float64, values ...float64) (all []tick) {
	for _, v := range values {
		all = append(all, tick{place(v), fmt.Sprintf("%.3g%%", 100*v)})
	}
	return all
}

func decadeTicks(place func(float64) float64) []tick {
	return ticks(place, 0.0001, 0.001, 0.01, 0.1, 1)
}

func (p *plot) draw(class, tip, format string, args ...any) {
	p.Shapes = append(p.Shapes, shape{class, fmt.Sprintf(format, args...), tip})
}

func (p *plot) dot(class, tip string, x, y float64) {
	p.draw(class, tip, "M%g %gm-3.5 0a3.5 3.5 0 1 0 7 0a3.5 3.5 0 1 0-7 0", x, y)
}

// series is a model, and how it is drawn.
type series struct {
	Model
	label
}

// plots draws each model once, though both sides may use it.
func (r *Report) plots() []plot {
	if r.Examples == 0 {
		return nil
	}
	var models []series
	for _, m := range r.Config.Models {
		models = append(models, series{m, label{Class: fmt.Sprint("s", len(models)), Text: r.modelName(r.own(), m)}})
	}
	if r.Against != nil {
		if m, own := r.Against.Models[0], r.Config.Models[0]; m.Version != own.Version || *m.LogLoss != *own.LogLoss {
			models = append(models, series{m, label{Class: "s2", Text: r.modelName(r.sides()[0], m)}})
		} else {
			models[0].Text = own.Name + ", on both sides"
		}
	}
	if r.Fraud.Count == 0 {
		return []plot{r.scores(models[0])}
	}
	return []plot{r.precisionRecall(models), calibration(models), r.scores(models[0])}
}

func (r *Report) precisionRecall(models []series) plot {
	s := scale(linear)
	p := plot{
		Title: "Precision and recall", Note: "What each threshold would give. The dashed line is chance.",
		XName: "recall: share of fraud caught", YName: "precision: fraud among those stopped",
		XTicks: ticks(s.x, 0, 0.25, 0.5, 0.75, 1), YTicks: ticks(s.y, 0, 0.25, 0.5, 0.75, 1),
	}
	p.draw("guide", "", "M%g %gH%g", left, s.y(float64(r.Fraud.Count)/float64(r.Examples)), right)
	for _, m := range models {
		// Steps, so that the area under the line is the average precision.
		var path strings.Builder
		for _, point := range m.Curve {
			fmt.Fprintf(&path, "V%gH%g", s.y(point.Precision), s.x(point.Recall))
		}
		p.draw("line "+m.Class, m.Text+": average precision "+decimal(m.AveragePrecision), "M%g %g%s", left, s.y(m.Curve[0].Precision), &path)
		p.Legend = append(p.Legend, m.label)
	}
	if e := r.Config.Effect; e.Precision != nil {
		p.dot("dot ink", fmt.Sprintf("precision %s, recall %s", share(e.Precision), share(e.Recall)), s.x(*e.Recall), s.y(*e.Precision))
		p.Legend = append(p.Legend, label{Class: "ink", Text: r.own().name + ", rules and all"})
	}
	return p
}

func calibration(models []series) plot {
	s := scale(logarithmic)
	p := plot{
		Title: "Calibration", Note: "On the dashed line, a score is a true probability. Bars are 95% intervals, and a hollow dot has no fraud.",
		XName: "mean score", YName: "share that was fraud", XTicks: decadeTicks(s.x), YTicks: decadeTicks(s.y),
	}
	p.draw("guide", "", "M%g %gL%g %g", left, bottom, right, top)
	for _, m := range models {
		for _, bin := range m.Calibration {
			if bin.Examples == 0 {
				continue
			}
			x, class := s.x(bin.MeanScore), "dot "
			if bin.Frauds == 0 {
				class = "dot hollow "
			}
			low, high := wilson(bin)
			p.draw("whisker "+m.Class, "", "M%g %gV%g", x, s.y(low), s.y(high))
			p.dot(class+m.Class, fmt.Sprintf("mean score %s: %s of %s were fraud", share(&bin.MeanScore), report.Number(bin.Frauds), report.Number(bin.Examples)),
				x, s.y(float64(bin.Frauds)/float64(bin.Examples)))
		}
		p.Legend = append(p.Legend, m.label)
	}
	return p
}

// wilson returns the 95% score interval of a bin's share of fraud.
func wilson(bin evaluate.Bin) (low, high float64) {
	const z = 1.96
	k, n := float64(bin.Frauds), float64(bin.Examples)
	middle, reach := (k+z*z/2)/(n+z*z), z*math.Sqrt(k*(n-k)/n+z*z/4)/(n+z*z)
	return max(middle-reach, 0), min(middle+reach, 1)
}

func (r *Report) scores(m series) plot {
	shareOf := func(n int, all Sum) float64 { return float64(n) / float64(max(all.Count, 1)) }
	most := 0.0
	for _, bin := range m.Scores {
		most = max(most, shareOf(bin.Frauds, r.Fraud), shareOf(bin.Examples-bin.Frauds, r.Good))
	}
	most = math.Ceil(most*5) / 5
	across, up := scale(logarithmic), scale(func(v float64) float64 { return v / most })
	p := plot{
		Title: "Scores", Note: "Where the live model of " + r.own().name + " puts each kind. The dashed lines are its thresholds.",
		XName: "score", YName: "share of each kind", XTicks: decadeTicks(across.x), YTicks: ticks(up.y, 0, most/4, most/2, 3*most/4, most),
		Legend: []label{{Class: "good", Text: "good"}, {Class: "fraud", Text: "fraud"}},
	}
	const half = (right - left) / scoreBins / 2
	bar := func(class string, x float64, bin evaluate.Bin, n int, all Sum) {
		if n > 0 {
			tip := fmt.Sprintf("%s %s from %s to %s", report.Number(n), class, share(&bin.From), share(&bin.To))
			p.draw("bar "+class, tip, "M%.1f %gV%gh%.1fV%gz", x, bottom, min(up.y(shareOf(n, all)), bottom-1), half-1, bottom)
		}
	}
	for _, bin := range m.Scores {
		bar("good", across.x(bin.From)+1, bin, bin.Examples-bin.Frauds, r.Good)
		bar("fraud", across.x(bin.From)+half, bin, bin.Frauds, r.Fraud)
	}
	for _, t := range []label{{"end", "review", across.x(m.Review), top - 4}, {"start", "flag", across.x(m.Flag), top - 4}} {
		p.draw("guide", "", "M%g %gV%g", t.X, top, bottom)
		p.Labels = append(p.Labels, t)
	}
	return p
}
