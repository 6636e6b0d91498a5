package timeline

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"

	"latchkey/event"
	"latchkey/internal/screening"
	"latchkey/scoring"
)

// Change is a value before and after. Either may be empty.
type Change struct{ Name, From, To string }

// Fields returns what a reservation event changed of the one that it replaces.
func (e Entry) Fields() []Change {
	r, ok := e.Event.(*event.Reservation)
	if !ok || e.Replaces == nil {
		return nil
	}
	if r.OnlyCancels() {
		return []Change{{"Status", e.Replaces.Status, r.Status}}
	}
	var changes []Change
	before := fieldsOf(e.Replaces)
	for i, f := range fieldsOf(r) {
		if f.value != before[i].value {
			changes = append(changes, Change{f.name, before[i].value, f.value})
		}
	}
	for _, name := range namesIn(e.Replaces.Attributes, r.Attributes) {
		if from, to := e.Replaces.Attributes[name], r.Attributes[name]; from != to {
			changes = append(changes, Change{name, Attribute(from), Attribute(to)})
		}
	}
	return changes
}

type field struct{ name, value string }

func fieldsOf(r *event.Reservation) []field {
	g, id, d, checks := r.Guest, r.Identification, r.Device, r.IDChecks
	stated := func(name, value string) string {
		if r.Missing.Has(name) {
			return ""
		}
		return value
	}
	return []field{
		{"Status", r.Status},
		{"Confirmation code", r.ConfirmationCode},
		{"Source", r.Source},
		{"Listing", r.ListingID},
		{"Time zone", r.ListingTimezoneName},
		{"Check-in", string(r.CheckInDate)},
		{"Check-out", string(r.CheckOutDate)},
		{"Nights", strconv.Itoa(r.Nights)},
		{"Guests", stated("number_of_guests", strconv.Itoa(r.NumberOfGuests))},
		{"Price", stated("total_price", strconv.FormatFloat(r.TotalPrice, 'f', -1, 64))},
		{"Currency", r.Currency},
		{"First name", g.FirstName},
		{"Last name", g.LastName},
		{"Name", g.FullName},
		{"E-mail", g.Email},
		{"Phone", g.Phone},
		{"Location", g.Location},
		{"IP address", d.IPAddress},
		{"Device", d.Fingerprint},
		{"Browser", d.UserAgent},
		{"Fingerprint engine", d.Engine},
		{"ID first name", id.FirstName},
		{"ID middle name", id.MiddleName},
		{"ID last name", id.LastName},
		{"ID type", id.DocumentType},
		{"ID number", id.DocumentNumber},
		{"ID nationality", id.Nationality},
		{"ID sex", id.Sex},
		{"ID address", id.Address},
		{"ID birth date", id.BirthDate},
		{"ID issued", id.IssueDate},
		{"ID expires", id.ExpiryDate},
		{"ID checks passed", strconv.Itoa(checks.Passed)},
		{"ID checks failed", strconv.Itoa(checks.Failed)},
		{"Blurred ID fronts", strconv.Itoa(checks.BlurredFront)},
		{"Blurred ID backs", strconv.Itoa(checks.BlurredBack)},
	}
}

// Attribute returns an attribute as text, and "" for one that is not there.
func Attribute(a event.Attribute) string {
	switch v := a.Value().(type) {
	case nil:
		return ""
	case float64:
		return strconv.FormatFloat(v, 'f', -1, 64)
	default:
		return fmt.Sprint(v)
	}
}

func namesIn[M ~map[string]V, V any](a, b M, more ...string) []string {
	names := slices.AppendSeq(slices.AppendSeq(more, maps.Keys(a)), maps.Keys(b))
	slices.Sort(names)
	return slices.Compact(names)
}

// Features returns those that differ from the previous revision's, by name.
func (e Entry) Features() (changes []Change) {
	if e.Decision == nil || e.Previous == nil {
		return nil
	}
	for _, name := range namesIn(e.Previous.Features, e.Decision.Features, slices.Concat(e.Previous.Missing, e.Decision.Missing)...) {
		if from, to := Feature(e.Previous, name), Feature(e.Decision, name); from != to {
			changes = append(changes, Change{name, from, to})
		}
	}
	return changes
}

// Feature returns the value that a decision gives a feature, stated or not.
func Feature(d *event.Decision, name string) string {
	x, stated := d.Features[name]
	if !stated && slices.Contains(d.Missing, name) {
		return "missing"
	} else if f, builtIn := scoring.Named(name); !stated && builtIn {
		x = f.Default()
	}
	text := strconv.FormatFloat(cmp.Or(math.Round(x*1000)/1000, x), 'f', -1, 64)
	if slices.Contains(d.Capped, name) {
		return text + " or more"
	}
	return text
}

// NewReasons returns those of a revision that the previous one did not give in the same words.
func (e Entry) NewReasons() (reasons []event.Reason) {
	if e.Decision == nil {
		return nil
	}
	for _, r := range e.Decision.Reasons {
		if r.Source == screening.ReviewSource { // The verdict has an entry of its own.
			continue
		}
		if e.Previous == nil || !slices.ContainsFunc(e.Previous.Reasons, func(old event.Reason) bool { return old.Text == r.Text }) {
			reasons = append(reasons, r)
		}
	}
	return reasons
}
