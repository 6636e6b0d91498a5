package backtest

import (
	"slices"
	"time"

	"latchkey/event"
	"latchkey/internal/offline/evaluate"
	"latchkey/internal/screening"
	"latchkey/internal/screening/config"
)

// Changes is how the config differs from the one that it is run against.
type Changes struct {
	// Matrix is of examples. A decision may change and leave its example's outcome as it was.
	Matrix Matrix `json:"matrix"`
	// Compared counts the decisions that were matched, and Decisions lists those that differ.
	Compared  int      `json:"compared"`
	Decisions []Change `json:"decisions"`
}

// Change is an event that the two configs decide differently.
type Change struct {
	AccountID     string    `json:"account_id"`
	ReservationID string    `json:"reservation_id"`
	EventID       string    `json:"event_id"`
	EventTime     time.Time `json:"event_time"`
	Fraud         bool      `json:"fraud"`
	Against       Answer    `json:"against"`
	Config        Answer    `json:"config"`
}

// Answer is one side's decision, whatever a person has said.
type Answer struct {
	Outcome          event.Outcome  `json:"outcome"`
	FraudProbability float64        `json:"fraud_probability"`
	Reasons          []event.Reason `json:"reasons"`
}

// Matrix counts examples by their outcomes on two sides, which From and To name.
type Matrix struct {
	From  string `json:"from"`
	To    string `json:"to"`
	Cells []Cell `json:"cells"`
}

// Cell is the examples with one pair of outcomes. There is none for no examples.
type Cell struct {
	From   event.Outcome `json:"from"`
	To     event.Outcome `json:"to"`
	Count  int           `json:"count"`
	Frauds int           `json:"frauds"`
}

// grid is a matrix while it is counted.
type grid [4][4]Split

func (g *grid) matrix(from, to string) Matrix {
	m := Matrix{From: from, To: to}
	for i, row := range g {
		for j, cell := range row {
			if cell.count() > 0 {
				m.Cells = append(m.Cells, Cell{severity(i).outcome(), severity(j).outcome(), cell.count(), cell.Fraud.Count})
			}
		}
	}
	return m
}

// changed counts the examples whose outcomes differ.
func (m Matrix) changed() (n int) {
	for _, cell := range m.Cells {
		if cell.From != cell.To {
			n += cell.Count
		}
	}
	return n
}

// comparison matches two passes by each event's place in the history. Revisions
// would not do, as the configs may differ in their re-screens.
type comparison struct {
	against  *trial
	earlier  []remembered
	reasons  map[int64][]event.Reason // of the few decisions that have any
	compared int
	found    []Change
}

type remembered struct {
	probability float64
	outcome     severity
	decided     bool
}

func newComparison(against *config.Config, events int) *comparison {
	return &comparison{against: newTrial(against), earlier: make([]remembered, events), reasons: map[int64][]event.Reason{}}
}

// remember takes the first pass, which is under the config to compare against.
func (c *comparison) remember(d evaluate.Decided) {
	if c.against.add(d); d.Role == evaluate.Rescreen {
		return
	}
	answer := answerOf(d.Decision)
	if c.earlier[d.Offset] = (remembered{answer.FraudProbability, severityOf(answer.Outcome), true}); len(answer.Reasons) > 0 {
		c.reasons[d.Offset] = answer.Reasons
	}
}

// compare takes the second.
func (c *comparison) compare(d evaluate.Decided) {
	if d.Role == evaluate.Rescreen || !c.earlier[d.Offset].decided {
		return
	}
	was, now := c.earlier[d.Offset], d.Decision
	if c.compared++; was.outcome.outcome() != now.Automatic() {
		c.found = append(c.found, Change{
			AccountID: now.AccountID, ReservationID: now.ReservationID, EventID: now.EventID, EventTime: now.EventTime, Fraud: d.Label.Fraud,
			Against: Answer{was.outcome.outcome(), was.probability, c.reasons[d.Offset]}, Config: answerOf(now),
		})
	}
}

func answerOf(d *event.Decision) Answer {
	reasons := slices.DeleteFunc(slices.Clone(d.Reasons), func(r event.Reason) bool { return r.Source == screening.ReviewSource })
	return Answer{d.Automatic(), d.FraudProbability, reasons}
}

func (c *comparison) changes(own *trial, facts *groundTruth) *Changes {
	var g grid
	for i := range own.results {
		g[c.against.results[i].live][own.results[i].live].add(&facts.examples[i])
	}
	return &Changes{g.matrix("against", "config"), c.compared, c.found}
}
