package eventfile

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"io"
	"reflect"
	"strings"
	"testing"
	"time"

	"latchkey/event"
	"latchkey/internal/format/codec"
)

const (
	cleanCSV = `confirmation_code,status,source,listing_id,number_of_guests,total_price,currency,check_in_date,check_out_date,created_at,guest.full_name,cleaning_fee
R-1,CONFIRMED,Direct,L1,2,1234.5,EUR,2026-03-01,2026-03-04,2026-02-01T10:00:00Z,José Müller,12.5
R-2,CANCELED,Airbnb,L2,1,80,EUR,2026-03-25,2026-03-28,2026-02-13T18:30:00Z,Zoë O’Neil,
`
	stayHeader    = "confirmation_code,status,source,listing_id,number_of_guests,total_price,check_in_date,check_out_date"
	paymentHeader = "reservation_id,event_source,event_id,event_type,event_status"
)

// cleanEvents is what cleanCSV holds.
func cleanEvents() []event.Event {
	return []event.Event{
		&event.Reservation{
			ID: "R-1", AccountID: "default", ConfirmationCode: "R-1", Status: "CONFIRMED", Source: "Direct", ListingID: "L1",
			NumberOfGuests: 2, TotalPrice: 1234.5, Currency: "EUR", CheckInDate: "2026-03-01", CheckOutDate: "2026-03-04",
			CreatedAt: time.Date(2026, 2, 1, 10, 0, 0, 0, time.UTC), Guest: event.Guest{FullName: "José Müller"},
			Attributes: event.Attributes{"cleaning_fee": event.Attr(12.5)},
		},
		&event.Reservation{
			ID: "R-2", AccountID: "default", ConfirmationCode: "R-2", Status: "CANCELED", Source: "Airbnb", ListingID: "L2",
			NumberOfGuests: 1, TotalPrice: 80, Currency: "EUR", CheckInDate: "2026-03-25", CheckOutDate: "2026-03-28",
			CreatedAt: time.Date(2026, 2, 13, 18, 30, 0, 0, time.UTC), Guest: event.Guest{FullName: "Zoë O’Neil"},
		},
	}
}

// payments writes a table of payments P1, P2… with the given further columns.
func payments(separator, columns string, rows ...string) string {
	var b strings.Builder
	b.WriteString(strings.ReplaceAll(paymentHeader+",", ",", separator) + columns + "\n")
	for i, row := range rows {
		b.WriteString(strings.ReplaceAll(fmt.Sprintf("P%d,other,e,charge,success,", i+1), ",", separator) + row + "\n")
	}
	return b.String()
}

func paymentJSON(id, more string) string {
	return `{"reservation_id":"` + id + `","event_source":"other","event_id":"e","event_type":"charge","event_status":"success"` + more + `}`
}

func gzipped(text string) string {
	var b bytes.Buffer
	w := gzip.NewWriter(&b)
	_, _ = io.WriteString(w, text)
	_ = w.Close()
	return b.String()
}

// outcome is everything that Read said about a file.
type outcome struct {
	rows     []Row
	warnings []string
	err      error
}

func readText(file string, opts Options) outcome { return readAll(strings.NewReader(file), opts) }

func readAll(r io.Reader, opts Options) (o outcome) {
	opts.Warn = func(message string) { o.warnings = append(o.warnings, message) }
	for row, err := range Read(r, opts) {
		if o.err = err; err == nil {
			o.rows = append(o.rows, row)
		}
	}
	return o
}

// events fails the test unless every row was accepted.
func (o outcome) events(t interface{ Fatalf(string, ...any) }) (events []event.Event) {
	if o.err != nil {
		t.Fatalf("the file was refused: %v", o.err)
	}
	for _, row := range o.rows {
		if row.Err != nil {
			t.Fatalf("row %d was refused: %v", row.Number, row.Err)
		}
		events = append(events, row.Event)
	}
	return events
}

func (o outcome) payment(t *testing.T, i int) *event.Payment {
	t.Helper()
	return o.events(t)[i].(*event.Payment)
}

func (o outcome) wantEvents(t interface{ Fatalf(string, ...any) }, want []event.Event) {
	if got := o.events(t); !reflect.DeepEqual(got, want) {
		gotJSON, _ := codec.JSON(got)
		wantJSON, _ := codec.JSON(want)
		t.Fatalf("got  %s\nwant %s", gotJSON, wantJSON)
	}
}

// wantRows takes each row as "2:P1" if it is accepted and "3:!" if it is refused.
func (o outcome) wantRows(t *testing.T, want string) {
	t.Helper()
	var got []string
	for _, row := range o.rows {
		id := "!"
		if row.Err == nil {
			id = row.Event.Subject().Reservation
		}
		got = append(got, fmt.Sprintf("%d:%s", row.Number, id))
	}
	if o.err != nil {
		got = append(got, "error")
	}
	if strings.Join(got, " ") != want {
		t.Fatalf("got rows %v, want %s\n%v\n%v", got, want, o.rows, o.err)
	}
}

func wantError(t *testing.T, err error, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if err == nil || !strings.Contains(err.Error(), part) {
			t.Errorf("got the error %v, want one with %q", err, part)
		}
	}
}

func (o outcome) wantWarning(t *testing.T, part string) {
	t.Helper()
	if len(o.warnings) != 1 || !strings.Contains(o.warnings[0], part) {
		t.Errorf("got the warnings %q, want one, with %q", o.warnings, part)
	}
}
