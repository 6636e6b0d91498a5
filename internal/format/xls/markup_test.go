package xls

import (
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
)

const samplePage = `
<html><head><meta charset="windows-1250"><style>td { color: red }</style></head><body><h1>March</h1>
<TABLE>
<tr><th colspan=2>Guest<th>Total
<tr><td rowspan="2"><b>Łucja</b>
    Wren</td><td>one<br>two</td><td>1&nbsp;200 &euro;<script>x = "<td>"</script></td></tr>
<tr><td>A &amp; B<td>&nbsp;</tr>
<tr></tr>
<tr><td><table><tr><td>inner</table><td>outer
</table></body></html>`

const sampleXML = `<?xml version="1.0" encoding="windows-1250"?>
<?mso-application progid="Excel.Sheet"?>
<Workbook xmlns="urn:schemas-microsoft-com:office:spreadsheet" xmlns:ss="urn:schemas-microsoft-com:office:spreadsheet">
<Worksheet ss:Name="Stays"><Table>
<Row><Cell ss:MergeAcross="1"><ss:Data ss:Type="String"><B>Łucja</B> & Wren</ss:Data><Comment><Data>note</Data></Comment></Cell>
<Cell><Data ss:Type="Number">12.5</Data></Cell><Cell><Data ss:Type="Number">12345678901234567891</Data></Cell></Row>
<Row ss:Index="4"><Cell ss:Index="2"><Data ss:Type="DateTime">2027-03-14T18:00:00.000</Data></Cell><Cell/>
<Cell><Data ss:Type="Boolean">1</Data></Cell></Row>
</Table></Worksheet>
<Worksheet ss:Name="Old"><Table/><WorksheetOptions><Visible>SheetHidden</Visible></WorksheetOptions></Worksheet>
</Workbook>`

func expectInEveryEncoding(t *testing.T, file string, want *Book) {
	t.Helper()
	for name, e := range map[string]encoding.Encoding{
		"UTF-8":        unicode.UTF8,
		"UTF-8 marked": unicode.UTF8BOM,
		"UTF-16":       unicode.UTF16(unicode.LittleEndian, unicode.UseBOM),
		"as declared":  charmap.Windows1250,
	} {
		t.Run(name, func(t *testing.T) {
			data, err := e.NewEncoder().Bytes([]byte(file))
			if err != nil {
				t.Fatal(err)
			}
			expectBook(t, data, want)
		})
	}
}

func TestEachHTMLTableIsASheet(t *testing.T) {
	expectInEveryEncoding(t, samplePage, &Book{Sheets: []Sheet{
		{Name: "Table 1", Rows: []Row{
			row(1, text("Guest"), Cell{}, text("Total")),
			row(2, text("Łucja Wren"), text("one\ntwo"), text("1 200 €")),
			row(3, Cell{}, text("A & B")),
			row(5, Cell{}, text("outer")),
		}},
		{Name: "Table 2", Rows: []Row{row(1, text("inner"))}},
	}})
}

func TestSpreadsheetML(t *testing.T) {
	expectInEveryEncoding(t, sampleXML, &Book{Sheets: []Sheet{
		{Name: "Stays", Rows: []Row{
			row(1, text("Łucja & Wren"), Cell{}, number(12.5), text("12345678901234567891")),
			row(4, Cell{}, date(march14+0.75), Cell{}, yes),
		}},
		{Name: "Old", Hidden: true},
	}})
}

func TestIncompleteMarkupIsRefused(t *testing.T) {
	for _, file := range []string{samplePage, sampleXML} {
		before, _, _ := strings.Cut(file, "Wren")
		expectError(t, []byte(before), "truncated")
	}
	expectError(t, []byte("<html><body>Please sign in</body></html>"), "no table")
}

func TestOtherFilesAreNotRecognised(t *testing.T) {
	for _, head := range []string{"", "code,note\n1,<table>", `{"note":"<html>"}`, "<code>,<status>\n", "PK\x03\x04", `<?xml version="1.0"?><list/>`} {
		if Is([]byte(head)) {
			t.Errorf("%q is taken for a workbook", head)
		}
	}
}
