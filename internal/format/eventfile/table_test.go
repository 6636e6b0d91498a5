package eventfile

import (
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"latchkey/event"
)

func TestBadRowCostsThatRowOnly(t *testing.T) {
	for name, c := range map[string]struct {
		rows []string
		want string
	}{
		"quote never closed":      {[]string{`"Ann,x`, "Bob,x", "Cy,x"}, "2:! 3:P2 4:P3"},
		"closed by a quoted cell": {[]string{`"Ann,x`, "Bob,x", `"Lee, Cy",x`}, "2:! 3:P2 4:P3"},
		"closed by another stray": {[]string{`"Ann,x`, "Bob,x", `Cy",x`}, "2:! 3:P2 4:P3"},
		"text after the quote":    {[]string{`"Ann" Lee,x`, "Bob,x"}, "2:! 3:P2"},
		"quote within a cell":     {[]string{`Ann "Nan" Lee,5"`, "Bob,x"}, "2:P1 3:P2"},
		"true line breaks":        {[]string{"\"Ann\nLee\",\"a,b\n\nc\"", "Bob"}, "2:P1 3:!"},
		"missing cell":            {[]string{"Ann,x", "x", "Cy,x"}, "2:P1 3:! 4:P3"},
		"unquoted separator":      {[]string{"Ann,x", "Lee, Bob,x", "Cy,x"}, "2:P1 3:! 4:P3"},
		"shifted into a blank":    {[]string{"Lee, Ann,", "Bob,", "Cy,x"}, "2:! 3:P2 4:P3"},
		"shifted, with trailers":  {[]string{"Ann,x,", "Lee, Bob,x", "Cy,x,"}, "2:P1 3:! 4:P3"},
	} {
		t.Run(name, func(t *testing.T) {
			o := readText(payments(",", "billing_name,note", c.rows...), Options{})
			o.wantRows(t, c.want)
			for _, row := range o.rows {
				if row.Err != nil && (strings.Contains(row.Err.Error(), "Ann") || strings.Contains(row.Err.Error(), "Bob")) {
					t.Errorf("quotes a name: %v", row.Err)
				}
			}
		})
	}
}

func TestRowsAreNumberedAsASpreadsheetShowsThem(t *testing.T) {
	readText("sep=,\nTitle\n\n"+payments(",", "note", "\"a\nb\"\n", "c"), Options{}).wantRows(t, "4:P1 6:P2")
}

func TestBadHeaderIsOneErrorForTheFile(t *testing.T) {
	for file, want := range map[string]string{
		"Report\n" + strings.NewReplacer("status", "state", "total_price", "price").Replace(cleanCSV): "row 2 lacks columns that a reservation requires: status, total_price",
		strings.Replace(payments(";", "amount", "1", "2"), "event_id", "id", 1):                       "a payment requires: event_id",
		payments(",", "billing_name,Billing Name", "a,b"):                                             "two columns for billing_name",
		payments(",", "note,attributes.Note", "a,b"):                                                  "two columns for attributes.note",
	} {
		o := readText(file, Options{})
		o.wantRows(t, "error")
		wantError(t, o.err, want)
	}
}

func TestTableMayMixReservationsAndPayments(t *testing.T) {
	o := readText(stayHeader+","+paymentHeader+"\n"+
		"R-1,CONFIRMED,Direct,L1,2,80,2026-03-01,2026-03-04,,,e0,,\n"+
		",,,,,,,,R-2,stripe,e1,charge,success\n"+
		",,,,,,,,R-3,stripe,e2,,success\n", Options{})
	o.wantRows(t, "2:R-1 3:R-2 4:!")
	wantError(t, o.rows[2].Err, "event_type: is required")
}

