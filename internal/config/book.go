package config

import (
	"fmt"
	"slices"

	"latchkey/internal/rules"
)

// The names of the rules that every config has, unless it defines its own by the same name.
const (
	BlockListRule = "block-list"
	AllowListRule = "allow-list"
)

func (s *settings) book(rates Rates) (*rules.Book, error) {
	defs := rules.Definitions{Counters: s.Counters, Features: s.Features, Rules: slices.Clone(s.Rules)}
	for _, standard := range []rules.RuleDefinition{
		{Name: BlockListRule, When: "blacklist_count > 0", Outcome: "flag", Reason: "on the block list"},
		{Name: AllowListRule, When: "allowlist_count > 0 && blacklist_count == 0", Outcome: "approve", Reason: "on the allow list"},
	} {
		if !slices.ContainsFunc(defs.Rules, func(r rules.RuleDefinition) bool { return r.Name == standard.Name }) {
			defs.Rules = append(defs.Rules, standard)
		}
	}
	return rules.Compile(defs, rules.Locale{Convert: rates.Convert, Rates: fmt.Sprint(rates.Base, rates.own), PhoneRegion: s.PhoneRegion})
}
