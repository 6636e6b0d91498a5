package mapping_test

import (
	"strings"
	"testing"

	"latchkey/internal/format/eventfile"
	"latchkey/internal/format/mapping"
)

const pms = `
- name: pms
  events: reservation
  fields:
    confirmation_code: booking_ref
    source: {value: direct}
    status: {from: state, values: {ok: CONFIRMED, cxl: CANCELED}}
    total_price: {expr: cents / 100}
    check_in_date: stay.from
    check_out_date: stay.to
    guest.email: guest.contact.mail
    guest.phone: guest.phones[1]
  fraud: has_cbk
`

func TestOneEntryReadsATableAndItsRecordsAlike(t *testing.T) {
	const want = "id=B1 source=direct status=CANCELED total_price=450.5 check_in_date=2026-04-01 check_out_date=2026-04-04 " +
		`guest.email=ada@example.com guest.phone=+14155550134 fraud_label=true missing_fields=["listing_id","number_of_guests"] number_of_guests=`
	for _, file := range []string{
		"booking_ref,state,cents,stay.from,stay.to,guest.contact.mail,guest.phones.1,has_cbk\nB1,cxl,45050,2026-04-01,2026-04-04,ada@example.com,+14155550134,1\n",
		"Bookings\n\nBooking Ref;STATE;Cents;Stay From;Stay To;Guest Contact Mail;Guest Phones 1;Has CBK\nB1;Cxl;45.050,0;1 avril 2026;4 avril 2026;ada@example.com;+14155550134;VRAI\n",
		`{"booking_ref":"B1","state":"cxl","cents":45050,"stay":{"from":"2026-04-01","to":20547},"has_cbk":true,` +
			`"guest":{"contact":{"mail":"ada@example.com"},"phones":["x","+14155550134"]}}`,
	} {
		read(t, pms, file).gives(want).refuses().warns()
	}
}

func TestWhatASourceLacksIsMissingAndSurvivesConversion(t *testing.T) {
	read(t, stays("total_price: price"), "ref,price\nA,0\nB,\nC,N/A\n").gives(
		`total_price=0 missing_fields=["source","listing_id","number_of_guests"] check_out_date=2026-04-03`,
		`total_price= missing_fields=["source","listing_id","number_of_guests","total_price"]`, "total_price=")
	const own = `{"confirmation_code":"A","status":"CONFIRMED","source":"direct","listing_id":"loft","number_of_guests":2,"check_in_date":"2026-04-01","check_out_date":"2026-04-03"`
	read(t, "", own+`,"missing_fields":["total_price"]}`+"\n"+own+"}").gives(`missing_fields=["total_price"]`).refuses("total_price: is required")
}

func TestTableOfPaymentsNeedsNoReservations(t *testing.T) {
	const entry = `
- name: acquirer
  events: payment
  fields: {event_id: tx, event_type: {value: charge}, event_status: {value: success}, card_last4: {expr: 'pan[-4:]'}}
  fraud: has_cbk`
	read(t, entry, "tx,pan,amount,has_cbk,terminal\n7,434505******0116,12.5,TRUE,T1\n8,434505******9116,3,FALSE,NULL\n9,434505******9116,3,maybe,T1\n").gives(
		`event_id=7 reservation_id= missing_fields=["reservation_id"] event_source=other amount=12.5 card_last4=0116 fraud_label=true attributes.terminal=T1 attributes.has_cbk=`,
		"fraud_label= attributes.terminal=",
	).refuses(`fraud: must be true or false, got "maybe"`).warns("2 rows, from row 2, are joined to no reservation")
}

func TestRowMayStateSeveralEventsOrNone(t *testing.T) {
	const entry = `
- name: till
  events: payment
  when: {from: kind, values: {sale: true, "*": false}}
  fields: {reservation_id: ref, event_id: id, event_type: {value: charge}, event_status: {value: success}, amount: paid, processor_message: {value: hello}}
  also:
    - when: {expr: back > 0}
      fields: {event_type: {value: refund}, amount: back, timestamp: back_on, processor_message: {value: null}}`
	read(t, entry, "kind,ref,id,paid,back,back_on\nSale,A,1,10,4,2026-03-02\npayout,,,,,\nsale,B,2,20,,\nsale,C,3,30,5,soon\n").gives(
		"event_type=charge amount=10 processor_message=hello", "event_type=refund event_id=1 amount=4 timestamp=2026-03-02T00:00:00Z processor_message=",
		"event_id=2", "event_id=3 event_type=charge",
	).refuses("timestamp: must be a date").warns("row 3 is passed over")
}

func TestValuesMatchLooselyThenByWildcard(t *testing.T) {
	entry := stays(`attributes.x: {from: v, values: {Annulée: a, "-1": b, 1: c, no: d, "*annul*": e, "pend*": f, gone: null, "": blank}}`)
	read(t, entry, "ref,v\nA,ANNULEE\nA,-1\nA,1.0\nA,No\nA,a été annulé\nA,Pending\nA,gone\nA,other\nA,\n").gives(
		"attributes.x=a", "attributes.x=b", "attributes.x=c", "attributes.x=d", "attributes.x=e", "attributes.x=f", "attributes.x=", "attributes.x=other", "attributes.x=blank")
}

