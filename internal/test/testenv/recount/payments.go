package recount

import (
	"slices"
	"strings"
	"time"

	"latchkey/event"
)

func attribute(p *event.Payment, name string) string {
	text, _ := p.Attributes[name].Value().(string)
	return text
}

// amended returns each payment event as its latest amendment has it.
func amended(payments []*event.Payment) (current []*event.Payment) {
	for _, p := range payments {
		if attribute(p, "amends") != "" {
			continue
		}
		latest := *p
		for _, a := range payments {
			if a.EventType == p.EventType && attribute(a, "amends") == p.EventID && attribute(a, "amends_status") == p.EventStatus && a.Timestamp.After(latest.Timestamp) {
				latest = *a
			}
		}
		latest.EventID, latest.EventStatus = p.EventID, p.EventStatus
		current = append(current, &latest)
	}
	return current
}

// withoutReleases leaves out each charge's first refund that only released its hold.
func withoutReleases(payments []*event.Payment) []*event.Payment {
	succeeded := func(kind, id string) *event.Payment {
		for _, p := range payments {
			if p.EventType == kind && p.EventID == id && p.EventStatus == "success" {
				return p
			}
		}
		return nil
	}
	released := map[string]bool{}
	return slices.DeleteFunc(slices.Clone(payments), func(p *event.Payment) bool {
		charge := attribute(p, "refund_of")
		if charge == "" || p.EventStatus != "success" || released[charge] {
			return false
		}
		if capture := succeeded("charge", charge); capture == nil {
			released[charge] = succeeded("authorization", charge) != nil
		} else {
			released[charge] = capture.Attributes["released_amount"] == event.Attr(p.Amount) && p.Timestamp.Sub(capture.Timestamp) <= time.Hour
		}
		return released[charge]
	})
}

func codesOf(p *event.Payment) []string {
	return append(strings.Fields(attribute(p, "other_codes")), strings.ToLower(p.ProcessorStatusCode))
}