func TestAttributesAreTypedUnlessTheyAreIds(t *testing.T) {
	for text, want := range map[string]event.Attribute{
		"12": event.Attr(12.0), "-0.5": event.Attr(-0.5), "0": event.Attr(0.0), "1e-05": event.Attr(1e-5),
		"$1,200.50": event.Attr(1200.5), "TRUE": event.Attr(true), "false": event.Attr(false),
	} {
		got := readText(payments(";", "amount;IPRisk Score", "1.5;"+text), Options{}).payment(t, 0).Attributes
		if !reflect.DeepEqual(got, event.Attributes{"ip_risk_score": want}) {
			t.Errorf("%s: got %v", text, got)
		}
	}
	for _, text := range []string{"00123", "12345678901234567890", "+351912345678", "912 345 678", "192.168.100.200", "12e45", "1,2", "NaN", "TOP 10", "2026-03-01"} {
		if got := readText(payments(";", "amount;x", "1.5;"+text), Options{}).payment(t, 0).Attributes["x"]; got != event.Attr(text) {
			t.Errorf("%s: got %#v", text, got.Value())
		}
	}
}

func TestSpreadsheetDamageDoesNotLinkStrangers(t *testing.T) {
	p := readText(payments(",", "billing_phone,billing_country_code,customer_id", "NULL,NA,596.0"), Options{}).payment(t, 0)
	if p.BillingPhone != "" || p.BillingCountryCode != "NA" || p.CustomerID != "596" {
		t.Errorf("got %+v", p)
	}
	wantError(t, readText(payments(",", "billing_phone", "3.51912E+11"), Options{}).rows[0].Err, "billing_phone: a spreadsheet has rounded")
}

func TestLookalikeOfAKeyFieldIsWarnedOf(t *testing.T) {
	readText(stayHeader+",E-mail\n", Options{}).wantWarning(t, "guest.email")
	readText(stayHeader+",Mobile No\n", Options{}).wantWarning(t, "guest.phone")
	if o := readText(stayHeader+",Guest Email,host_email,hotel\n", Options{}); o.warnings != nil {
		t.Errorf("got %q", o.warnings)
	}
}

func TestWhatIsIgnoredIsWarnedOfOnce(t *testing.T) {
	readText(payments(",", "amount", "$5", "$6"), Options{}).wantWarning(t, "read as USD")
	readText(payments(",", ",amount", "x,5", "y,6"), Options{}).wantWarning(t, "column 6 has no name")
}

func TestAmbiguousDateNamesTheFlag(t *testing.T) {
	file := payments(",", "timestamp", "03/03/2026", "01/03/2026", "2026-03-25")
	o := readText(file, Options{})
	o.wantRows(t, "2:P1 error")
	wantError(t, o.err, "row 3", "timestamp", `"01/03/2026"`, "--date-order")
	for order, want := range map[string]time.Month{"dmy": time.March, "mdy": time.January} {
		if got := readText(file, Options{DateOrder: order}).payment(t, 1).Timestamp.Month(); got != want {
			t.Errorf("%s: got %v", order, got)
		}
	}
}

func TestDateOrderIsSettledFromFarDownAnotherColumn(t *testing.T) {
	rows := slices.Repeat([]string{"R,CONFIRMED,Direct,L,1,80,02/03/2026,2026-12-31,\n"}, 5000)
	o := readText(stayHeader+",created_at\n"+strings.Join(rows, "")+"R,CONFIRMED,Direct,L,1,80,2026-03-01,2026-03-02,01/25/2026\n", Options{})
	if got := o.events(t)[0].(*event.Reservation).CheckInDate; got != "2026-02-03" || len(o.rows) != 5001 {
		t.Errorf("got %s in %d rows", got, len(o.rows))
	}
}

func TestHeldRowsKeepTheirOrder(t *testing.T) {
	o := readText(payments(";", "timestamp;amount", "01/03/2026;5", "2026-03-01;1.234", "ragged", "25/03/2026;5", "02/03/2026;1,5"), Options{})
	o.wantRows(t, "2:P1 3:P2 4:! 5:P4 6:P5")
	if got := o.rows[1].Event.(*event.Payment).Amount; got != 1234 {
		t.Errorf("got %v", got)
	}
}

