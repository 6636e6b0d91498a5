package eventfile

import (
	"bytes"
	"errors"
	"io"
	"os"
	"runtime"
	"strings"
	"testing"
	"testing/iotest"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"latchkey/event"
	"latchkey/internal/test/testenv"
)

func encoded(enc encoding.Encoding, text string) string {
	out, _ := enc.NewEncoder().String(text)
	return out
}

func TestSavedFilesGiveTheCleanEvents(t *testing.T) {
	with := func(pairs ...string) string { return strings.NewReplacer(pairs...).Replace(cleanCSV) }
	header, body, _ := strings.Cut(cleanCSV, "\n")
	for name, file := range map[string]string{
		"clean":                 cleanCSV,
		"gzip":                  gzipped(cleanCSV),
		"no last line end":      strings.TrimSpace(cleanCSV),
		"BOM":                   "\ufeff" + cleanCSV,
		"UTF-16":                encoded(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), with(",", "\t")),
		"UTF-16LE without BOM":  encoded(unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), cleanCSV),
		"UTF-16BE without BOM":  encoded(unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), cleanCSV),
		"UTF-32":                encoded(utf32.UTF32(utf32.BigEndian, utf32.UseBOM), cleanCSV),
		"Windows-1252":          encoded(charmap.Windows1252, cleanCSV),
		"stray byte":            with("é", "\xe9"),
		"CR":                    with("\n", "\r"),
		"mixed line ends":       with("fee\n", "fee\r\n", "12.5\n", "12.5\r"),
		"DOS end of file":       cleanCSV + "\x1a",
		"pipes":                 with(",", "|"),
		"sep line":              "sep=~\n" + with(",", "~"),
		"German":                with(",", ";", "1234.5", "1.234,50 €", "12.5", "12,5", "2026-03-01", "01.03.2026", "2026-03-25", "25.03.26"),
		"American":              with("1234.5", `"$1,234.50"`, "2026-03-01", "3/1/2026", "2026-03-25", "3/25/2026", "2026-02-13T18:30:00Z", "2/13/26 6:30 PM"),
		"quoted decimal commas": with("1234.5", `"1234,5"`, "12.5", `"12,5"`),
		"serials":               with("2026-03-01", "46082", "2026-02-01T10:00:00Z", "46054.41667"),
		"Unix time":             with("2026-02-01T10:00:00Z", "1769940000000"),
		"titles":                "Bookings; all, \"Q1\nStatus,all\n\n" + cleanCSV,
		"empty rows":            with("\n", "\n\n,,,\n"),
		"trailing separator":    with("\n", ",\n"),
		"on the rows only":      header + "\n" + strings.ReplaceAll(body, "\n", ",\n"),
		"on the header only":    header + ",\n" + body,
		"margin column":         "," + strings.TrimSuffix(with("\n", "\n,"), ","),
		"spaces":                with(",", " \u00a0, ", "Direct", `"Direct"`),
		"text formula":          with("L1", `="L1"`),
		"header spellings":      with("confirmation_code", "Confirmation Code", "check_in_date", "CHECK-IN DATE", "guest.full_name", "guestFullName", "cleaning_fee", "attributes.cleaningFee"),
		"wrapped header":        with("total_price", "\"Total\nprice\""),
		"joined exports":        with("R-2", "\ufeff"+header+"\nR-2"),
	} {
		t.Run(name, func(t *testing.T) {
			readText(file, Options{}).wantEvents(t, cleanEvents())
			readAll(iotest.OneByteReader(strings.NewReader(file)), Options{}).wantEvents(t, cleanEvents())
		})
	}
}

func TestCodePageIsNamedOrWarnedOf(t *testing.T) {
	file := encoded(charmap.Windows1250, payments(",", "billing_name", "Łukasz Dvořák"))
	readText(file, Options{}).wantWarning(t, "--encoding")
	if got := readText(file, Options{Encoding: "windows-1250"}).payment(t, 0).BillingName; got != "Łukasz Dvořák" {
		t.Errorf("got %q", got)
	}
	readText("\ufeff"+cleanCSV, Options{Encoding: "windows-1250"}).wantEvents(t, cleanEvents())
}

func TestUnreadableFileGetsOneClearError(t *testing.T) {
	for _, c := range []struct {
		file string
		opts Options
		want string
	}{
		{"", Options{}, "empty"},
		{" \n\n", Options{}, "empty"},
		{"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR", Options{}, "binary"},
		{"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", Options{}, "damaged or truncated"},
		{zipMagic + "cut short", Options{}, "damaged or truncated"},
		{"Obj\x01", Options{}, "invalid Avro"},
		{gzipMagic, Options{}, "gzip data is truncated"},
		{"Ann Lee,ann@example.com\n", Options{}, "no header row"},
		{cleanCSV, Options{DateOrder: "ymd"}, "--date-order must be"},
		{cleanCSV, Options{Decimal: "."}, "--decimal must be"},
		{cleanCSV, Options{Encoding: "klingon"}, "--encoding must be"},
	} {
		o := readText(c.file, c.opts)
		o.wantRows(t, "error")
		wantError(t, o.err, c.want)
	}
}

