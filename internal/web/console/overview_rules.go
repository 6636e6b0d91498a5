package console

import (
	"slices"
	"strings"

	"latchkey/event"
	"latchkey/internal/screening"
	"latchkey/internal/screening/rules"
	"latchkey/internal/web/overview"
)

func tagOfRule(rule *rules.Rule) screening.Tag {
	if rule.Shadow {
		return screening.Tag{Kind: screening.TagShadowRule, Name: rule.Name}
	}
	return screening.Tag{Kind: screening.TagRule, Name: rule.Name}
}

// visibleRules returns all to the operator. The config is shared and even a
// rule's name may be another account's, so others get those among their own tags.
func (r *request) visibleRules(tags []screening.Tag) []*rules.Rule {
	matched := map[string]bool{}
	for _, tag := range tags {
		if tag.Kind == screening.TagRule || tag.Kind == screening.TagShadowRule {
			matched[tag.Name] = true
		}
	}
	return slices.DeleteFunc(slices.Clone(r.config.Book.Rules), func(rule *rules.Rule) bool { return !r.operator && !matched[rule.Name] })
}

func (p *overviewPage) addRules(r *request) {
	var tags []screening.Tag
	for _, c := range p.Tags {
		tags = append(tags, c.Tag)
	}
	var rows []figureRow
	current := map[screening.Tag]bool{}
	p.Shadowing = r.config.Challenger != nil
	for _, rule := range r.visibleRules(tags) {
		tag := tagOfRule(rule)
		row := p.row(rule.Name, p.Of(tag.Kind, tag.Name))
		if row.Outcome = rule.Outcome; rule.Shadow {
			row.Note, p.Shadowing = "shadow", true
		}
		rows, current[tag] = append(rows, row), true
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

	for _, c := range p.Kind(screening.TagShadow) {
		if live, shadow, _ := strings.Cut(c.Tag.Name, "/"); c.N > 0 {
			row := p.row("", c)
			row.Outcome, row.To = event.Outcome(live), event.Outcome(shadow)
			p.Shadow = append(p.Shadow, row)
		}
	}
	scaleRows(p.Shadow)
}

func formerRule(c overview.Count) (note string, ok bool) {
	if c.Tag.Kind == screening.TagShadowRule {
		return "formerly in shadow", c.N > 0
	}
	return "formerly live", c.N > 0 && c.Tag.Kind == screening.TagRule
}
