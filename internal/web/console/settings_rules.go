package console

import (
	"net/url"
	"strings"
	"time"

	"latchkey/event"
	"latchkey/internal/format/report"
	"latchkey/internal/screening"
	"latchkey/internal/screening/rules"
	"latchkey/scoring/booking"
	"latchkey/scoring/cardknn"
	"latchkey/scoring/fraudshield"
	"latchkey/scoring/strfraud"
)

type rulesPage struct {
	Operator   bool
	Version    string
	Thresholds string
	Rules      []ruleRow
	Counters   []rules.CounterOutline
	Features   []rules.FeatureDefinition
	Models     []modelRow
}

// ruleRow has When and Reason only for the operator.
type ruleRow struct {
	Name, When, Reason, Path string
	Outcome                  event.Outcome
	Shadow                   bool
}

type modelRow struct {
	Title, Name, Version string
	// Most is empty for a model in shadow.
	Most event.Outcome
}

func showRules(r *request) error {
	cfg := r.config
	page := rulesPage{Operator: r.operator, Version: cfg.Version, Thresholds: thresholdsInWords(cfg.Thresholds)}
	visible := cfg.Book.Rules
	if r.operator {
		page.Counters, page.Features = cfg.Book.Outline()
	} else {
		state, err := r.Reservations.State(r.ctx)
		if err != nil {
			return err
		}
		labels, err := state.Labels(r.ctx, r.account.ID)
		if err != nil {
			return err
		}
		visible = r.visibleRules(labels)
	}
	for _, rule := range visible {
		row := ruleRow{Name: rule.Name, Outcome: rule.Outcome, Shadow: rule.Shadow, Path: Root + "/reservations?tag=" + url.QueryEscape(tagOfRule(rule).String())}
		if r.operator {
			row.When, row.Reason = rule.When, strings.TrimPrefix(rule.Reason, "matched the rule "+rule.Name)
		}
		page.Rules = append(page.Rules, row)
	}
	versions := map[string]string{
		strfraud.Name: cfg.Model.Version(), booking.Name: r.Weights.Of(r.account.ID).Version(),
		cardknn.Name: r.Screener.Policy().Cards.Version(), fraudshield.Name: cfg.Shield.Version(),
	}
	if cfg.Challenger != nil {
		versions[screening.Challenger] = cfg.Challenger.Version()
	}
	for _, model := range modelTitles() {
		if name, title := model[0], model[1]; versions[name] != "" {
			page.Models = append(page.Models, modelRow{title, name, versions[name], cfg.MaxOutcome[name]})
		}
	}
	return r.render("settings-rules", page)
}

// Span writes a counter's window or delay in its largest whole unit.
func (rulesPage) Span(d time.Duration) string {
	for _, unit := range []struct {
		name   string
		length time.Duration
	}{{"day", 24 * time.Hour}, {"hour", time.Hour}, {"minute", time.Minute}} {
		if d%unit.length == 0 {
			return report.Count(int(d/unit.length), unit.name)
		}
	}
	return d.String()
}