func TestAnotherSystemsIdsAreNotTakenForLatchkeys(t *testing.T) {
	read(t, stays(), `{"ref":"A","id":7,"account_id":9,"event_id":"e","guest_email":"ada@example.com"}`).
		gives("id=A account_id=default event_id= guest.email=ada@example.com")
	read(t, stays("id: id", "account_id: {value: acme}"), `{"ref":"A","id":7}`).gives("id=7 account_id=acme")
}

func TestMistypedColumnIsNamed(t *testing.T) {
	entry := stays("guest.email: mail_adr")
	sources, _ := catalog(entry)
	named := eventfile.Options{Sources: mapping.Choice{Named: sources.Entries()}}
	readWith(t, "", "ref,mail_address\nA,a@example.com\n", named).gives().refuses("lacks columns that the source pms needs: mail_adr")
	readWith(t, "", `{"ref":"A","mail_address":"a@example.com"}`, named).gives("id=A").
		warns(`"mail_address" is ignored; name it guest.email`, "reads mail_adr, which no record has had")
}

func TestNamedSourceLeavesTheOtherKindToBeRecognised(t *testing.T) {
	sources, _ := catalog(stays())
	named := eventfile.Options{Sources: mapping.Choice{Named: sources.Entries()}}
	readWith(t, "", "reservation_id,event_source,event_id,event_type,event_status\nA,other,e,charge,success\n", named).gives("event_id=e")
}

func TestEntryDoesNotTakeOverOwnRecordsThatShareAColumnWithIt(t *testing.T) {
	const own = `{"confirmation_code":"A","status":"CANCELED","source":"direct","listing_id":"loft","number_of_guests":2,"total_price":1,` +
		`"check_in_date":"2026-05-01","check_out_date":"2026-05-03","price":7}`
	read(t, stays("total_price: price"), own).gives("status=CANCELED total_price=1")
}

func TestUnusedFieldThatLooksUsefulIsReportedOnce(t *testing.T) {
	const row = `{"ref":"A","contact":{"Mobile":"1"},"bookedOn":"x","floor":3,"by":{"ada@mail.com":1}}` + "\n"
	read(t, stays(), row+row).warns(`"contact.Mobile" is ignored; name it guest.phone`, `"bookedOn" is ignored; name it created_at`)
	read(t, stays("guest.phone: contact.mobile")+"  unused: [booked*]", row).warns()
}

func TestFaultInAnEntryNamesItsKey(t *testing.T) {
	for entry, want := range map[string]string{
		"- {name: a}":                                                  "[0].events: must be reservation or payment",
		"- {name: a b, events: payment}":                               "[0].name: must be",
		"- {name: a, preset: nosuch}":                                  "[0].preset: must be one of",
		"- {name: a, events: payment, also: [{}]}":                     "[0].also[0].when: is required",
		stays() + stays():                                              "[1].name: another source is named pms",
		stays() + "  timezone: Mars":                                   "[0].timezone: must be an IANA",
		stays("email: mail"):                                           "fields.email: a reservation has no such field; did you mean guest.email?",
		stays("guest: {email: mail}"):                                  "write a nested field as guest.email",
		stays("source: {from: a, value: b}"):                           "needs one of from, value and expr",
		stays("currency: {from: c, values: {e: euros}}"):               "fields.currency: must be a code of 3 letters",
		stays("source: {expr: 'a +'}"):                                 "fields.source: the expression ends too soon",
		stays("source: {expr: 'now()'}"):                               "there is no function now",
		stays("source: {expr: 'lower(a, b)'}"):                         "lower cannot take 2 arguments",
		stays("created_at: {expr: 'a + b'}"):                           "a date moves by a length of time",
		stays("source: {expr: 'let a = 1; a'}"):                        "cannot be used in a source",
		stays("source: {expr: '" + strings.Repeat("a+", 3000) + "a'}"): "over the limit of 4 KiB",
	} {
		if _, err := catalog(entry); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %.200v, want %q", err, want)
		}
	}
}

func FuzzDefinition(f *testing.F) {
	f.Add(pms, "booking_ref,state,cents,stay.from,stay.to,guest.contact.mail,guest.phones.1,has_cbk\nB1,ok,1,2026-04-01,2026-04-04,,,1\n")
	f.Add(stays("source: {expr: 'split(a, \",\")[1] ?? nights'}"), `{"ref":1,"a":"x,y"}`)
	f.Fuzz(func(t *testing.T, entries, file string) {
		if strings.Contains(entries, "!") {
			return // YAML's tags are package config's to deal with, before an entry gets here.
		}
		if _, err := catalog(entries); len(entries) > 2000 || err != nil {
			return
		}
		for _, fields := range read(t, entries, file).events {
			if fields["account_id"] == "" {
				t.Errorf("%v is not normalized", fields)
			}
		}
	})
}
