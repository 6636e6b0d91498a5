package rules

import (
	"latchkey/internal/signals/contact"
)

// Countries are those of the reservation's IP address and of its guest's phone. Either may be empty.
type Countries struct{ IP, Phone string }

// They are looked up for a decision, so a counter, which sees only an event, cannot read them.
const ipCountry, phoneCountry = "ip_country", "phone_country"

func countryInput(name string) (input, bool) {
	in := input{name: name, holds: textType, spell: contact.ParseCountry}
	switch name {
	case ipCountry:
		in.text = func(f *Facts) string { return f.Countries.IP }
	case phoneCountry:
		in.text = func(f *Facts) string { return f.Countries.Phone }
	}
	return in, in.text != nil
}
