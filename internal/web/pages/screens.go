package pages

import (
	"cmp"
	"crypto/sha256"
	"fmt"
	"net/url"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"latchkey/event"
	"latchkey/internal/infra/mailer"
	"latchkey/internal/reservation/portal"
	"latchkey/internal/screening"
)

const (
	maxName   = 200
	maxGuests = 50
	// shownGuests is the most rows that the list starts with.
	shownGuests = 12
)

var phonePattern = regexp.MustCompile(`^\+?[ ().-]*(\d[ ()./-]*){7,15}$`)

func bookedName(r *request) string {
	g := r.File.Reservation.Guest
	return screening.GuestName(g)
}

func fillAbout(r *request) url.Values {
	a, g := r.Answer(portal.AboutYou), r.File.Reservation.Guest
	return url.Values{"name": {cmp.Or(a.FullName, bookedName(r))}, "email": {cmp.Or(a.Email, g.Email)}, "phone": {cmp.Or(a.Phone, g.Phone)}, "address": {a.Address}}
}

func readAbout(_ *request, e *entries) (any, event.PortalAnswer) {
	name := e.take(field{Name: "name", Label: "Full name", Type: "text", Autocomplete: "name", Max: maxName}, "Enter your full name")
	e.require(name, hasLetter(name.Value), "Enter your name in letters")
	email := e.take(field{Name: "email", Label: "Email", Type: "email", Autocomplete: "email", Max: 254}, "Enter your email address")
	_, domain, _ := strings.Cut(email.Value, "@")
	e.require(email, mailer.IsAddress(email.Value) && strings.Contains(domain, "."), "Enter an email address like name@example.com")
	phone := e.take(field{Name: "phone", Label: "Mobile number", Hint: "Include the country code", Type: "tel", Autocomplete: "tel", Max: 40}, "Enter your mobile number")
	e.require(phone, phonePattern.MatchString(phone.Value), "Enter a number like +44 7700 900123")
	address := e.take(field{Name: "address", Label: "Home address", Type: "text", Autocomplete: "on", Max: 300, Optional: true}, "")
	return []*field{name, email, phone, address}, event.PortalAnswer{FullName: name.Value, Email: email.Value, Phone: phone.Value, Address: address.Value}
}

func fillGuests(r *request) url.Values {
	guests, rows := r.Answer(portal.GuestList).Guests, min(r.File.Reservation.NumberOfGuests, shownGuests)
	if guests == nil {
		guests = []event.ListedGuest{{FullName: cmp.Or(r.Answer(portal.AboutYou).FullName, bookedName(r))}}
	}
	values := url.Values{"rows": {strconv.Itoa(max(rows, len(guests)))}}
	for i, g := range guests {
		if values.Set(fmt.Sprint("guest", i+1), g.FullName); g.Minor {
			values.Set(fmt.Sprint("guest", i+1, "-minor"), "on")
		}
	}
	return values
}

type guestsPage struct {
	Rows   []guestRow
	MayAdd bool
}

type guestRow struct {
	Field *field
	Minor bool
}

// readGuests passes over the rows that are left empty, but for the first.
func readGuests(_ *request, e *entries) (any, event.PortalAnswer) {
	rows, _ := strconv.Atoi(e.Get("rows")) // Anything else is one row.
	if rows = min(max(rows, 1), maxGuests); e.Has("more") {
		rows = min(rows+1, maxGuests)
	}
	var answer event.PortalAnswer
	body := guestsPage{MayAdd: rows < maxGuests}
	for n := 1; n <= rows; n++ {
		minor := e.Has(fmt.Sprint("guest", n, "-minor"))
		f := e.take(field{Name: fmt.Sprint("guest", n), Label: fmt.Sprint("Guest ", n), Type: "text", Autocomplete: "off", Max: maxName, Optional: n > 1 && !minor}, "Enter this guest’s full name")
		e.require(f, f.Value == "" || hasLetter(f.Value), "Enter the name in letters")
		f.Focus, f.Optional = f.Focus || n == rows && e.Has("more"), n > 1
		if body.Rows = append(body.Rows, guestRow{f, minor}); f.Value != "" {
			answer.Guests = append(answer.Guests, event.ListedGuest{FullName: f.Value, Minor: minor})
		}
	}
	return body, answer
}

func fillPurpose(r *request) url.Values {
	a := r.Answer(portal.PurposeOfStay)
	return url.Values{"purpose": {a.Purpose}, "note": {a.PurposeNote}}
}

type purposePage struct {
	Choices       []portal.Purpose
	Purpose, Note *field
}

func readPurpose(_ *request, e *entries) (any, event.PortalAnswer) {
	const choose = "Choose the closest reason"
	purpose := e.take(field{Name: "purpose", Max: 40}, choose)
	e.require(purpose, slices.ContainsFunc(portal.Purposes(), func(p portal.Purpose) bool { return p.Code == purpose.Value }), choose)
	note := e.take(field{Name: "note", Label: "Tell your host a little more", Max: 1000, Optional: purpose.Value != portal.OtherPurpose}, "Say in a few words what brings you")
	return purposePage{portal.Purposes(), purpose, note}, event.PortalAnswer{Purpose: purpose.Value, PurposeNote: note.Value}
}

func editionOf(text string) string { return fmt.Sprintf("%.12x", sha256.Sum256([]byte(text))) }

func fillRules(r *request) url.Values {
	if r.Answer(portal.HouseRules).HouseRules == r.HouseRules {
		return url.Values{"accept": {editionOf(r.HouseRules)}}
	}
	return nil
}

type rulesPage struct {
	Text, Edition string
	Accept        *field
}

// readRules has the box name the text that was shown, so nobody accepts rules that they have not seen.
func readRules(r *request, e *entries) (any, event.PortalAnswer) {
	body := rulesPage{r.HouseRules, editionOf(r.HouseRules), e.take(field{Name: "accept", Max: 100}, "Tick the box to accept the house rules")}
	e.require(body.Accept, body.Accept.Value == body.Edition, "Your host has just updated the rules. Please read them and accept again")
	return body, event.PortalAnswer{HouseRules: r.HouseRules}
}
