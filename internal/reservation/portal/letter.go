package portal

import (
	"cmp"
	_ "embed" // for the letter
	"fmt"
	"html/template"
	"strings"
	"time"

	"latchkey/event"
	"latchkey/velocity"
)

//go:embed letter.html
var letterHTML string

var letterTemplate = template.Must(template.New("").Parse(letterHTML))

// Letter is an invitation in words, with all that another system needs to deliver it.
type Letter struct {
	ID               string      `json:"id"`
	Type             string      `json:"type"`
	ReservationID    string      `json:"reservation_id"`
	UserID           string      `json:"user_id"`
	ConfirmationCode string      `json:"confirmation_code"`
	Source           string      `json:"source"`
	Guest            event.Guest `json:"guest"`
	Subject          string      `json:"subject"`
	Text             string      `json:"text"`
	HTML             string      `json:"html"`
	URL              string      `json:"guest_portal_url"`
	ExpiresAt        time.Time   `json:"expires_at"`
	CreatedAt        time.Time   `json:"created_at"`
}

// Letter needs a record that has a reservation.
func (p *Portal) Letter(record *velocity.Record, invitation *event.GuestStep) Letter {
	if p.opts.PublicURL == "" {
		p.warned.Do(func() {
			p.opts.Logger.Warn("links in invitations start with the listening address, which guests may not reach; set --public-url", "address", p.opts.ListenURL)
		})
	}
	r := record.Reservation
	l := Letter{
		ID: invitation.EventID, Type: "invitation", ReservationID: r.ID, UserID: r.AccountID, ConfirmationCode: r.ConfirmationCode,
		Source: r.Source, Guest: r.Guest, URL: p.link(p.Origin(), r), ExpiresAt: p.closes(r).UTC(), CreatedAt: invitation.Timestamp,
	}
	host, stay := p.hostOf(r), "your stay"
	if host.Place != "" {
		stay += " at " + host.Place
	}
	const day = "Monday 2 January 2006"
	words := struct{ Subject, Greeting, Ask, URL, Care, Host string }{
		Subject: "Check in online for " + stay, Greeting: strings.TrimSpace("Hello "+GivenName(r.Guest)) + ",", URL: l.URL,
		Ask: fmt.Sprintf("Before %s, from %s to %s, please check in online. It takes a few minutes, and is easiest on your phone.",
			stay, r.CheckInDate.Day().Format(day), r.CheckOutDate.Day().Format(day)),
		Care: "The link is for booking " + r.ConfirmationCode + " alone, so please keep it to yourself. It will never ask for a payment.",
		Host: cmp.Or(host.Name, "Your host"),
	}
	var html strings.Builder
	_ = letterTemplate.Execute(&html, words) // It only prints strings.
	l.Subject, l.HTML = words.Subject, html.String()
	l.Text = strings.Join([]string{words.Greeting, words.Ask, l.URL, words.Care, words.Host}, "\n\n") + "\n"
	return l
}

// GivenName returns one word to greet a guest by, or "". Whoever books can write
// anything as a name, so what could be a web address is left out.
func GivenName(g event.Guest) string {
	words := strings.Fields(cmp.Or(g.FirstName, g.FullName))
	if len(words) == 0 || len(words[0]) > 60 || strings.ContainsAny(words[0], "./:@") {
		return ""
	}
	return words[0]
}
