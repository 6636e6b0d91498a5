package backtest

import (
	_ "embed" // for the template
	"fmt"
	"html/template"
	"io"

	"latchkey/internal/format/report"
)

//go:embed page.html
var pageTemplate string

// listedOnPage is how many changes the page shows.
const listedOnPage = 100

type page struct {
	Heading, Summary string
	Sources          []source
	Warnings         []string
	Cards            []card
	Effects, Details []table
	Plots            []plot
}

type source struct{ Name, Text string }

// card is one headline figure of the config. Class says whether its Change from against is for the better.
type card struct{ Name, Figure, Note, Change, Class string }

// WriteHTML writes the report as one page, which needs no script and loads nothing.
func (r *Report) WriteHTML(w io.Writer) error {
	t, err := template.New("page").Parse(pageTemplate)
	if err != nil {
		return err
	}
	p := page{
		Heading: r.heading(), Summary: r.summary(), Warnings: r.Warnings,
		Cards: r.cards(), Effects: r.effects(), Details: r.details(listedOnPage), Plots: r.plots(),
	}
	for _, s := range r.sides() {
		p.Sources = append(p.Sources, source{s.flag, s.source()})
	}
	return t.Execute(w, p)
}

func (r *Report) cards() []card {
	if r.Examples == 0 {
		return nil
	}
	headline := func(name string, of func(*Figures) Sum, whole Sum, moreIsBetter bool) card {
		own := of(r.Config)
		c := card{Name: name, Figure: report.Number(own.Count), Note: fmt.Sprintf("%s · %s %s", percent(own.Count, whole.Count), money(own.Money), r.Currency)}
		if r.Against == nil {
			return c
		}
		gain, against := own.Count-of(r.Against).Count, r.sides()[0].name
		switch {
		case gain == 0:
			c.Change, c.Class = "as many as under "+against, "same"
			return c
		case gain > 0:
			c.Change = report.Number(gain) + " more than under " + against
		default:
			c.Change = report.Number(-gain) + " fewer than under " + against
		}
		if c.Class = "worse"; (gain > 0) == moreIsBetter {
			c.Class = "better"
		}
		return c
	}
	return []card{
		headline("Fraud caught", func(f *Figures) Sum { return f.Caught }, r.Fraud, true),
		headline("Fraud missed", func(f *Figures) Sum { return f.Missed }, r.Fraud, false),
		headline("Good guests stopped", func(f *Figures) Sum { return f.Stopped }, r.Good, false),
	}
}
