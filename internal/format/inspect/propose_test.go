package inspect_test

import (
	"strings"
	"testing"

	"latchkey/internal/format/codec"
)

func TestProposalJudgesColumnsByTheirValues(t *testing.T) {
	for name, c := range map[string]struct{ file, inEvents, inEntry string }{
		"day and clock": {"Date,Time,Gross,Txn ID\n2026-03-25,09:14:02,12.50,a\n", `"timestamp":"2026-03-25T09:14:02Z" "amount":12.5`, ""},
		"minor units":   {`{"id":"a","amount":4500,"payment_method":"pm_1"}`, `"amount":4500`, "amount / 100"},
		"ledger": {
			"Psp Reference,Merchant Reference,Payment Method,Booking Date,Main Amount,Record Type\n" +
				"1,R,mc,2026-03-25 10:00,5,Received\n1,R,mc,2026-03-25 10:01,5,Refused\n",
			`"reservation_id":"R" "event_type":"authorization" "event_status":"failure" "card_provider":"mastercard" 10:01:00Z "amount":5`, "Received: false",
		},
		"balance":          {"id,Type,Source,Amount,Currency,Created (UTC)\nt,charge,ch,9.5,usd,2026-03-25 10:00\n", `"event_type":"charge" 10:00:00Z`, ""},
		"refund":           {"Txn ID,Type,Gross\na,Payment Refund,-9.50\n", `"event_type":"refund" "amount":9.5`, ""},
		"object in a cell": {"ref,arrival,nights,guest\nA,2026-03-25,1,\"{\"\"name\"\":\"\"Ada\"\"}\"\n", `"full_name":"Ada"`, ""},
		"address":          {"sale_date_and_time,amt,city,state,Class\n2026-03-25 10:00,9.5,Reno,NV,1\n", `"event_status":"success" 10:00:00Z "fraud_label":true`, ""},
		"empty column": {
			`{"id":1,"arrival":"2026-03-25","nights":1,"numAdult":2,"numChild":1,"guestEmail":"","mail":"a@example.com"}`, `"number_of_guests":3 a@example.com`, "",
		},
		"change": {
			`{"op":"c","before":null,"after":{"id":7,"ref":"R","arrives":20520,"nights":1,"cur":"EUR","guest":"{\"name\":\"Ada\"}"}}` + "\n" +
				`{"op":"d","before":{"id":7},"after":null}`, `"id":"7" "currency":"EUR" "full_name":"Ada" CANCELED`, "",
		},
		"German": {
			"Position;Anreise;Abreise;Unterkunft;Angelegt;Erwachsene;Kinder;Status\n512;25.03.2026;27.03.2026;See;20.02.2026;2;1;Gebucht\n",
			`"id":"512" "listing_id":"See" "number_of_guests":3 CONFIRMED 2026-02-20`, "",
		},
		"PMS": {
			"Id,Arrival,Nights,HouseName,House_Id,Inquirer,INSERT_DATE,SOURCE_CODE\n5,2026-03-25,1,Villa,44,Ada,2026-02-20,WEB\n",
			`"listing_id":"44" "full_name":"Ada" "created_at":"2026-02-20 "source":"`, "source: SOURCE_CODE",
		},
	} {
		report, printed := inspected(t, c.file)
		var events string
		for _, e := range report.Sample {
			line, _ := codec.EventJSON(e)
			events += string(line)
		}
		for want := range strings.FieldsSeq(c.inEvents) {
			if !strings.Contains(events, want) || report.Refused > 0 || !strings.Contains(report.Proposal, c.inEntry) {
				t.Errorf("%s: want %s in %s\n%s", name, want, events, printed)
				break
			}
		}
	}
}

func TestProposedIDsDifferBetweenFiles(t *testing.T) {
	const header = "No,Arrival,Nights,Guest\n"
	first, _ := inspected(t, header+"1,2026-03-25,1,Ada\n")
	second, _ := inspected(t, header+"1,2026-03-25,1,Ben\n")
	if id := first.Sample[0].Subject(); id == second.Sample[0].Subject() {
		t.Errorf("both are %v", id)
	}
}
