package eventfile_test

import (
	"regexp"
	"slices"
	"strings"
	"testing"

	"latchkey/event"
	"latchkey/internal/format/eventfile"
)

func importIDs(t *testing.T, file string) (got []string) {
	var ids eventfile.ImportIDs
	var bookings []*event.Reservation
	for row, err := range eventfile.Read(strings.NewReader(file), eventfile.Options{}) {
		if err != nil || row.Err != nil {
			t.Fatal(err, row.Err)
		} else if ids.Add(row) {
			bookings = append(bookings, row.Event.(*event.Reservation))
		}
	}
	for _, r := range bookings {
		ids.Identify(r)
		got = append(got, r.EventID)
	}
	return got
}

func TestImportIDsRepeatOnlyWithTheirFile(t *testing.T) {
	const header = "Confirmation code,Status,# of adults,# of infants,Start date,End date,Listing,Earnings\n"
	const booked, canceled = "HM1,Confirmed,2,0,2026-05-01,2026-05-03,Loft,€5\n", "HM1,Canceled,2,0,2026-05-01,2026-05-03,Loft,€5\n"
	first, back := importIDs(t, header+booked), importIDs(t, header+booked+canceled+booked)
	if !slices.Equal(first, importIDs(t, header+booked)) || !regexp.MustCompile(`^[0-9a-f]{24}-[0-9a-f]{12}$`).MatchString(first[0]) ||
		back[0] == first[0] || back[2] != back[0]+"-back" {
		t.Errorf("got %q and %q", first, back)
	}
	if own := importIDs(t, "confirmation_code,status,source,listing_id,number_of_guests,total_price,check_in_date,check_out_date\n"+
		"A,CONFIRMED,direct,loft,2,5,2026-05-01,2026-05-03\n"); own != nil {
		t.Errorf("Latchkey's own shape got %q", own)
	}
}
