package xls

import (
	"bytes"
	"encoding/binary"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"
)

// The files in testdata are written by xlwt and Gnumeric: see generate.py there.
func fixture(t testing.TB, name string) []byte {
	t.Helper()
	data, err := os.ReadFile(filepath.Join("testdata", name))
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func text(s string) Cell    { return Cell{Text: s} }
func number(x float64) Cell { return Cell{Kind: Number, Number: x} }
func date(x float64) Cell   { return Cell{Kind: Date, Number: x} }

var yes, no = Cell{Kind: Bool, Text: "true"}, Cell{Kind: Bool, Text: "false"}

const march14 = 46460 // of 2027, as Excel counts

func row(number int, cells ...Cell) Row { return Row{Number: number, Cells: cells} }

func oneSheet(name string, rows ...Row) *Book {
	return &Book{Sheets: []Sheet{{Name: name, Rows: rows}}}
}

func expectBook(t *testing.T, data []byte, want *Book) {
	t.Helper()
	if !Is(data[:min(len(data), 1024)]) {
		t.Error("the file is not recognised")
	}
	got, err := Read(data)
	if err != nil {
		t.Fatal(err)
	}
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got  %+v\nwant %+v", got, want)
	}
}

func expectError(t *testing.T, data []byte, want string) {
	t.Helper()
	if _, err := Read(data); err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("got the error %v, want one with %q", err, want)
	}
}

func TestEveryWriterGivesTheSameValues(t *testing.T) {
	for _, name := range []string{"xlwt.xls", "xlwt-1904.xls", "gnumeric-97.xls", "gnumeric-95.xls"} {
		t.Run(name, func(t *testing.T) {
			from1904, day := name == "xlwt-1904.xls", float64(march14)
			if from1904 {
				day -= 1462
			}
			expectBook(t, fixture(t, name), &Book{From1904: from1904, Sheets: []Sheet{
				{Name: "Séjours", Rows: []Row{
					row(1, text("Inès Marlowe"), Cell{}, text("two\nlines"), text("half bold")),
					row(3, number(3), number(-7), number(12.34), number(0.5), number(4718203956), number(0.30000000000000004), number(0)),
					row(4, date(day), date(day+0.75), number(4), number(120.5)),
					row(5, yes, no, text("#N/A")),
				}},
				{Name: "Old", Hidden: true, Rows: []Row{row(1, text("copy"))}},
			}})
		})
	}
}

func TestFormulaGivesItsSavedResult(t *testing.T) {
	expectBook(t, fixture(t, "gnumeric-formulas.xls"),
		oneSheet("Sums", row(1, number(7), text("abcd"), yes, text("#DIV/0!"), Cell{}, date(march14))))
}

func TestStringsRunOnAcrossRecords(t *testing.T) {
	expectBook(t, fixture(t, "xlwt-strings.xls"), oneSheet("Long",
		row(1, text(strings.Repeat("é", 9000))), row(2, text(strings.Repeat("予約", 2500))),
		row(3, text("\U0001F3E0 home")), row(4, text("last"))))
}

// biff writes a record from fields of a fixed size, and strings as their bytes.
func biff(kind uint16, fields ...any) []byte {
	var body []byte
	for _, field := range fields {
		if s, ok := field.(string); ok {
			field = []byte(s)
		}
		body, _ = binary.Append(body, binary.LittleEndian, field)
	}
	head, _ := binary.Append(nil, binary.LittleEndian, []uint16{kind, uint16(len(body))})
	return append(head, body...)
}

// bare writes a BIFF8 workbook of one sheet, without the compound file around it.
func bare(globals []byte, cells ...[]byte) []byte {
	head := func(offset int) []byte {
		return slices.Concat(biff(0x809, []uint16{0x600, 5}), globals,
			biff(0x85, uint32(offset), "\x00\x00\x01\x00S"), biff(0x0A))
	}
	return slices.Concat(head(len(head(0))), biff(0x809, []uint16{0x600, 0x10}), slices.Concat(cells...), biff(0x0A))
}

