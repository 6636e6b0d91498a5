package pages

import (
	"context"
	"fmt"
	"net/http"
	"net/url"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"latchkey/event"
	"latchkey/internal/reservation/portal"
)

const maxFormSize = 64 << 10

// form is one screen.
type form struct {
	slug, title string
	// fill returns the values to show at first.
	fill func(*request) url.Values
	// read returns the page's body and the answer that some values give, and notes their faults.
	read func(*request, *entries) (any, event.PortalAnswer)
}

func formOf(s portal.Screen) form {
	switch s {
	case portal.AboutYou:
		return form{"about", "About you", fillAbout, readAbout}
	case portal.GuestList:
		return form{"guests", "Who’s staying", fillGuests, readGuests}
	case portal.PurposeOfStay:
		return form{"purpose", "Your trip", fillPurpose, readPurpose}
	case portal.HouseRules:
		return form{"rules", "House rules", fillRules, readRules}
	}
	return form{slug: "id", title: "Your ID"}
}

func show(r *request) error {
	if r.screen.IsID() {
		return showDocument(r, r.URL.Query().Get("type"), "")
	}
	f := formOf(r.screen)
	body, _ := f.read(r, &entries{Values: f.fill(r)})
	return r.renderScreen(body, false)
}

func submit(r *request) error {
	if r.screen.IsID() {
		return submitDocument(r)
	}
	r.Body = http.MaxBytesReader(r.w, r.Body, maxFormSize)
	if r.ParseForm() != nil {
		n := notice{"That couldn’t be saved", "It was too long, or didn’t arrive whole. Please go back and try again."}
		r.site.render(r.w, http.StatusBadRequest, "notice", page{Title: n.Title, Body: n})
		return nil //nolint:nilerr // the page says it
	}
	// A button that only adds to the form saves nothing, and finds no fault.
	e := &entries{Values: r.PostForm, checked: !r.PostForm.Has("more")}
	body, answer := formOf(r.screen).read(r, e)
	if e.faulty || !e.checked {
		return r.renderScreen(body, e.faulty)
	}
	return r.answer(answer)
}

func (r *request) answer(answer event.PortalAnswer) error {
	if err := r.within(func(ctx context.Context) error { return r.portal.Answer(ctx, r.File.Ref, r.screen, answer) }); err != nil {
		return err
	}
	return r.onward()
}

// entries are a form's values. Only those that are checked can have faults.
type entries struct {
	url.Values
	checked, faulty bool
}

// field is one control, with what was typed in it.
type field struct {
	Name, Label, Hint  string
	Type, Autocomplete string
	Max                int
	Optional           bool
	Value, Error       string
	// Focus is set on the first fault, so that a phone scrolls to it.
	Focus bool
}

// take fills in a field's value, on one line, and refuses a missing one with the text given.
func (e *entries) take(f field, missing string) *field {
	isGap := func(r rune) bool { return unicode.IsSpace(r) || unicode.IsControl(r) }
	f.Value = strings.Join(strings.FieldsFunc(norm.NFC.String(strings.ToValidUTF8(e.Get(f.Name), "\uFFFD")), isGap), " ")
	e.require(&f, f.Value != "" || f.Optional, missing)
	e.require(&f, utf8.RuneCountInString(f.Value) <= f.Max, fmt.Sprintf("Use at most %d characters", f.Max))
	return &f
}

// require keeps a field's first fault.
func (e *entries) require(f *field, ok bool, fault string) {
	if e.checked && !ok && f.Error == "" {
		f.Error, f.Focus, e.faulty = fault, !e.faulty, true
	}
}

func hasLetter(text string) bool { return strings.ContainsFunc(text, unicode.IsLetter) }
