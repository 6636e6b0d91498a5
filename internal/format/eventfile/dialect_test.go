package eventfile

import (
	"encoding/csv"
	"flag"
	"fmt"
	"strconv"
	"strings"
	"testing"
	"time"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"pgregory.net/rapid"

	"latchkey/event"
)

// dialect is one way of saving a table.
type dialect struct {
	separator                rune
	crlf, gzip               bool
	encoding                 encoding.Encoding
	title, pad, header       string
	day, clock               string // layouts
	decimal, group, currency string
	trailer                  []string
}

func drawDialect(t *rapid.T) dialect {
	oneOf := func(label string, options ...string) string { return rapid.SampledFrom(options).Draw(t, label) }
	d := dialect{
		separator: rune(oneOf("separator", ",", ";", "\t", "|")[0]),
		crlf:      rapid.Bool().Draw(t, "crlf"),
		gzip:      rapid.Bool().Draw(t, "gzip"),
		encoding: []encoding.Encoding{
			unicode.UTF8, unicode.UTF8BOM, charmap.Windows1252,
			unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM),
		}[rapid.IntRange(0, 4).Draw(t, "encoding")],
		title:    oneOf("title", "", "Bookings, 2026; all\n\n"),
		pad:      oneOf("pad", "", " ", "\u00a0"),
		header:   oneOf("header", "_", " ", "-", "."),
		day:      oneOf("day", "2006-01-02", "02/01/2006", "1/2/06", "2.1.2006", "2 Jan 2006", "January 2, 2006", "2006/01/02"),
		clock:    oneOf("clock", " 15:04:05", " 3:04:05 PM", " 15:04:05 -07:00"),
		decimal:  oneOf("decimal", ".", ","),
		currency: oneOf("currency", "%s", "$%s", "%s €"),
		trailer:  make([]string, rapid.IntRange(0, 1).Draw(t, "trailer")),
	}
	d.group = oneOf("group", "", "\u00a0", strings.Trim(".,", d.decimal))
	return d
}

func (d dialect) amount(x float64) string {
	whole, cents, _ := strings.Cut(strconv.FormatFloat(x, 'f', 2, 64), ".")
	for i := len(whole) - 3; i > 0; i -= 3 {
		whole = whole[:i] + d.group + whole[i:]
	}
	return fmt.Sprintf(d.currency, whole+d.decimal+cents)
}

func (d dialect) write(events []event.Event) string {
	var b strings.Builder
	b.WriteString(d.title)
	w := csv.NewWriter(&b)
	w.Comma, w.UseCRLF = d.separator, d.crlf
	write := func(cells ...string) {
		for i := range cells {
			cells[i] = d.pad + cells[i] + d.pad
		}
		_ = w.Write(append(cells, d.trailer...))
	}
	write(strings.Split(strings.ReplaceAll(stayHeader+",created_at,guest_full_name,cleaning_fee", "_", d.header), ",")...)
	for _, e := range events {
		r := e.(*event.Reservation)
		write(r.ID, r.Status, r.Source, r.ListingID, strconv.Itoa(r.NumberOfGuests), d.amount(r.TotalPrice),
			r.CheckInDate.Day().Format(d.day), r.CheckOutDate.Day().Format(d.day), r.CreatedAt.Format(d.day+d.clock),
			r.Guest.FullName, d.amount(r.Attributes["cleaning_fee"].Value().(float64)))
	}
	w.Flush()
	file := encoded(d.encoding, b.String())
	if d.gzip {
		return gzipped(file)
	}
	return file
}

func drawReservation(t *rapid.T) event.Event {
	amount := func(label string) float64 { return float64(rapid.IntRange(0, 1e9).Draw(t, label)) / 100 }
	created := time.Unix(rapid.Int64Range(1e9, 2e9).Draw(t, "created"), 0).UTC()
	day := func(after int) event.Date { return event.Date(created.AddDate(0, 0, after).Format(time.DateOnly)) }
	id, lead := rapid.StringMatching(`[A-Z0-9]{1,8}`).Draw(t, "id"), rapid.IntRange(0, 400).Draw(t, "lead")
	return &event.Reservation{
		ID: id, ConfirmationCode: id, AccountID: event.DefaultAccount, Status: event.StatusConfirmed, Source: "Direct", ListingID: "L",
		NumberOfGuests: rapid.IntRange(0, 20).Draw(t, "guests"), TotalPrice: amount("price"),
		CheckInDate: day(lead), CheckOutDate: day(lead + 2), CreatedAt: created,
		Guest:      event.Guest{FullName: rapid.StringMatching(`[A-Z][a-zéüñ ,;|"'\t\n]{0,12}[a-z]`).Draw(t, "name")},
		Attributes: event.Attributes{"cleaning_fee": event.Attr(amount("fee"))},
	}
}

func TestAnyDialectReadsBackOrNamesTheFlag(t *testing.T) {
	if seed := flag.Lookup("rapid.seed"); seed.Value.String() == "0" {
		_ = seed.Value.Set("1")
	}
	rapid.Check(t, func(t *rapid.T) {
		d := drawDialect(t)
		events := rapid.SliceOfN(rapid.Custom(drawReservation), 1, 6).Draw(t, "events")
		for _, e := range events {
			e.(*event.Reservation).Currency = map[string]string{"$%s": "USD", "%s €": "EUR"}[d.currency]
		}
		file := d.write(events)
		o := readText(file, Options{})
		if order, numeric := map[string]string{"02/01/2006": "dmy", "1/2/06": "mdy"}[d.day]; numeric && o.err != nil {
			if !strings.Contains(o.err.Error(), "nothing in the file says which: give --date-order") {
				t.Fatal(o.err)
			}
			o = readText(file, Options{DateOrder: order})
		}
		o.wantEvents(t, events)
	})
}
