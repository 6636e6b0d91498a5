package rules

import (
	"math"
	"slices"
	"strings"
	"time"

	"latchkey/event"
	"latchkey/internal/format/codec"
)

// emailDomain is a field that no event has, and many rules want.
const emailDomain = "guest.email_domain"

func fieldInput(kind codec.Kind, name string, want valueType, locale Locale) (input, bool) {
	if attribute, ok := strings.CutPrefix(name, codec.AttributePrefix); ok && attribute != "" {
		return attributeInput(kind, attribute, want), true
	}
	if name == emailDomain {
		address, ok := fieldInput(kind, "guest.email", want, locale)
		return input{holds: textType, spell: address.spell, text: func(f *Facts) string {
			text := address.text(f)
			if at := strings.LastIndexByte(text, '@'); at >= 0 {
				return text[at+1:]
			}
			return ""
		}}, ok
	}
	fields := codec.Fields(kind)
	i := slices.IndexFunc(fields, func(f codec.Field) bool { return f.Name == name })
	if i < 0 {
		return input{}, false
	}
	switch field := &fields[i]; field.Type {
	case codec.IntegerField, codec.NumberField:
		return numberInput(kind, field, locale), true
	case codec.DateField, codec.TimeField:
		return timeInput(kind, field), true
	default:
		return textInput(kind, field, locale), true
	}
}

// numberInput converts money, which is every number that is no integer.
func numberInput(kind codec.Kind, field *codec.Field, locale Locale) input {
	if field.Type == codec.IntegerField {
		return input{holds: numberType, number: from(kind, math.NaN(), func(e event.Event, _ *Facts) float64 { return field.Number(e) })}
	}
	return input{holds: numberType, setting: locale.Rates, number: from(kind, math.NaN(), func(e event.Event, _ *Facts) float64 {
		if amount, ok := locale.Convert(field.Number(e), currencyOf(e)); ok {
			return finite(amount)
		}
		return math.NaN()
	})}
}

func currencyOf(e event.Event) string {
	if p, ok := e.(*event.Payment); ok {
		return p.Currency
	}
	return e.(*event.Reservation).Currency
}

// timeInput gives times as the listing's clocks show them. A date is its midnight there.
func timeInput(kind codec.Kind, field *codec.Field) input {
	return input{holds: timeType, time: from(kind, time.Time{}, func(e event.Event, f *Facts) time.Time {
		if field.Type == codec.TimeField {
			return field.Time(e).In(event.Zone(f.Zone))
		}
		year, month, day := event.Date(field.Text(e)).Day().Date()
		return time.Date(year, month, day, 0, 0, 0, 0, event.Zone(f.Zone))
	})}
}

func textInput(kind codec.Kind, field *codec.Field, locale Locale) input {
	in := input{
		holds: textType, identifier: identifierOf(field.Name),
		text:  from(kind, "", func(e event.Event, _ *Facts) string { return field.Text(e) }),
		spell: func(text string) (string, error) { return field.Spell(kind, text) },
	}
	switch written := in.text; in.identifier {
	case "email":
		in.text = func(f *Facts) string { return strings.ToLower(strings.TrimSpace(written(f))) }
		in.spell = func(text string) (string, error) { return strings.ToLower(text), nil }
	case "phone":
		in.setting = locale.PhoneRegion
	}
	return in
}

func identifierOf(field string) string {
	switch field {
	case "guest.email", "billing_email":
		return "email"
	case "guest.phone", "billing_phone":
		return "phone"
	case "device.ip_address", "ip_address":
		return "ip"
	case "device.fingerprint":
		return "device"
	case "card_fingerprint":
		return "card"
	}
	return ""
}
