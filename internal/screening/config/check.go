package config

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/nyaruka/phonenumbers"

	"latchkey/event"
)

// check puts codes in capitals, and returns the first key that is wrong.
func (s *settings) check() (key, fault string) {
	s.Currency, s.PhoneRegion = strings.ToUpper(s.Currency), strings.ToUpper(s.PhoneRegion)
	for _, code := range slices.Sorted(maps.Keys(s.Rates)) {
		rate := s.Rates[code]
		if len(code) != 3 {
			return "rates." + code, "must be a currency code of 3 letters"
		} else if !(rate > 0) || math.IsInf(rate, 0) || rate > 1e9 {
			return "rates." + code, fmt.Sprintf("must be a number above 0, up to 1e9, got %v", rate)
		}
		delete(s.Rates, code)
		s.Rates[strings.ToUpper(code)] = rate
	}
	limits := s.limits()
	for _, model := range slices.Sorted(maps.Keys(limits)) {
		limit := limits[model]
		*limit = event.Outcome(strings.ToLower(string(*limit)))
		if !slices.Contains([]event.Outcome{event.Approve, event.Review, event.Flag, event.Decline}, *limit) {
			return "models." + model + ".max_outcome", fmt.Sprintf("must be approve, review, flag or decline, got %.20q", *limit)
		}
	}
	for i, country := range s.Lists.RiskyCountries {
		if s.Lists.RiskyCountries[i] = strings.ToUpper(country); len(country) != 2 {
			return fmt.Sprintf("lists.risky_countries[%d]", i), fmt.Sprintf("must be a country code of 2 letters, got %.20q", country)
		}
	}
	switch challenger := s.Models.Challenger; {
	case perDollar[s.Currency] == 0 && (len(s.Currency) != 3 || s.Rates["USD"] == 0):
		return "currency", fmt.Sprintf("must be an ISO 4217 code, got %.20q; for one without a built-in rate, give USD under rates", s.Currency)
	case !phonenumbers.GetSupportedRegions()[s.PhoneRegion]:
		return "phone_region", fmt.Sprintf("must be a country code such as US or PT, got %.20q", s.PhoneRegion)
	case challenger.File == "" && challenger.Thresholds != thresholds{}:
		return "models.challenger.file", "is required"
	}
	if key, fault = s.Thresholds.check("thresholds"); fault != "" {
		return key, fault
	}
	return s.challengerThresholds().check("models.challenger.thresholds")
}

func (t thresholds) check(parent string) (key, fault string) {
	switch {
	case !(t.Review > 0 && t.Review <= 1):
		return parent + ".review", fmt.Sprintf("must be above 0 and at most 1, got %v", t.Review)
	case !(t.Flag >= t.Review && t.Flag <= 1):
		return parent + ".flag", fmt.Sprintf("must be from the review threshold, %v, to 1, and is %v; give both", t.Review, t.Flag)
	}
	return "", ""
}
