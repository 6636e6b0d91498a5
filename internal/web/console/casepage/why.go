package casepage

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"latchkey/event"
	"latchkey/internal/screening"
	"latchkey/internal/screening/rules"
	"latchkey/internal/web/console/site"
	"latchkey/internal/web/console/timeline"
	"latchkey/scoring"
	"latchkey/scoring/cardknn"
	"latchkey/scoring/fraudshield"
	"latchkey/scoring/strfraud"
	"latchkey/velocity"
)

// caseWhy explains the current decision.
type caseWhy struct {
	Steps []string
	// Probability, Review and Flag are places along the gauge.
	Probability, Review, Flag string
	// Tone colours the gauge, and Alarm the reasons.
	Tone, Alarm        event.Outcome
	Thresholds         string
	Rules, ShadowRules []rules.Rule
	Scales             []caseScale
	Models             []caseModel
	Features           []caseFeature
}

// caseScale is one model's reasons. Their bars say nothing against another's.
type caseScale struct {
	Model, Unit string
	Reasons     []caseReason
}

type caseReason struct{ Text, Weight, Width string }

type caseModel struct {
	event.ModelScore
	Name, Title, Width string
	// Limit says why its outcome may not count in full.
	Limit string
}

type caseFeature struct{ Name, Value, Meaning string }

// svgShare spells a share of a drawing's width.
func svgShare(share float64) string { return fmt.Sprintf("%.1f%%", 100*min(max(share, 0), 1)) }

func whyPanel(r *site.Request, record *velocity.Record) caseWhy {
	d := record.Current()
	if d == nil {
		return caseWhy{}
	}
	t := r.Config.Thresholds
	why := caseWhy{
		Steps: r.Presenter.Summary(record).TopRecommendations, Thresholds: site.ThresholdsInWords(t),
		Probability: svgShare(d.FraudProbability), Review: svgShare(t.Review), Flag: svgShare(t.Flag),
		Tone: d.Models[strfraud.Name].Outcome, Alarm: event.Flag,
	}
	if d.Automatic().Compare(event.Flag) < 0 {
		why.Alarm = event.Review
	}
	for _, reason := range d.Reasons {
		if reason.Source == screening.RuleSource {
			why.Rules = append(why.Rules, ruleOf(r, d, reason.Code, reason.Text))
		}
	}
	for _, name := range d.ShadowRules {
		why.ShadowRules = append(why.ShadowRules, ruleOf(r, d, name, ""))
	}
	for _, named := range site.ModelTitles() {
		if verdict, ran := lastVerdict(record, named[0]); ran {
			why.Models = append(why.Models, caseModel{verdict, named[0], named[1], svgShare(verdict.Score), limitOf(r, named[0], verdict)})
		}
		if scale := scaleOf(d, named[0], named[1]); len(scale.Reasons) > 0 {
			why.Scales = append(why.Scales, scale)
		}
	}
	names := slices.Concat(slices.Collect(maps.Keys(d.Features)), d.Missing)
	slices.Sort(names)
	for _, name := range names {
		shown := caseFeature{name, timeline.Feature(d, name), "From the config."}
		if f, builtIn := scoring.Named(name); builtIn {
			shown.Meaning = site.Sentence(f.Reason(d.Features[name], r.Config.Rates.Base))
		}
		why.Features = append(why.Features, shown)
	}
	return why
}

// lastVerdict looks back for a card model's, since a later decision carries on only its objections.
func lastVerdict(record *velocity.Record, model string) (event.ModelScore, bool) {
	for _, d := range slices.Backward(record.Decisions) {
		if verdict, ran := d.Models[model]; ran || model != cardknn.Name && model != fraudshield.Name {
			return verdict, ran
		}
	}
	return event.ModelScore{}, false
}

// ruleOf adds a rule's condition and outcome only if the config is the one that decided.
func ruleOf(r *site.Request, d *event.Decision, name, reason string) rules.Rule {
	for _, rule := range r.Config.Book.Rules {
		if rule.Name == name && d.ConfigVersion == r.Config.Version {
			return rules.Rule{Name: name, Reason: cmp.Or(reason, rule.Reason), When: rule.When, Outcome: rule.Outcome}
		}
	}
	return rules.Rule{Name: name, Reason: reason}
}

func limitOf(r *site.Request, model string, verdict event.ModelScore) string {
	switch most := r.Config.MaxOutcome[model]; {
	case model == screening.Challenger:
		return "in shadow"
	case most == event.Approve:
		return "only advises"
	case verdict.Outcome.Compare(most) > 0:
		return "held to " + string(most)
	}
	return ""
}

func scaleOf(d *event.Decision, model, title string) caseScale {
	reasons := slices.DeleteFunc(slices.Clone(d.Reasons), func(r event.Reason) bool { return r.Source != model })
	scale, full := caseScale{Model: title, Unit: "chance of fraud"}, 1.0
	spell := site.Percent
	if model == strfraud.Name {
		// Log-odds have no top. A full bar is at least 3, so that slight reasons look slight.
		scale.Unit, full = "added log-odds", 3
		spell = func(weight float64) string { return fmt.Sprintf("+%.2f", weight) }
	}
	for _, r := range reasons {
		full = max(full, r.Weight)
	}
	for _, r := range reasons {
		scale.Reasons = append(scale.Reasons, caseReason{r.Text, spell(r.Weight), svgShare(r.Weight / full)})
	}
	return scale
}