func TestContradictionEndsTheFileUnlessTheFlagDecides(t *testing.T) {
	dates := payments(",", "timestamp", "25/03/2026", "03/26/2026", "27/03/2026")
	wantError(t, readText(dates, Options{}).err, "row 3", `"03/26/2026"`, `"25/03/2026" in row 2`, "--date-order")
	readText(dates, Options{DateOrder: "dmy"}).wantRows(t, "2:P1 3:! 4:P3")

	amounts := payments(";", "amount", "1,5", "1.5", "2,5")
	wantError(t, readText(amounts, Options{}).err, "row 3", `"1.5"`, "--decimal")
	readText(amounts, Options{Decimal: "comma"}).wantRows(t, "2:P1 3:! 4:P3")
}

func TestDottedDatesAreDayFirstFailingOtherEvidence(t *testing.T) {
	o := readText(payments(";", "timestamp", "01.03.2026"), Options{})
	o.wantWarning(t, "--date-order mdy")
	if got := o.payment(t, 0).Timestamp.Month(); got != time.March {
		t.Errorf("got %v", got)
	}
	if got := readText(payments(";", "timestamp", "01.03.2026", "01.25.2026"), Options{}).payment(t, 0).Timestamp.Month(); got != time.January {
		t.Errorf("got %v", got)
	}
}

func TestAmbiguousNumberNamesTheFlag(t *testing.T) {
	for _, file := range []string{
		payments(";", "amount", "1.234"), payments("\t", "amount", "1,234", "7"),
		payments(",", "amount", `"1,234"`), payments(";", "fee", "1.234"),
	} {
		wantError(t, readText(file, Options{}).err, "row 2", "234", "--decimal")
	}
}

func TestDecimalMarkIsSettledByTheFile(t *testing.T) {
	for _, c := range []struct {
		file, flag string
		want       float64
	}{
		{payments(",", "amount", "1.234"), "", 1.234},
		{payments(",", "amount", `"1,234"`, "0.5"), "", 1234},
		{payments(";", "amount", "1.234", "0,125"), "", 1234},
		{payments(";", "amount;fee", "1.234;2,5"), "", 1234},
		{payments(";", "amount", "1.234"), "point", 1.234},
		{payments(",", "amount", "1.234"), "comma", 1234},
	} {
		if got := readText(c.file, Options{Decimal: c.flag}).payment(t, 0).Amount; got != c.want {
			t.Errorf("got %v, want %v from\n%s", got, c.want, c.file)
		}
	}
}

func TestTimeZoneAppliesOnlyToTimesWithoutAnOffset(t *testing.T) {
	opts := Options{Location: time.FixedZone("", 9*3600)}
	for text, hour := range map[string]int{"2026-03-01 10:00": 1, "1 Mar 2026 10:00": 1, "2026-03-01T10:00:00Z": 10, "1 Mar 2026 10:00 +0200": 8} {
		for _, file := range []string{payments(",", "timestamp", text), paymentJSON("P1", `,"timestamp":"`+text+`"`)} {
			if got := readText(file, opts).payment(t, 0).Timestamp; got != time.Date(2026, 3, 1, hour, 0, 0, 0, time.UTC) {
				t.Errorf("got %v from %s", got, file)
			}
		}
	}
	readText(cleanCSV, opts).wantEvents(t, cleanEvents())
}

func TestDocumentDateBecomesISOOrStaysText(t *testing.T) {
	for text, want := range map[string]string{"25/04/55": "1955-04-25", "2 Apr 1985": "1985-04-02", "1985": "1985", "unknown": "unknown"} {
		o := readText(stayHeader+",identification.birth_date\nR,CONFIRMED,Direct,L,1,80,2026-03-01,2026-03-02,"+text, Options{})
		if got := o.events(t)[0].(*event.Reservation).Identification.BirthDate; got != want {
			t.Errorf("%s: got %s", text, got)
		}
	}
}
