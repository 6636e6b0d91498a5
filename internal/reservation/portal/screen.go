package portal

import (
	"maps"
	"slices"
	"strings"

	"latchkey/internal/infra/inputerror"
)

// Screen is one page of the portal, by its name in the API.
type Screen string

// The screens that are offered.
const (
	AboutYou       Screen = "AboutYou"
	GuestList      Screen = "GuestList"
	PurposeOfStay  Screen = "PurposeOfStay"
	HouseRules     Screen = "HouseRules"
	IDVerification Screen = "IDVerification"
	IDCollection   Screen = "IDCollection"
)

// Offered lists the screens in the order in which a guest meets them.
func Offered() []Screen {
	return []Screen{AboutYou, GuestList, PurposeOfStay, HouseRules, IDVerification, IDCollection}
}

// IsID reports whether the screen asks for a document.
func (s Screen) IsID() bool { return s == IDVerification || s == IDCollection }

// notOffered holds the other screens of the reference, each with what Latchkey has in its place.
func notOffered() map[Screen]string {
	const watchlists = "list the files under watchlists in the config, which screens every booking's guest"
	return map[Screen]string{
		"AuthorityReporting": "", "BuildingScreen": "", "CreditCheck": "", "Coronavirus": "", "CustomScreen": "",
		"FileUpload": "", "LongTerm": "", "TimeInfoEdit": "",
		"UsageAgreement":          "put its text in house_rules and enable HouseRules, which records what was accepted",
		"SecurityDeposit":         "take it with your processor, and report it as a payment event with attributes.purpose set to security_deposit",
		"BackgroundCheck":         "POST /background-check/submit runs one on the config's watchlists",
		"SanctionsSearchAddon":    watchlists,
		"SexOffendersAddon":       watchlists,
		"SocialVerificationAddon": "POST /lookup/social looks a guest up",
		"AdverseMediaSearchAddon": "POST /adverse-media starts a report",
		"FraudDetectionAddon":     "every reservation is screened for fraud without it",
	}
}

// The states of a screen.
const (
	enabled  = "enabled"
	disabled = "disabled"
)

// States says of every screen of the reference whether it is enabled or disabled.
type States map[Screen]string

// StatesOf enables the given screens.
func StatesOf(on []Screen) States {
	states := States{}
	for _, s := range slices.AppendSeq(Offered(), maps.Keys(notOffered())) {
		if states[s] = disabled; slices.Contains(on, s) {
			states[s] = enabled
		}
	}
	return states
}

// enabled returns those that are, in order. A screen that is left out is not.
func (states States) enabled(check *inputerror.Check, field string) []Screen {
	var on []Screen
	for _, s := range slices.Sorted(maps.Keys(states)) {
		instead, isKnown := notOffered()[s]
		isOffered, state := slices.Contains(Offered(), s), strings.ToLower(states[s])
		check.That(isKnown || isOffered, field, "%.40q is no screen; those offered are %v", s, Offered())
		// An enabled screen must be answered, so that is what required means.
		check.That(state == enabled || state == "required" || state == disabled, field+"."+string(s), "must be enabled or disabled, got %.40q", states[s])
		if state == disabled {
			continue
		} else if instead != "" {
			instead = "; " + instead
		}
		check.That(isOffered, field+"."+string(s), "Latchkey does not offer this screen, so it stays disabled%s", instead)
		on = append(on, s)
	}
	return slices.DeleteFunc(Offered(), func(s Screen) bool { return !slices.Contains(on, s) })
}
