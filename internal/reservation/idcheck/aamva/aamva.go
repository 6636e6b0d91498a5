// Package aamva parses the barcode of a driving licence or identity card of the
// United States or Canada, in versions 1 to 10 of the AAMVA's card standard.
package aamva

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
)

// Licence is what a barcode says. A date that it leaves out is zero.
type Licence struct {
	Issuer, Version int
	// Kind is DL for a licence, EN for an enhanced one and ID for an identity card.
	Kind                              string
	FamilyName, FirstName, MiddleName string
	Number                            string
	Sex                               string // F, M or X
	Birth, Issued, Expiry             time.Time
	Street, City, State, PostalCode   string
	// Elements holds the whole subfile by its three-letter ids, as written.
	Elements map[string]string
}

var (
	header     = regexp.MustCompile(`(?s)^.{0,8}?(?:ANSI ?|AAMVA)(\d{6})(\d\d)(?:\d\d){1,2}((?:[A-Z]{2}\d{8})+)`)
	designator = regexp.MustCompile(`(DL|EN|ID)\d{8}`)
)

// Parse reads a barcode's bytes.
func Parse(payload []byte) (Licence, error) {
	if !utf8.Valid(payload) {
		payload, _ = charmap.ISO8859_1.NewDecoder().Bytes(payload) // Every byte is a character.
	}
	head := header.FindStringSubmatch(string(payload))
	if head == nil {
		return Licence{}, errors.New("it has no AAMVA header")
	}
	kind := designator.FindStringSubmatch(head[3])
	if kind == nil {
		return Licence{}, errors.New("it has no DL or ID subfile")
	}
	l := Licence{Kind: kind[1], Elements: elements(string(payload[len(head[0]):]), kind[1])}
	l.Issuer, _ = strconv.Atoi(head[1]) // Both are digits.
	l.Version, _ = strconv.Atoi(head[2])
	l.Number, l.Sex = l.text("DAQ"), "X"
	switch l.text("DBC") {
	case "1", "M":
		l.Sex = "M"
	case "2", "F":
		l.Sex = "F"
	}
	l.Street = strings.TrimSpace(cmp.Or(l.text("DAG"), l.text("DAL")) + " " + l.text("DAH"))
	l.City, l.State, l.PostalCode = cmp.Or(l.text("DAI"), l.text("DAN")), cmp.Or(l.text("DAJ"), l.text("DAO")), cmp.Or(l.text("DAK"), l.text("DAP"))
	l.Birth, l.Issued, l.Expiry = l.date("DBB"), l.date("DBD"), l.date("DBA")
	l.readName()
	switch {
	case l.Number == "":
		return Licence{}, errors.New("DAQ: the number is missing")
	case l.FamilyName == "":
		return Licence{}, errors.New("DCS: the family name is missing")
	case l.Birth.IsZero():
		return Licence{}, fmt.Errorf("DBB: must be a date of birth, got %d characters", len(l.text("DBB")))
	}
	return l, nil
}

// Address returns the holder's on one line.
func (l *Licence) Address() string {
	parts := []string{l.Street, l.City, strings.TrimSpace(l.State + " " + l.PostalCode)}
	return strings.Join(slices.DeleteFunc(parts, func(part string) bool { return part == "" }), ", ")
}

// elements finds a subfile by its type, as issuers often get the offsets wrong.
// Jurisdictions' own subfiles are told by their Z.
func elements(body, kind string) map[string]string {
	found := map[string]string{}
	for segment := range strings.SplitSeq(body, "\r") {
		segment = strings.TrimPrefix(strings.TrimLeft(segment, "\n"), kind)
		for line := range strings.SplitSeq(segment, "\n") {
			if len(line) < 3 || line[0] != 'D' {
				continue
			}
			if _, known := found[line[:3]]; !known {
				found[line[:3]] = line[3:]
			}
		}
	}
	return found
}

// text returns an element without its padding, and "" for the standard's words for nothing.
func (l *Licence) text(id string) string {
	const longest = 125 // of any element in the standard
	value := []rune(strings.Join(strings.FieldsFunc(l.Elements[id], func(r rune) bool { return r == ' ' || !unicode.IsPrint(r) }), " "))
	text := string(value[:min(len(value), longest)])
	if slices.Contains([]string{"NONE", "UNAVL", "UNAVAIL"}, strings.ToUpper(text)) {
		return ""
	}
	return text
}

// date reads MMDDCCYY, as in the United States, or CCYYMMDD, as in Canada and in
// version 1. No text is both, since 19 and 20 are no months.
func (l *Licence) date(id string) time.Time {
	for _, layout := range []string{"01022006", "20060102"} {
		if t, err := time.Parse(layout, l.text(id)); err == nil && t.Year() >= 1900 {
			return t
		}
	}
	return time.Time{}
}

// readName knows the one field of version 1, the given names of 2 and 3, and the three fields since.
func (l *Licence) readName() {
	parts := func(text string) []string {
		if !strings.ContainsAny(text, ",$@") {
			return strings.Fields(text)
		}
		return strings.FieldsFunc(text, func(r rune) bool { return r == ',' || r == '$' || r == '@' })
	}
	l.FamilyName = cmp.Or(l.text("DCS"), l.text("DAB"))
	given := parts(l.text("DCT"))
	if whole := parts(l.text("DAA")); l.FamilyName == "" && len(whole) > 0 {
		l.FamilyName, given = strings.TrimSpace(whole[0]), whole[1:]
		if last := len(whole) - 1; strings.Join(whole, " ") == l.text("DAA") { // With no commas, it is in the order of speech.
			l.FamilyName, given = whole[last], whole[:last]
		}
	}
	if first := l.text("DAC"); first != "" {
		given = []string{first}
	}
	if len(given) > 0 {
		l.FirstName = strings.TrimSpace(given[0])
		middle := cmp.Or(l.text("DAD"), strings.Join(given[1:], " "))
		l.MiddleName = strings.Join(strings.Fields(strings.ReplaceAll(middle, ",", " ")), " ")
	}
}
