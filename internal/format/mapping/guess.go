package mapping

import (
	"regexp"
	"strings"
	"sync"

	"latchkey/internal/format/codec"
)

// These stand where a field's name would, for columns that are none.
const (
	// labelHint is a column that says whether a row proved to be fraud.
	labelHint = "fraud"
	// followUpHint is a column that tells of a payment's refund or dispute.
	followUpHint = "also"
)

// guess is the names that systems give one field. They are matched in snake case.
type guess struct {
	field string
	names *regexp.Regexp
	// gives says what is lost without the field. It is empty if that is too little to warn of.
	gives string
	// unless is another field that gives the same.
	unless string
}

func known(field, names, gives string) guess {
	return guess{field: field, names: regexp.MustCompile("^(?:" + names + ")$"), gives: gives}
}

// Parts of the names below.
const (
	person  = `(?:(?:data|primary|main|lead|guest|customer|client|booker|contact|user|buyer|travell?er|tenant|details|info|\d)_)*`
	payer   = `(?:(?:data|billing|details|customer|shopper|payer|buyer|client|receipt|user|guest|contact)_)*`
	card    = `(?:\w+_)?`
	booking = `(?:booking|reservation|res|resv|confirmation|order|reserva|buchungs?|prenotazione)_?`
	email   = `(?:e_?mail|mail|correo|courriel)(?:_?addr\w*|_electronico)?`
	phone   = `(?:(?:mobile|cell|home)_?)?(?:phone|telephone|tel|mobile|cell|telefon[eo]?|whatsapp)(?:_?(?:number|no|nr|\d))?`
	ip      = `(?:\w+_)?ip(?:_?addr\w*)?`
	label   = `(?:(?:is|has|was|tx)_)?(?:fraud(?:ulent)?|cbk|charge_?back|charged_back)(?:_(?:flag|label|bool))?`
	links   = "link reservations"
)

