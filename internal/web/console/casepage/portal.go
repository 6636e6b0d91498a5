package casepage

import (
	"regexp"
	"strings"

	"latchkey/event"
	"latchkey/internal/format/report"
	"latchkey/internal/reservation/portal"
	"latchkey/internal/web/console/site"
	"latchkey/velocity"
)

// casePortal is what the guest has said of themselves, apart from what the booking says.
type casePortal struct {
	Facts []caseFact
	// HouseRules is the text that they accepted.
	HouseRules string
	Answered   bool
}

// portalPanel returns nil for a reservation that has nothing to do with the portal.
// It leaves out the link, with which a reviewer could answer for the guest.
func portalPanel(r *site.Request, record *velocity.Record) *casePortal {
	d := r.Portal.Details(record, "")
	if d.Status == portal.StatusDisabled && d.LastStep == nil {
		return nil
	}
	text := func(stated *string) string {
		if stated == nil {
			return ""
		}
		return *stated
	}
	shown, accepted, invitation, purpose := &casePortal{Answered: d.LastStep != nil}, "", "", ""
	if rules := d.HouseRules; rules != nil {
		shown.HouseRules, accepted = rules.Text, "Accepted "+rules.AcceptedAt.UTC().Format(site.MomentLayout)
	}
	for _, m := range r.Portal.Messages(record) {
		invitation = joinStated(" · ", site.CodeInWords(m.Status), text(m.Channel), text(m.Error))
	}
	for _, p := range portal.Purposes() {
		if p.Code == text(d.Purpose) {
			purpose = joinStated(" · ", p.Label, text(d.PurposeNote))
		}
	}
	var party []string
	for _, g := range d.Guests {
		if g.Minor {
			g.FullName += " (under 18)"
		}
		party = append(party, g.FullName)
	}
	shown.Facts = statedFacts([]caseFact{
		{"Status", joinStated(" · ", site.CodeInWords(d.Status), strings.ReplaceAll(text(d.Waiver), "_", " "))},
		{"Invitation", invitation},
		{"Name", text(d.FullName)},
		{"E-mail", text(d.Email)},
		{"Phone", text(d.Phone)},
		{"Address", text(d.Address)},
		{report.Count(len(party), "guest"), strings.Join(party, ", ")},
		{"Purpose", purpose},
		{"House rules", accepted},
	})
	return shown
}

// wordStart finds the words of a screen's name, such as IDVerification or HouseRules.
var wordStart = regexp.MustCompile(`(.)([A-Z][a-z])`)

func portalStepTitle(s *event.PortalStep) (title, detail string) {
	screen := site.CodeInWords(wordStart.ReplaceAllString(s.Screen, "${1} ${2}"))
	screen = strings.Replace(screen, "Id ", "ID ", 1)
	switch {
	case s.Completed:
		return "Guest finished the portal", screen
	case s.Screen != "":
		return "Guest answered a screen", screen
	case s.Waiver != "":
		return "No longer waits for the portal", site.CodeInWords(s.Waiver)
	case s.Invitation != nil:
		return "Invitation to the portal", joinStated(" · ", s.Invitation.Channel, s.Invitation.Problem)
	case s.Delivery != nil && s.Delivery.Problem != "":
		return "Invitation failed", s.Delivery.Problem
	case s.Delivery != nil:
		return "Invitation sent", ""
	}
	return "Waits for the portal again", ""
}
