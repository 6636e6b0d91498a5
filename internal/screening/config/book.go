package config

import (
	"fmt"
	"slices"
	"strings"

	"latchkey/internal/screening/rules"
)

// The names of the rules that a config has unless it defines its own by the same name.
const (
	BlockListRule = "block-list"
	AllowListRule = "allow-list"
	// WatchlistRule is there only if a watchlist is screened.
	WatchlistRule = "watchlist"
)

func (s *settings) book(rates Rates) (*rules.Book, error) {
	defs := rules.Definitions{Counters: s.Counters, Features: s.Features, Rules: slices.Clone(s.Rules)}
	standards := []rules.RuleDefinition{
		{Name: BlockListRule, When: "blacklist_count > 0", Outcome: "flag", Reason: "on the block list"},
		{Name: AllowListRule, When: "allowlist_count > 0 && blacklist_count == 0", Outcome: "approve", Reason: "on the allow list"},
	}
	if slices.ContainsFunc(s.Watchlists, watchlistSettings.isScreened) {
		standards = append(standards, rules.RuleDefinition{
			Name: WatchlistRule, When: "watchlist_matches > 0", Outcome: "review", Reason: "the guest's name is like one on a watchlist",
		})
	}
	for _, standard := range standards {
		if i := slices.IndexFunc(defs.Rules, func(r rules.RuleDefinition) bool { return r.Name == standard.Name }); i < 0 {
			defs.Rules = append(defs.Rules, standard)
		} else if strings.EqualFold(defs.Rules[i].Mode, "shadow") {
			return nil, faultf(fmt.Sprintf("rules[%d].name", i), "%s would replace the live rule of that name; give a rule in shadow another", standard.Name)
		}
	}
	return rules.Compile(defs, rules.Locale{Convert: rates.Convert, Rates: fmt.Sprint(rates.Base, rates.own), PhoneRegion: s.PhoneRegion})
}
