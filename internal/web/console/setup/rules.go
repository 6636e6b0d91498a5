package setup

import (
	"net/url"
	"strings"
	"time"

	"latchkey/event"
	"latchkey/internal/format/report"
	"latchkey/internal/screening"
	"latchkey/internal/screening/rules"
	"latchkey/internal/web/console/dashboard"
	"latchkey/internal/web/console/site"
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

// ShowRules answers GET /console/settings/rules.
func ShowRules(r *site.Request) error {
	cfg := r.Config
	page := rulesPage{Operator: r.Operator, Version: cfg.Version, Thresholds: site.ThresholdsInWords(cfg.Thresholds)}
	visible := cfg.Book.Rules
	if r.Operator {
		page.Counters, page.Features = cfg.Book.Outline()
	} else {
		state, err := r.Reservations.State(r.Ctx)
		if err != nil {
			return err
		}
		labels, err := state.Labels(r.Ctx, r.Account.ID)
		if err != nil {
			return err
		}
		visible = dashboard.VisibleRules(r, labels)
	}
	for _, rule := range visible {
		row := ruleRow{Name: rule.Name, Outcome: rule.Outcome, Shadow: rule.Shadow, Path: site.Root + "/reservations?tag=" + url.QueryEscape(dashboard.LabelOfRule(rule).String())}
		if r.Operator {
			row.When, row.Reason = rule.When, strings.TrimPrefix(rule.Reason, "matched the rule "+rule.Name)
		}
		page.Rules = append(page.Rules, row)
	}
	versions := map[string]string{
		strfraud.Name: cfg.Model.Version(), booking.Name: r.Weights.Of(r.Account.ID).Version(),
		cardknn.Name: r.Screener.Policy().Cards.Version(), fraudshield.Name: cfg.Shield.Version(),
	}
	if cfg.Challenger != nil {
		versions[screening.Challenger] = cfg.Challenger.Version()
	}
	for _, model := range site.ModelTitles() {
		if name, title := model[0], model[1]; versions[name] != "" {
			page.Models = append(page.Models, modelRow{title, name, versions[name], cfg.MaxOutcome[name]})
		}
	}
	return r.Show("settings-rules", page)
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
