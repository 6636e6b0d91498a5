package eventfile

import (
	"archive/zip"
	"bytes"
	"io"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"

	"latchkey/event"
)

// testBook is a workbook whose first sheet holds notes.
type testBook struct {
	*testing.T
	file *excelize.File
}

func newTestBook(t *testing.T) testBook {
	b := testBook{t, excelize.NewFile()}
	b.must(b.file.SetCellStr("Sheet1", "A1", "Notes on this export"))
	return b
}

func (b testBook) must(err error) {
	b.Helper()
	if err != nil {
		b.Fatal(err)
	}
}

// payments adds a sheet with a title, a header in B3 and payments from row 4,
// whose further columns start at G.
func (b testBook) payments(sheet, columns string, rows ...[]any) {
	_, err := b.file.NewSheet(sheet)
	b.must(err)
	header := strings.Split(paymentHeader+","+columns, ",")
	b.must(b.file.SetCellStr(sheet, "A1", "Payments"))
	b.must(b.file.SetSheetRow(sheet, "B3", &header))
	for i, row := range rows {
		row = append([]any{sheet, "other", "e", "charge", "success"}, row...)
		name, _ := excelize.JoinCellName("B", 4+i)
		b.must(b.file.SetSheetRow(sheet, name, &row))
	}
}

func (b testBook) format(sheet, cell, format string) {
	style, err := b.file.NewStyle(&excelize.Style{CustomNumFmt: &format})
	b.must(err)
	b.must(b.file.SetCellStyle(sheet, cell, cell, style))
}

func (b testBook) saved() string {
	data, err := b.file.WriteToBuffer()
	b.must(err)
	return data.String()
}

func TestWorkbookCellsAreReadByValueNotByDisplay(t *testing.T) {
	for serial, from1904 := range map[float64]bool{46082: false, 44620: true} {
		b := newTestBook(t)
		b.must(b.file.SetWorkbookProps(&excelize.WorkbookPropsOptions{Date1904: &from1904}))
		b.payments("P", "timestamp,amount,billing_phone,card_last4,vip,count,paid_on,ref",
			[]any{serial + 10.0/24, 1.234, 351912345678, 42, true, 1, serial, "00123"})
		b.format("P", "H4", `[Red]0 "days"`)
		b.format("P", "M4", "mm/dd")
		o := readText(b.saved(), Options{Decimal: "comma"})
		o.wantRows(t, "4:P")
		want := &event.Payment{
			ReservationID: "P", AccountID: "default", EventSource: "other", EventID: "e", EventType: "charge", EventStatus: "success",
			Timestamp: time.Date(2026, 3, 1, 10, 0, 0, 0, time.UTC), Amount: 1.234, BillingPhone: "351912345678", CardLast4: "0042",
			Attributes: event.Attributes{"vip": event.Attr(true), "count": event.Attr(1.0), "paid_on": event.Attr("2026-03-01"), "ref": event.Attr("00123")},
		}
		if got := o.payment(t, 0); !reflect.DeepEqual(got, want) {
			t.Errorf("from 1904 %v: got %+v", from1904, got)
		}
	}
}

func TestTextInAWorkbookIsAsAmbiguousAsInCSV(t *testing.T) {
	b := newTestBook(t)
	b.payments("P", "amount", []any{1.5}, []any{"1.234"})
	wantError(t, readText(b.saved(), Options{}).err, "row 5", "--decimal")
}

func TestSheetIsFoundOrNamed(t *testing.T) {
	b := newTestBook(t)
	wantError(t, readText(b.saved(), Options{}).err, `sheet "Sheet1"`, "no header row")
	b.payments("March", "amount", []any{1})
	b.payments("April", "amount", []any{2})

	o := readText(gzipped(b.saved()), Options{})
	o.wantRows(t, "4:March")
	o.wantWarning(t, `"April" has events too`)
	readText(b.saved(), Options{Sheet: "april"}).wantRows(t, "4:April")
	wantError(t, readText(b.saved(), Options{Sheet: "May"}).err, "--sheet", `"March" "April"`)

	b.must(b.file.SetSheetVisible("March", false))
	readText(b.saved(), Options{}).wantRows(t, "4:April")
}

// rezipped copies a workbook, and has the given function write its second sheet.
func (b testBook) rezipped(write func(w *zip.Writer, name string, sheet []byte) error) string {
	saved := b.saved()
	r, err := zip.NewReader(strings.NewReader(saved), int64(len(saved)))
	b.must(err)
	var out bytes.Buffer
	w := zip.NewWriter(&out)
	for _, part := range r.File {
		if part.Name != "xl/worksheets/sheet2.xml" {
			b.must(w.Copy(part))
			continue
		}
		content, err := part.Open()
		b.must(err)
		sheet, err := io.ReadAll(content)
		b.must(err)
		b.must(write(w, part.Name, sheet))
	}
	b.must(w.Close())
	return out.String()
}

func TestSheetCutShortIsAnErrorNotAShorterSheet(t *testing.T) {
	b := newTestBook(t)
	b.payments("P", "amount", []any{1}, []any{2})
	o := readText(b.rezipped(func(w *zip.Writer, name string, sheet []byte) error {
		part, err := w.Create(name)
		b.must(err)
		kept, _, _ := bytes.Cut(sheet, []byte(`<c r="G5"`))
		_, err = part.Write(kept)
		return err
	}), Options{})
	o.wantRows(t, "4:P error")
	wantError(t, o.err, "damaged")
}

func TestWorkbookThatUnzipsTooFarIsRefused(t *testing.T) {
	b := newTestBook(t)
	b.payments("P", "amount")
	wantError(t, readText(b.rezipped(func(w *zip.Writer, name string, _ []byte) error {
		_, err := w.CreateRaw(&zip.FileHeader{Name: name, Method: zip.Deflate, UncompressedSize64: maxUnzippedSize + 1})
		return err
	}), Options{}).err, "unzips to over the limit")
}

func TestOtherZipFileIsNotTakenForAWorkbook(t *testing.T) {
	var file bytes.Buffer
	w := zip.NewWriter(&file)
	if _, err := w.Create("bookings.csv"); err != nil || w.Close() != nil {
		t.Fatal("cannot write the zip file")
	}
	wantError(t, readText(file.String(), Options{}).err, "not an xlsx workbook")
}
