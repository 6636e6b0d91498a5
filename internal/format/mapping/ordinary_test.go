package mapping_test

import (
	"strings"
	"testing"
)

const airbnbHeader = "Confirmation code,Status,Guest name,# of adults,# of infants,Start date,End date,# of nights,Listing,Earnings\n"

func airbnbRow(status, earnings string) string {
	return "HM1," + status + ",Ada,2,0,2026-05-01,2026-05-03,2,Loft," + earnings + "\n"
}

func inserted(after string) string {
	return `{"op":"c","before":null,"after":{"ref":"A",` + after + "}}\n"
}

func TestEntryThatMissesItsPresetsFileIsRefused(t *testing.T) {
	const entry = "- {name: mine, preset: airbnb-reservations, fields: {guest.email: Mial}"
	file := airbnbHeader + airbnbRow("Confirmed", "€5")
	read(t, entry+"}", file).gives().refuses("the source mine needs: Mial")
	read(t, entry+", recognise: [Mial]}", file).gives("id=HM1")
}

func TestValuesAddToThoseOfThePreset(t *testing.T) {
	read(t, `- {name: mine, preset: airbnb-reservations, fields: {status: {from: Status, values: {"*": INQUIRY, Odd: CONFIRMED, confirmed: CANCELED}}}}`,
		airbnbHeader+airbnbRow("Odd", "€5")+airbnbRow("Past guest", "€5")+airbnbRow("Confirmed", "€5")+airbnbRow("Canceled by guest", "€5")+airbnbRow("Zzz", "€5")).
		gives("status=CONFIRMED", "status=CONFIRMED", "status=CANCELED", "status=CANCELED", "status=INQUIRY")
}

func TestCancellationWithAPenaltyHasNoPrice(t *testing.T) {
	read(t, "", airbnbHeader+airbnbRow("Canceled by host", "-€75.00")+airbnbRow("Confirmed", "-€75.00")).
		gives(`status=CANCELED total_price= missing_fields=["total_price"]`).refuses("must not be negative")
}

func TestDayOfAChangeOrdersAfterItsBooking(t *testing.T) {
	const entry = "- {name: s, events: reservation, fields: {confirmation_code: ref, check_in_date: {value: 2026-09-01}, nights: {value: 1}}}"
	read(t, entry, "ref,status,created_at,updated_at\nA,CANCELED,2026-05-04 09:30,2026-05-04\nA,CONFIRMED,2026-05-04 09:30,2026-05-04\n"+
		"A,CONFIRMED,2026-05-04 09:30,2026-05-06\nA,CANCELED,2026-05-04 09:30,2026-05-04 11:00\n").
		gives("updated_at=2026-05-04T23:59:59Z", "updated_at=2026-05-04T09:30:00Z", "updated_at=2026-05-06T00:00:00Z", "updated_at=2026-05-04T11:00:00Z")
}

func TestDocumentsDateInDaysIsReadOnlyInAChange(t *testing.T) {
	entry := stays("identification.birth_date: dob")
	read(t, entry, inserted(`"dob":365`)+inserted(`"dob":-1`)).gives("identification.birth_date=1971-01-01", "identification.birth_date=1969-12-31").warns()
	read(t, entry, `{"ref":"A","dob":365}`).gives("identification.birth_date=365").warns("bare number")
	read(t, stays(`identification.birth_date: {expr: 'string(date("1970-01-01") + days(dob))'}`), `{"ref":"A","dob":365}`).
		gives("identification.birth_date=1971-01-01").warns()
}

func TestZeroDateIsNoTime(t *testing.T) {
	read(t, stays(), inserted(`"updated_at":0`)+inserted(`"updated_at":"0000-00-00 00:00:00"`)).gives("updated_at=", "updated_at=")
}

func TestPathReachesIntoTextThatHoldsAnObject(t *testing.T) {
	read(t, stays("guest.full_name: who.name", "guest.phone: who.phones[0]"), inserted(`"who":"{\"name\": \"Ada\", \"phones\": [\"+14155550134\"]}"`)+inserted(`"who":"{oops"`)).
		gives("guest.full_name=Ada guest.phone=+14155550134", "guest.full_name=")
	read(t, stays("guest.full_name: guest.name"), inserted(`"guest":null`)+inserted(`"guest":"{\"name\":\"Ada\"}"`)).warns()
	read(t, stays("guest.full_name: who.name", "guest.email: who.mial"), "ref,who\n"+`A,"{""name"":""Ada""}"`+"\nB,\nC,Ben\n").
		gives("guest.full_name=Ada", "guest.full_name=").refuses("does not hold a JSON object").warns("who.mial")
}

func TestCardBrandsInTheirUsualSpellings(t *testing.T) {
	read(t, "- {name: s, events: payment, fields: {event_id: {expr: row()}, card_provider: brand}}", "brand,n\nmc,1\nAmerican Express,1\nvisadebit,1\ncup,1\nelo,1\n").
		gives("card_provider=mastercard", "card_provider=amex", "card_provider=visa", "card_provider=unionpay", "card_provider=other")
}

func TestMistakesInAnEntryAreNamed(t *testing.T) {
	const file = "ref,at\nA,2026-05-04 09:30:00 CEST\n"
	for field, want := range map[string]string{
		"currency: EUR": "write {value: EUR}", "total_price: cents / 100": "write {expr: 'cents / 100'}", "created_at: at": "abbreviation such as CEST",
	} {
		read(t, stays(field), file).refuses(want)
	}
	for field, want := range map[string]string{"fraud: at": "beside fields", `created_at: {expr: 'date(at, "YYYY", "Europe/Pariss")'}`: "IANA"} {
		if _, err := catalog(stays(field)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v", field, err)
		}
	}
}

func TestPresetIsNearestOnlyWithARealOverlap(t *testing.T) {
	read(t, "", strings.Replace(airbnbHeader, "Status,", "", 1)).refuses("Airbnb")
	if r := read(t, "", "Id,Status,Currency,Amount,House,Arrives,Leaves,People\n"); strings.Contains(r.errors[0], "Stripe") {
		t.Error(r.errors)
	}
}
