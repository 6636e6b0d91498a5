package inspect_test

import (
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/goccy/go-yaml"

	"latchkey/event"
	"latchkey/internal/format/codec"
	"latchkey/internal/format/eventfile"
	"latchkey/internal/format/inspect"
	"latchkey/internal/format/mapping"
)

func inspected(t *testing.T, file string) (*inspect.Report, string) {
	t.Helper()
	report, err := inspect.File(t.Context(), "My Export.csv", []byte(file), eventfile.Options{})
	if err != nil {
		t.Fatal(err)
	}
	var printed strings.Builder
	_ = report.Print(&printed, "export")
	return report, printed.String()
}

func definitionIn(t *testing.T, config string) mapping.Definition {
	t.Helper()
	var parsed struct{ Sources []mapping.Definition }
	if err := yaml.UnmarshalWithOptions([]byte(config), &parsed, yaml.Strict()); err != nil || len(parsed.Sources) != 1 {
		t.Fatalf("%v\n%s", err, config)
	}
	return parsed.Sources[0]
}

func TestPrintedProposalIsAConfigThatReadsTheFile(t *testing.T) {
	for file, want := range map[string]string{
		"Report\n\nRes No;Arrival;Departure;State;Adults;Kids;Total (cents);Contact;Room\n7;25.03.2026;27.03.2026;No show;2;;45050;ada@example.com;12\n": `{"id":"7",` +
			`"account_id":"default","confirmation_code":"7","status":"CANCELED","listing_id":"12","number_of_guests":2,"total_price":450.5,` +
			`"check_in_date":"2026-03-25","check_out_date":"2026-03-27","guest":{"email":"ada@example.com"},"missing_fields":["source"]}`,
		`{"op":"c","before":null,"after":{"id":7,"starts":1,"check_in":20520,"nights":2,"customer":{"phone":"+14155550134"},"is_cancelled":true}}`: `{"id":"7",` +
			`"account_id":"default","confirmation_code":"7","status":"CANCELED","nights":2,"check_in_date":"2026-03-08","check_out_date":"2026-03-10",` +
			`"guest":{"phone":"+14155550134"},"missing_fields":["source","listing_id","number_of_guests","total_price"]}`,
		"transaction_id,user_id,card_number,transaction_date,transaction_amount,has_cbk\n1,9,4345**16,2026-03-01T10:00:00,12.5,TRUE\n": `{"account_id":"default",` +
			`"event_source":"other","event_id":"1","event_type":"charge","event_status":"success","timestamp":"2026-03-01T10:00:00Z","customer_id":"9",` +
			`"amount":12.5,"card_fingerprint":"4345**16","missing_fields":["reservation_id"],"fraud_label":true}`,
	} {
		_, printed := inspected(t, file)
		sources, err := mapping.NewCatalog([]mapping.Definition{definitionIn(t, printed)})
		if err != nil {
			t.Fatalf("%v\n%s", err, printed)
		}
		var got []event.Event
		for row, err := range eventfile.Read(strings.NewReader(file), eventfile.Options{Sources: mapping.Choice{Catalog: sources}}) {
			if err != nil || row.Err != nil {
				t.Fatalf("%v, %v\n%s", err, row.Err, printed)
			}
			got = append(got, row.Event)
		}
		if line, _ := codec.EventJSON(got[0]); !sameJSON(string(line), want) {
			t.Errorf("got  %s\nwant %s\n%s", line, want, printed)
		}
	}
}

func sameJSON(a, b string) bool {
	var x, y any
	return yaml.Unmarshal([]byte(a), &x) == nil && yaml.Unmarshal([]byte(b), &y) == nil && reflect.DeepEqual(x, y)
}

func TestProposalAsksForWhatItCannotGuess(t *testing.T) {
	report, printed := inspected(t, "ref,status,checkin,checkout\nA,ok,2026-03-01,2026-03-02\nB,Z9,2026-03-01,2026-03-02\n")
	if report.Events != 1 || report.Refused != 1 || !strings.Contains(printed, `add to its values what "Z9" mean`) {
		t.Error(printed)
	}
	if _, printed := inspected(t, "ref,guests,hotel,when\nA,2,Ritz,2026-03-01\n"); !strings.Contains(printed, "# check_in_date: required") {
		t.Error(printed)
	}
}

func TestKnownShapeNamesOriginsUnusedColumnsAndLostSignals(t *testing.T) {
	report, printed := inspected(t, "Confirmation Code,status,source,listing_id,number_of_guests,total_price,check_in_date,check_out_date,Guest Email,Guest Phone,Floor\n"+
		"A,CONFIRMED,direct,loft,2,0,2026-04-01,2026-04-04,ada@example.com,,3\n")
	shape := report.Shapes[0]
	var lost []string
	for _, l := range shape.Lost {
		lost = append(lost, l.Field)
	}
	if report.Proposal != "" || *shape.Fields[0] != (inspect.Field{Origin: mapping.Origin{Field: "confirmation_code", From: "Confirmation Code"}, Filled: 1}) ||
		!slices.Equal(shape.Attributes, []string{"Floor"}) ||
		!slices.Equal(lost, []string{"created_at", "guest.phone", "guest.full_name", "device.ip_address", "device.fingerprint"}) {
		t.Error(printed)
	}
}

func TestEveryPresetIsWrittenBackAsItWasRead(t *testing.T) {
	for _, preset := range mapping.Presets() {
		if want := preset.Definition(); !reflect.DeepEqual(definitionIn(t, inspect.Entry(want)), want) {
			t.Errorf("%s came back otherwise from\n%s", preset.Name, inspect.Entry(want))
		}
	}
}

func FuzzInspect(f *testing.F) {
	f.Add("Res 'No': #1,arrival year,arrival month,arrival day,status\n1,2026,July,1,\"a, {b}\"\n")
	f.Add(`{"a":{"check_in":1},"fraud":"no"}`)
	f.Fuzz(func(t *testing.T, file string) {
		if report, printed := inspected(t, file); report.Proposal != "" {
			if got := definitionIn(t, printed); len(got.Fields) != len(report.Proposed.Fields) {
				t.Errorf("got %+v from\n%s", got, printed)
			}
		}
	})
}
