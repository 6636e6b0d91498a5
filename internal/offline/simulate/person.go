package simulate

import (
	"fmt"
	"strconv"
	"strings"

	"latchkey/event"
)

// person is made up: addresses, numbers and networks are all from ranges that
// are set aside for examples.
type person struct {
	name         name
	email, phone string
	card         card
	device       event.Device
}

type name struct{ first, last string }

func (w *world) newPerson() person {
	w.people++
	n := w.newName()
	local := strings.ToLower(strings.ReplaceAll(n.first+"."+n.last, " ", "")) + strconv.Itoa(w.people)
	return person{
		name:   n,
		email:  local + pick(w.dice, "@example.com", "@example.org", "@example.net", "@mail.example"),
		phone:  w.newPhone(),
		card:   w.newCard(),
		device: w.newDevice(),
	}
}

func (w *world) newName() name {
	return name{
		pick(w.dice,
			"Ada", "Amir", "Ana Sofia", "Ben", "Carla", "Chen", "Dana", "Diego", "Elif", "Emma", "Farah", "Felix",
			"Grace", "Hana", "Hugo", "Ines", "Ivan", "Jean Luc", "Kofi", "Lena", "Liam", "Maya", "Mateo", "Nadia",
			"Noah", "Olga", "Omar", "Priya", "Rosa", "Sam", "Tariq", "Uma", "Vera", "Wei", "Yuki", "Zoe"),
		pick(w.dice,
			"Abara", "Baker", "Berg", "Costa", "da Silva", "Dubois", "Evans", "Fischer", "Garcia", "Haddad", "Ito",
			"Jensen", "Kaya", "Khan", "Kim", "Larsen", "Lopez", "Mensah", "Moreau", "Murphy", "Nguyen", "Novak",
			"Okafor", "Patel", "Quinn", "Rossi", "Sato", "Singh", "Taylor", "van der Meer", "Walsh", "Zhang"),
	}
}

// newPhone never repeats itself, or strangers would be linked. North America
// keeps 555-0100 to 555-0199 of each area code for fiction; when those run out,
// the area code is 555, which is not assigned.
func (w *world) newPhone() string {
	const fictional, stride = 800 * 100, 7919
	w.phones++
	if w.phones >= fictional {
		return fmt.Sprintf("+1555%07d", 6_000_000+w.phones)
	}
	n := w.phones * stride % fictional
	return fmt.Sprintf("+1%d55501%02d", 200+n/100, n%100)
}

func (w *world) newDevice() event.Device {
	return event.Device{
		IPAddress:   w.newIP(),
		Fingerprint: w.token(16),
		UserAgent: pick(w.dice,
			"Mozilla/5.0 (iPhone; CPU iPhone OS 18_1 like Mac OS X) Mobile Safari/604.1",
			"Mozilla/5.0 (Linux; Android 15) Chrome/131.0 Mobile Safari/537.36",
			"Mozilla/5.0 (Windows NT 10.0; Win64; x64) Chrome/131.0 Safari/537.36",
			"Mozilla/5.0 (Macintosh; Intel Mac OS X 14.7; rv:133.0) Firefox/133.0"),
	}
}

func (w *world) newIP() string {
	switch roll := w.between(1, 100); {
	case roll <= 12: // a mobile carrier's or a VPN's gateway, shared by strangers
		return "203.0.113." + strconv.Itoa(w.draw(spread{{1, 1, 1}, {1, 2, 12}}))
	case roll <= 35:
		return fmt.Sprintf("2001:db8:%x:%x::1", w.between(1, 0xffff), w.between(1, 0xffff))
	}
	return fmt.Sprintf("198.%d.%d.%d", w.between(18, 19), w.between(0, 255), w.between(1, 254))
}

type card struct{ provider, iin, last4, month, year, fingerprint string }

// newCard takes its IIN from the processors' test cards.
func (w *world) newCard() card {
	c := pick(w.dice,
		card{provider: "visa", iin: "424242"}, card{provider: "visa", iin: "400005"},
		card{provider: "mastercard", iin: "555555"}, card{provider: "amex", iin: "378282"})
	c.last4 = fmt.Sprintf("%04d", w.between(0, 9999))
	c.month = fmt.Sprintf("%02d", w.between(1, 12))
	c.year = strconv.Itoa(w.start.Year() + w.between(3, 6))
	c.fingerprint = w.token(16)
	return c
}
