package presettest

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"html"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
)

type table [][]string

var exports = map[string]string{
	"airbnb-reservations": lines(airbnbHeader,
		`HMQ7TW2K5D,Past guest,Zoë Voss,+44 7700 900123,2,1,1,2027-05-04,2027-05-07,3,2027-02-01,"Loft; mill, view","€1,204.50"`,
		`HMB3XN8R4C,Canceled by guest,Tom Reyl,,1,0,0,2027-06-20,2027-06-22,2,2027-03-02,Barn,€0.00`),
	"airbnb-earnings": lines("Date,Type,Confirmation code,Booking date,Start date,End date,Nights,Guest,Listing,Details,Currency,Amount,Paid out,Gross earnings",
		"2027-05-05,Payout,,,,,,,,PRIVATE,EUR,,1168.37,",
		"2027-05-05,Reservation,HMQ7TW2K5D,2027-02-01,2027-05-04,2027-05-07,3,Zoë Voss,Mill loft,,EUR,1168.37,,1204.50"),
	"booking-com":      lines(bookingHeader, bookingRow),
	"cloudbeds":        lines(cloudbedsHeader, strings.NewReplacer("04/05/2027", "2027-05-04", "07/05/2027", "2027-05-07", "01/02/2027", "2027-02-01").Replace(cloudbedsRow)),
	"stripe-dashboard": lines(stripeOlderHeader, stripeDisputedRow),
}

func TestAnExportGivesTheSameEventsHoweverItWasSaved(t *testing.T) {
	for preset, export := range exports {
		rows, err := csv.NewReader(strings.NewReader(export)).ReadAll()
		if err != nil {
			t.Fatal(err)
		}
		want := read(t, export)
		if len(want) == 0 {
			t.Fatalf("%s gives no event", preset)
		}
		for way, file := range table(rows).savedEveryWay(t) {
			t.Run(preset+"/"+way, func(t *testing.T) {
				if got := read(t, file); !reflect.DeepEqual(got, want) {
					t.Errorf("got  %v\nwant %v", got, want)
				}
			})
		}
	}
}

func (rows table) savedEveryWay(t *testing.T) map[string]string {
	titled := slices.Concat(table{{"Export of 1 June"}, {""}}, rows)
	reversed := rows.mapped(func(_ int, text string) string { return text })
	for _, row := range reversed {
		slices.Reverse(row)
	}
	return map[string]string{
		"semicolons":       rows.delimited(';'),
		"CRLF":             strings.ReplaceAll(rows.delimited(','), "\n", "\r\n"),
		"UTF-8, marked":    encode(t, unicode.UTF8BOM, rows.delimited(',')),
		"UTF-16, tabs":     encode(t, unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), rows.delimited('\t')),
		"Windows-1252":     encode(t, charmap.Windows1252, rows.delimited(',')),
		"upper case":       rows.withHeader(strings.ToUpper).delimited(','),
		"lower case":       rows.withHeader(strings.ToLower).delimited(','),
		"columns reversed": reversed.delimited(','),
		"empty rows":       slices.Concat(rows[:1], table{{""}, make([]string, len(rows[0]))}, rows[1:], table{{""}}).delimited(','),
		"title":            titled.delimited(','),
		"day first":        rows.withDates("02/01/2006").delimited(','),
		"month first":      rows.withDates("1/2/2006").delimited(','),
		"dotted dates":     rows.withDates("2.1.2006").delimited(';'),
		"month names":      rows.withDates("2 Jan 2006").delimited(','),
		"xlsx":             titled.xlsx(t),
		"xls, as HTML":     titled.markup("<html><table>", "<tr>", "<td>%s</td>", "</tr>", "</table></html>"),
		"xls, as XML": titled.markup(`<Workbook><Worksheet Name="A"><Table>`, "<Row>", `<Cell><Data Type="String">%s</Data></Cell>`,
			"</Row>", "</Table></Worksheet></Workbook>"),
	}
}

func (rows table) mapped(change func(row int, text string) string) table {
	changed := make(table, len(rows))
	for i, row := range rows {
		for _, text := range row {
			changed[i] = append(changed[i], change(i, text))
		}
	}
	return changed
}

func (rows table) withHeader(change func(string) string) table {
	return rows.mapped(func(row int, text string) string {
		if row == 0 {
			return change(text)
		}
		return text
	})
}

func (rows table) withDates(layout string) table {
	return rows.mapped(func(_ int, text string) string {
		n := min(len(text), len(time.DateOnly))
		if day, err := time.Parse(time.DateOnly, text[:n]); err == nil {
			return day.Format(layout) + text[n:]
		}
		return text
	})
}

func (rows table) delimited(separator rune) string {
	var file strings.Builder
	w := csv.NewWriter(&file)
	w.Comma = separator
	_ = w.WriteAll(rows) // a Builder does not fail
	return file.String()
}

func (rows table) markup(start, startRow, cell, endRow, end string) string {
	var file strings.Builder
	for _, row := range rows {
		file.WriteString(startRow)
		for _, text := range row {
			fmt.Fprintf(&file, cell, html.EscapeString(text))
		}
		file.WriteString(endRow)
	}
	return start + file.String() + end
}

// xlsx types the cells as a spreadsheet does on opening a CSV file.
func (rows table) xlsx(t *testing.T) string {
	book := excelize.NewFile()
	for i, row := range rows {
		cells := make([]any, len(row))
		for j, text := range row {
			cells[j] = text
			if x, err := strconv.ParseFloat(text, 64); err == nil {
				cells[j] = x
			} else if b, err := strconv.ParseBool(text); err == nil {
				cells[j] = b
			}
			for _, layout := range []string{time.DateOnly, time.DateTime, "2006-01-02 15:04"} {
				if moment, err := time.Parse(layout, text); err == nil {
					cells[j] = moment
				}
			}
		}
		if err := book.SetSheetRow("Sheet1", "A"+strconv.Itoa(i+1), &cells); err != nil {
			t.Fatal(err)
		}
	}
	var file bytes.Buffer
	if err := book.Write(&file); err != nil {
		t.Fatal(err)
	}
	return file.String()
}

func encode(t *testing.T, e encoding.Encoding, text string) string {
	encoded, err := e.NewEncoder().String(text)
	if err != nil {
		t.Fatal(err)
	}
	return encoded
}