// guesses are tried in order.
var guesses = sync.OnceValue(func() [2][]guess {
	name := known("guest.full_name", person+`(?:full_?name|name|nome|nombre)|guest|customer|client|booked_by|gast|inquirer|travell?er|huesped|hospede|ospite|voyageur`, "be the guest's name")
	name.unless = "guest.last_name"
	first, last := known("guest.first_name", person+`(?:first|given)_?name|vorname|prenom`, ""), known("guest.last_name", person+`(?:(?:last|family)_?name|surname)|nachname|nom`, name.gives)
	last.unless = name.field
	return [2][]guess{codec.Reservation: {
		known("confirmation_code", booking+`(?:code|ref\w*|id|no|nr|num\w*)|ref(?:erence)?|code|booking|reservation|localizador|folio`, ""),
		known("status", `(?:`+booking+`)?(?:status|state|statut|estado|stato)`, ""),
		known("source", `(?:`+booking+`|distribution_|sales_)?(?:source|channel|platform|portal|ota|canal|kanal)(?:_(?:name|code))?|market_segment`, ""),
		known("listing_id", `(?:listing|property|unit|room|apartment|rental|accommodation|hotel|house|home|villa|unterkunft|objekt|logement|hebergement|alojamiento|alojamento|alloggio)(?:_(?:id|code|name|no|number|type))?`, ""),
		known("number_of_guests", `(?:(?:num|number|no|n|total)_(?:of_)?)?(?:guests|people|persons|personen|personas|pax|occupancy)|(?:guests?|party)_(?:count|size)`, ""),
		known("nights", `(?:(?:num|number|no|n|total|anzahl)_(?:of_|der_)?)?(?:nights|nachte|noches|nuits|notti|noites)|length_of_stay|los`, ""),
		known("total_price", `(?:`+booking+`|grand_|gross_)?(?:total|price|amount|revenue|value|precio|prix|preis|importe)(?:_(?:price|amount|total|cents|minor))*`, ""),
		known("currency", `(?:\w+_)?(?:currency|ccy|moneda|devise|wahrung)(?:_code)?|curr?`, "say what the price is in"),
		known("check_in_date", `(?:date_)?(?:check_?in|arriv\w*?|start|from|begin|anreise|llegada|entrada)(?:_(?:date|on|at|day))?`, ""),
		known("check_out_date", `(?:date_)?(?:check_?out|depart\w*?|end|to|until|leaves?|abreise|salida|saida)(?:_(?:date|on|at|day))?`, ""),
		known("created_at", `(?:date_)?(?:created|creation|booked|reserved|inserted|angelegt|erstellt|gebucht)(?:_(?:at|on|am|date|time|ts|utc))*|(?:insert|create|entry)_(?:date|time|ts)|buchungsdatum|`+booking+`(?:date|time|created\w*)`, "say when it was booked"),
		known("updated_at", `(?:date_|last_)?(?:updated|modified|changed)(?:_(?:at|on|date|time|ts|utc))*`, "order a reservation's changes"),
		known("guest.email", person+email, links), known("guest.phone", person+phone, links), name, first, last,
		known("device.ip_address", ip, links), known("device.fingerprint", `(?:\w+_)?(?:fingerprint|device_id|visitor_id)`, links),
		known(labelHint, label, "be the label for training"),
	}, codec.Payment: {
		known("reservation_id", `(?:metadata_)?`+booking+`(?:code|ref\w*|id|no|nr|num\w*)(?:_metadata)?|booking|reservation|merchant_ref\w*`, "join payments to their reservations"),
		known("event_id", `(?:(?:transaction|txn?|trans|payment|charge)_?(?:id|no|num\w*|ref\w*)|psp_reference)`, ""),
		known("timestamp", `(?:(?:transaction|txn?|trans|payment|charge|created?|creation|paid|booking)_)?(?:date|time|date_?time|timestamp|at|on|ts)(?:_(?:time|utc))?|created(?:_utc)?`, "say when it was paid"),
		known("amount", `(?:(?:transaction|txn?|trans|payment|charge|gross|total|main)_?)?(?:amount|amt|value|valor|total)(?:_(?:cents|minor))?|gross`, "be the amount"),
		known("currency", `(?:(?:transaction|payment|charge|main)_)?(?:currency|ccy|curr?)(?:_code)?`, "say what the amount is in"),
		known("event_status", `(?:(?:transaction|payment|charge)_)?(?:status|state|result|outcome)`, ""),
		known("event_type", `(?:(?:transaction|payment|record)_)?(?:type|kind)`, ""),
		known("processor_status_code", `(?:\w+_)?(?:decline|declined|failure|refusal)_(?:reason|code)`, "tell a stolen card from an empty account"),
		known("card_fingerprint", card+`(?:fingerprint|card_(?:number|no|hash|token)|cc_num\w*|pan)|card`, "count cards, and link reservations by them"),
		known("card_provider", `(?:card_)?(?:brand|scheme)|card_network`, ""),
		known("card_last4", card+`last_?(?:4|four)(?:_digits)?`, ""), known("card_iin", card+`(?:bin|iin)`, ""),
		known("card_country", card+`(?:issue|issuer|issuing|card)_country`, "be the card's country"),
		known("card_cvc_check", card+`cv[cv]2?_(?:status|check|result)`, "be the security code's check"),
		known("card_postal_code_check", card+`(?:avs_)?(?:zip|postal_code)_(?:status|check|result)`, "be the address check"),
		known("customer_id", `(?:customer|user|client|shopper|buyer|payer)_?(?:id|ref\w*)`, "follow a customer's payments"),
		known("billing_email", payer+email, "be the payer's address"), known("billing_phone", payer+phone, "be the payer's phone"),
		known("name_on_card", `card_?(?:holder)?_name|card_?holder`, ""), known("ip_address", ip, "count IP addresses"),
		known(labelHint, label, "be the label for training"),
		known(followUpHint, `(?:amount_)?(?:refunded|disputed)(?:_amount)?|(?:refund|dispute|chargeback)_(?:amount|status|date\w*)`, "count"),
	}}
})

var longNumber = regexp.MustCompile(`\d{5}`)

func guessOf(k codec.Kind, name string) *guess {
	snake := codec.SnakeCase(strings.Map(withoutAccent, name))
	for i, g := range guesses()[k] {
		if g.names.MatchString(snake) {
			return &guesses()[k][i]
		}
	}
	return nil
}

func withoutAccent(r rune) rune {
	if key := []rune(Key(string(r))); r > 'z' && len(key) == 1 {
		return key[0]
	}
	return r
}

// Guess returns the field that a column's name suggests, "fraud" for a label, or "".
func Guess(k codec.Kind, name string) string {
	if f := FieldNamed(k, name); f != nil {
		return f.Name
	} else if g := guessOf(k, name); g != nil && g.field != followUpHint {
		return g.field
	}
	return ""
}