func sharedString(column uint16) []byte { return biff(0xFD, []uint16{0, column, 0}, uint32(column)) }

func TestStringMayChangeWidthAndHavePhoneticText(t *testing.T) {
	table := slices.Concat(
		biff(0xFC, []uint32{2, 2}, uint16(3), "\x04", uint32(5), "ab"),
		biff(0x3C, "\x01", uint16('語'), "ph"),
		biff(0x3C, "one", uint16(2), "\x00ok"))
	expectBook(t, bare(table, sharedString(0), sharedString(1)), oneSheet("S", row(1, text("ab語"), text("ok"))))
}

func TestChartsCellsAreNotTheSheets(t *testing.T) {
	cell := func(column uint16, x float64) []byte { return biff(0x203, []uint16{0, column, 0}, x) }
	expectBook(t, bare(nil, cell(0, 1), biff(0x809, []uint16{0x600, 0x20}), cell(0, 99), biff(0x0A), cell(1, 2)),
		oneSheet("S", row(1, number(1), number(2))))
}

func TestLoneWorksheetOfAnExportScript(t *testing.T) {
	data := slices.Concat(biff(0x809, []uint16{0, 0x10, 0, 0}),
		biff(0x204, []uint16{0, 0, 0, 4}, "Zoë"), biff(0x204, []uint16{0, 1, 0, 3}, "Zo\xeb"), biff(0x0A))
	expectBook(t, data, oneSheet("Sheet1", row(1, text("Zoë"), text("Zoë"))))
}

func TestPasswordIsNamed(t *testing.T) {
	expectError(t, bare(biff(0x2F, uint16(1))), "password")

	var locked bytes.Buffer
	if err := excelize.NewFile().Write(&locked, excelize.Options{Password: "latch"}); err != nil {
		t.Fatal(err)
	}
	expectError(t, locked.Bytes(), "password")
}

func TestTruncatedWorkbookIsNeverReadInPart(t *testing.T) {
	stream, err := workbookStream(fixture(t, "xlwt.xls"))
	if err != nil {
		t.Fatal(err)
	}
	for _, data := range [][]byte{fixture(t, "xlwt.xls"), stream} {
		whole, err := Read(data)
		if err != nil {
			t.Fatal(err)
		}
		for size := range data {
			if book, err := Read(data[:size]); err == nil && !reflect.DeepEqual(book, whole) {
				t.Fatalf("the first %d bytes gave %+v", size, book)
			}
		}
	}
	expectError(t, bare(nil, sharedString(0)), "row 1, column 1 is missing")
}

func TestLimits(t *testing.T) {
	expectError(t, make([]byte, MaxSize+1), "64 MiB")
	expectError(t, bare(nil, biff(0x203, []uint16{0, maxColumns, 0}, 1.0)), "16384 columns")
	expectError(t, []byte(strings.Repeat("<table>", maxSheets+1)), "1024 sheets")
	expectError(t, []byte("<table>"+strings.Repeat("<tr><td colspan=16000>", 600)), "8 million cells")
}

func FuzzRead(f *testing.F) {
	for _, name := range []string{"xlwt.xls", "gnumeric-95.xls", "gnumeric-formulas.xls"} {
		stream, err := workbookStream(fixture(f, name))
		if err != nil {
			f.Fatal(err)
		}
		f.Add(stream)
		f.Add(fixture(f, name))
	}
	f.Add([]byte(samplePage))
	f.Add([]byte(sampleXML))
	f.Fuzz(func(t *testing.T, data []byte) {
		book, err := Read(data)
		if err != nil {
			return
		}
		if !Is(data[:min(len(data), 1024)]) {
			t.Error("a file was read and not recognised")
		}
		for _, sheet := range book.Sheets {
			previous := 0
			for _, r := range sheet.Rows {
				if r.Number <= previous || len(r.Cells) > maxColumns || r.Cells[len(r.Cells)-1] == (Cell{}) {
					t.Fatalf("row %d after row %d has %d cells", r.Number, previous, len(r.Cells))
				}
				previous = r.Number
			}
		}
	})
}
