// Package specimen makes up identity documents and simulates photos of them, for
// tests. It shares no code with the parsers and readers that it is to try.
package specimen

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"time"
)

// Holder is what a document says.
type Holder struct {
	Surname, Given string
	Number         string
	Birth, Expiry  time.Time
	Optional       string
}

// Someone makes up a holder. Names and numbers are random characters, which no dictionary helps to read.
func Someone(r *rand.Rand) Holder {
	const letters, digits = "ABCDEFGHIJKLMNOPQRSTUVWXYZ", "0123456789"
	text := func(alphabet string, n int) string {
		out := make([]byte, n)
		for i := range out {
			out[i] = alphabet[r.IntN(len(alphabet))]
		}
		return string(out)
	}
	day := func(from, years int) time.Time { return time.Date(from, 1, 1+r.IntN(365*years), 0, 0, 0, 0, time.UTC) }
	return Holder{
		Surname: text(letters, 4+r.IntN(7)), Given: text(letters, 3+r.IntN(5)) + " " + text(letters, 3+r.IntN(5)),
		Number: text(letters+digits, 4) + text(digits, 5), Birth: day(1950, 50), Expiry: day(2040, 10),
		Optional: text(letters+digits+digits+digits, 7*r.IntN(2)),
	}
}

func pad(text string, width int) string {
	return (strings.ReplaceAll(text, " ", "<") + strings.Repeat("<", width))[:width]
}

func digit(text string) string {
	sum := 0
	for i, c := range text {
		value := 0
		if c >= 'A' {
			value = int(c-'A') + 10
		} else if c != '<' {
			value = int(c - '0')
		}
		sum += value * int("731"[i%3]-'0')
	}
	return fmt.Sprint(sum % 10)
}

// Zone returns the lines of a zone that is 30, 36 or 44 characters wide.
func (h Holder) Zone(width int) []string {
	checked := func(text string) string { return text + digit(text) }
	name, number := h.Surname+"<<"+h.Given, checked(pad(h.Number, 9))
	birth, expiry := checked(h.Birth.Format("060102")), checked(h.Expiry.Format("060102"))
	if width == 30 {
		first := pad(number+h.Optional, 25)
		return []string{"I<UTO" + first, pad(birth+"F"+expiry+"UTO", 29) + digit(first+birth+expiry), pad(name, 30)}
	}
	code, optional := "I<UTO", pad(h.Optional, 7)
	if width == 44 {
		code, optional = "P<UTO", checked(pad(h.Optional, 14))
	}
	return []string{pad(code+name, width), number + "UTO" + birth + "F" + expiry + optional + digit(number+birth+expiry+optional)}
}

// Licence returns the barcode's content for a licence of the United States.
func (h Holder) Licence() string {
	first, middle, _ := strings.Cut(h.Given, " ")
	subfile := fmt.Sprintf("DLDAQ%s\nDCS%s\nDDEN\nDAC%s\nDDFN\nDAD%s\nDDGN\nDCAD\nDCBNONE\nDCDNONE\nDBD01152024\nDBB%s\nDBA%s\nDBC2\nDAU066 in\nDAYBRO\n"+
		"DAG12 EXAMPLE ROAD\nDAIANYTOWN\nDAJVA\nDAK232690000  \nDCF0011223344556677\nDCGUSA\r",
		h.Number, h.Surname, first, middle, h.Birth.Format("01022006"), h.Expiry.Format("01022006"))
	return fmt.Sprintf("@\n\x1e\rANSI 636000100001DL0031%04d%s", len(subfile), subfile)
}
