package dashboard

import (
	"slices"
	"strings"

	"latchkey/event"
	"latchkey/internal/screening/rules"
	"latchkey/internal/web/console/site"
	"latchkey/internal/web/overview"
	"latchkey/velocity"
)

// LabelOfRule returns the label of the reservations that a rule has matched.
func LabelOfRule(rule *rules.Rule) velocity.Label {
	if rule.Shadow {
		return velocity.Label{Kind: velocity.LabelShadowRule, Name: rule.Name}
	}
	return velocity.Label{Kind: velocity.LabelRule, Name: rule.Name}
}

// VisibleRules returns all to the operator. The config is shared and even a
// rule's name may be another account's, so others get those among their own tags.
func VisibleRules(r *site.Request, labels []velocity.Label) []*rules.Rule {
	matched := map[string]bool{}
	for _, label := range labels {
		if label.Kind == velocity.LabelRule || label.Kind == velocity.LabelShadowRule {
			matched[label.Name] = true
		}
	}
	return slices.DeleteFunc(slices.Clone(r.Config.Book.Rules), func(rule *rules.Rule) bool { return !r.Operator && !matched[rule.Name] })
}

func (p *overviewPage) addRules(r *site.Request) {
	var labels []velocity.Label
	for _, c := range p.Tags {
		labels = append(labels, c.Tag)
	}
	var rows []figureRow
	current := map[velocity.Label]bool{}
	p.Shadowing = r.Config.Challenger != nil
	for _, rule := range VisibleRules(r, labels) {
		label := LabelOfRule(rule)
		row := p.row(rule.Name, p.Of(label.Kind, label.Name))
		if row.Outcome = rule.Outcome; rule.Shadow {
			row.Note, p.Shadowing = "shadow", true
		}
		rows, current[label] = append(rows, row), true
	}
	// A change of config re-screens nothing, so a rule's hits outlast it.
	for _, c := range p.Tags {
		if note, ok := formerRule(c); ok && !current[c.Tag] {
			row := p.row(c.Tag.Name, c)
			row.Note = note
			rows = append(rows, row)
		}
	}
	slices.SortStableFunc(rows, func(a, b figureRow) int { return b.N - a.N })
	p.Rules = foldRows(rows)

	for _, c := range p.Kind(velocity.LabelShadow) {
		if live, shadow, _ := strings.Cut(c.Tag.Name, "/"); c.N > 0 {
			row := p.row("", c)
			row.Outcome, row.To = event.Outcome(live), event.Outcome(shadow)
			p.Shadow = append(p.Shadow, row)
		}
	}
	scaleRows(p.Shadow)
}

func formerRule(c overview.Count) (note string, ok bool) {
	if c.Tag.Kind == velocity.LabelShadowRule {
		return "formerly in shadow", c.N > 0
	}
	return "formerly live", c.N > 0 && c.Tag.Kind == velocity.LabelRule
}
