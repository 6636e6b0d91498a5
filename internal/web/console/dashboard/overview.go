// Package dashboard is the console's overview: outcomes over time, the rules' figures and the service's health.
package dashboard

import (
	"net/http"
	"net/url"
	"strings"
	"time"

	"latchkey/event"
	"latchkey/internal/infra/webhook"
	"latchkey/internal/reservation/deadletter"
	"latchkey/internal/web/console/site"
	"latchkey/internal/web/overview"
	"latchkey/velocity"
)

const (
	// topRows are shown of the reasons and of the rules, and the rest on request.
	topRows = 8
	// behindAt is a lag of more than a batch or two, which light traffic never has.
	behindAt = 2000
)

type overviewPage struct {
	// Figures is nil while the state cannot be read.
	*overview.Figures
	Periods           []overview.Period
	From, Until       time.Time
	Volume, HeldChart overview.Chart

	Everything, Chargebacks, Marked, Approved, Declined figureRow
	Legend, Shadow                                      []figureRow
	Reasons, Rules                                      foldedRows
	// Shadowing says that the account may know that something runs in shadow.
	Shadowing bool
	Health    healthPanel
}

// figureRow is a count that leads to its reservations.
type figureRow struct {
	Name, Note  string
	Outcome, To event.Outcome
	N           int
	// Share is of the period's reservations, and Width a percentage of the longest bar beside it.
	Share, Width float64
	Path         string
}

type healthPanel struct {
	Stopped, Behind bool
	// Deliveries is nil while their log is being read.
	Deliveries *DeliveryTally
	// The rest belongs to the installation, and is for the operator alone.
	Operator                bool
	Lag                     int
	Trouble, LettersTrouble string
	Letters                 *deadletter.Latest
}

// ShowOverview answers GET /console/overview.
func ShowOverview(r *site.Request) error {
	page := overviewPage{Periods: overview.Periods(), Health: readHealth(r)}
	state, err := r.Reservations.State(r.Ctx)
	if err == nil {
		page.Figures, err = overview.Read(r.Ctx, state, r.Account.ID, r.Query("period"), r.Now, site.QueueDay(r.Now))
	}
	if err != nil {
		// The lag is of most interest when there are no figures.
		if page.Figures, page.Health.Stopped = nil, true; r.Operator {
			page.Health.Trouble = err.Error()
		}
		return r.ShowWithStatus(http.StatusServiceUnavailable, "overview", &page)
	}
	if len(page.Bars) > 0 {
		page.addTotals()
		page.addReasons()
		page.addRules(r)
	}
	return r.Show("overview", &page)
}

func readHealth(r *site.Request) healthPanel {
	lag, trouble := int(r.Lag()), r.Server.Ready()
	h := healthPanel{Stopped: trouble != nil, Behind: lag >= behindAt, Operator: r.Operator}
	if deliveries, err := r.Deliveries.Deliveries(r.Account.ID); err == nil {
		h.Deliveries = TallyDeliveries(deliveries)
	}
	if !r.Operator {
		return h
	}
	if h.Lag = lag; trouble != nil {
		h.Trouble = trouble.Error()
	}
	if h.Letters, trouble = r.DeadLetters.Latest(); trouble != nil {
		h.LettersTrouble = trouble.Error()
	}
	return h
}

// DeliveryTally counts an account's webhook deliveries by their state.
type DeliveryTally struct{ All, Delivered, Pending, Failed, Canceled int }

// TallyDeliveries counts deliveries by their state.
func TallyDeliveries(deliveries []webhook.Delivery) *DeliveryTally {
	by := map[webhook.State]int{}
	for _, d := range deliveries {
		by[d.State]++
	}
	return &DeliveryTally{len(deliveries), by[webhook.Delivered], by[webhook.Pending], by[webhook.Failed], by[webhook.Canceled]}
}

func (p *overviewPage) row(name string, c overview.Count) figureRow {
	query := url.Values{}
	if c.Tag != (velocity.Label{}) {
		query.Set("tag", c.Tag.String())
	}
	if p.Period.Name != "all" {
		query.Set("from", p.From.Format(time.RFC3339))
		query.Set("to", p.Until.Format(time.RFC3339))
	}
	return figureRow{Name: name, N: c.N, Share: float64(c.N) / float64(max(p.All(), 1)), Path: strings.TrimSuffix(site.Root+"/reservations?"+query.Encode(), "?")}
}

// HeldShare is the share of the period's reservations that are not approved.
func (p *overviewPage) HeldShare() float64 { return float64(p.Held()) / float64(max(p.All(), 1)) }

func (p *overviewPage) addTotals() {
	p.From, p.Until = p.Bars[0].From, p.Bars[len(p.Bars)-1].Until
	p.Volume = overview.Draw(p.Bars, event.Approve, event.Review, event.Flag, event.Decline)
	p.HeldChart = overview.Draw(p.Bars, event.Review, event.Flag, event.Decline)
	p.Everything = p.row("", overview.Count{N: p.All()})
	p.Chargebacks = p.row("Had a chargeback", p.Of(velocity.LabelFraud, "chargeback"))
	p.Marked = p.row("Marked as fraud", p.Of(velocity.LabelFraud, "marked"))
	p.Approved = p.row("Approved by a person", p.Of(velocity.LabelVerdict, string(event.Approve)))
	p.Declined = p.row("Declined by a person", p.Of(velocity.LabelVerdict, string(event.Decline)))
	for _, o := range []event.Outcome{event.Review, event.Flag, event.Decline} {
		row := p.row("", p.Of(velocity.LabelOutcome, string(o)))
		row.Outcome = o
		p.Legend = append(p.Legend, row)
	}
}

// Verdicts are what people and banks have said.
func (p *overviewPage) Verdicts() []figureRow {
	return scaleRows([]figureRow{p.Approved, p.Declined, p.Marked, p.Chargebacks})
}

func (p *overviewPage) addReasons() {
	var rows []figureRow
	for _, c := range p.Kind(velocity.LabelReason) {
		if c.N > 0 {
			rows = append(rows, p.row(overview.Reason(c.Tag.Name), c))
		}
	}
	p.Reasons = foldRows(rows)
}

type foldedRows struct{ Top, More []figureRow }

func foldRows(rows []figureRow) foldedRows {
	top := min(len(rows), topRows)
	return foldedRows{scaleRows(rows)[:top], rows[top:]}
}

func scaleRows(rows []figureRow) []figureRow {
	most := 1
	for _, row := range rows {
		most = max(most, row.N)
	}
	for i := range rows {
		rows[i].Width = float64(1000*rows[i].N/most) / 10
	}
	return rows
}