func TestTruncatedGzipNeverYieldsHalfARow(t *testing.T) {
	table := payments(",", "amount", "123456", "123456", "123456", "123456")
	for _, file := range []string{gzipped(table), gzipped(strings.Repeat(paymentJSON("P", `,"amount":123456`)+"\n", 3))} {
		for size := len(gzipMagic); size < len(file); size++ {
			o := readText(file[:size], Options{})
			wantError(t, o.err, "truncated")
			for _, row := range o.rows {
				if row.Err != nil || row.Event.(*event.Payment).Amount != 123456 {
					t.Fatalf("cut at %d: got %v", size, row)
				}
			}
		}
	}
}

// repeated is an endless stream of one byte.
type repeated byte

func (b repeated) Read(p []byte) (int, error) {
	for i := range p {
		p[i] = byte(b)
	}
	return len(p), nil
}

func TestHugeRowIsRefusedWithoutBeingHeld(t *testing.T) {
	const size = 16 << 20
	for _, c := range []struct{ before, after, want string }{
		{paymentHeader + "\n", "\nP2,other,e,charge,success\n", "2:! 3:P2"},
		{`{"a":"`, "\"}\n" + paymentJSON("P2", ""), "1:! 2:P2"},
		{`[{"a":"`, `"},` + paymentJSON("P2", "") + "]", "1:! 1:P2"},
	} {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		o := readAll(io.MultiReader(strings.NewReader(c.before), io.LimitReader(repeated('x'), size), strings.NewReader(c.after)), Options{})
		runtime.ReadMemStats(&after)
		o.wantRows(t, c.want)
		wantError(t, o.rows[0].Err, "too large")
		if allocated := after.TotalAlloc - before.TotalAlloc; allocated > size/4 {
			t.Errorf("allocated %d bytes", allocated)
		}
	}
}

func TestSettledRowsDoNotWaitForTheEndOfTheFile(t *testing.T) {
	broken := errors.New("broken pipe")
	for file, want := range map[string]string{
		cleanCSV: "2:R-1 3:R-2 error",
		payments(",", "timestamp", "01/03/2026", "25/03/2026", "02/03/2026"): "2:P1 3:P2 4:P3 error",
		paymentJSON("P1", "") + "\n" + paymentJSON("P2", "") + "\n":          "1:P1 2:P2 error",
	} {
		o := readAll(io.MultiReader(strings.NewReader(file), iotest.ErrReader(broken)), Options{})
		o.wantRows(t, want)
		if !errors.Is(o.err, broken) {
			t.Errorf("got %v", o.err)
		}
	}
}

func hotelFile(t testing.TB) []byte {
	data, err := os.ReadFile(testenv.Data(t, "hotel/reservations.csv.gz"))
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func TestHotelFileLosesOnlyItsNegativePrice(t *testing.T) {
	rows, refused := 0, outcome{}
	for row, err := range Read(bytes.NewReader(hotelFile(t)), Options{Warn: func(w string) { t.Error(w) }}) {
		if err != nil {
			t.Fatal(err)
		}
		if rows++; row.Err != nil {
			refused.rows = append(refused.rows, row)
		}
	}
	refused.wantRows(t, "14971:!")
	wantError(t, refused.rows[0].Err, "total_price: must not be negative, got -63.8")
	if rows != 119_390 {
		t.Errorf("got %d rows", rows)
	}
}

func BenchmarkHotelFile(b *testing.B) {
	data := hotelFile(b)
	b.ReportAllocs()
	for b.Loop() {
		for _, err := range Read(bytes.NewReader(data), Options{}) {
			if err != nil {
				b.Fatal(err)
			}
		}
	}
}

func FuzzRead(f *testing.F) {
	for _, seed := range []string{
		cleanCSV, gzipped(cleanCSV),
		payments(";", "timestamp;amount;note", "01/03/26;1.234;\"a\nb\"", "25/03/26;(1,5 €);1,5"),
		paymentJSON("P1", "") + "\n" + paymentJSON("P2", `,"timestamp":"1 Mar 2026"`),
		"[\n{\n" + paymentJSON("P1", `,"x":[{}]`)[1:] + ",1]",
	} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, file []byte) {
		last := 1
		for _, row := range readAll(bytes.NewReader(file), Options{}).rows {
			if row.Number < last || (row.Event == nil) == (row.Err == nil) {
				t.Fatalf("after row %d: %+v", last, row)
			}
			if last = row.Number; row.Event != nil && row.Event.Normalize() != nil {
				t.Fatalf("accepted the invalid %+v", row.Event)
			}
		}
	})
}
