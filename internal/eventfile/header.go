package eventfile

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"latchkey/internal/codec"
)

// maxTitleRows is how many rows with content may stand above a header.
const maxTitleRows = 100

// headerSearch looks for the first row that names every required field of a
// kind, and remembers the nearest miss to explain a failure.
type headerSearch struct {
	// isHeader, unless it is nil, looks for another table than one of events.
	isHeader func(cells []string) bool

	passed int
	share  float64
	miss   error
}

func (s *headerSearch) accepts(row tableRow) bool {
	if s.isHeader != nil {
		return s.isHeader(row.texts())
	}
	keys := headerKeys(row)
	kind, share := likeliestKind(func(_ codec.Kind, field string) bool { return keys[matchKey(field)] })
	if share > s.share && share < 1 {
		s.share = share
		s.miss = fmt.Errorf("the header in row %d lacks columns that a %s requires: %s",
			row.number, kind, strings.Join(missingFields(kind, keys), ", "))
	}
	return share == 1
}

// pass counts a row that is not the header.
func (s *headerSearch) pass(row tableRow) {
	if !row.blank() {
		s.passed++
	}
}

func (s *headerSearch) exhausted() bool { return s.passed > maxTitleRows }

// failure quotes no cell: in a file without a header, they are guests' data.
func (s *headerSearch) failure() error {
	switch {
	case s.miss != nil:
		return s.miss
	case s.passed == 0:
		return errEmpty
	case s.isHeader != nil:
		return ErrNoHeader
	}
	return errors.New("found no header row: reservations need the columns " +
		strings.Join(missingFields(codec.Reservation, nil), ", ") + "; payments need " +
		strings.Join(missingFields(codec.Payment, nil), ", "))
}

func headerKeys(header tableRow) map[string]bool {
	keys := map[string]bool{}
	for _, c := range header.cells {
		keys[matchKey(c.text)] = true
	}
	return keys
}

func missingFields(k codec.Kind, keys map[string]bool) (names []string) {
	for _, f := range codec.Fields(k) {
		if f.Required && !keys[matchKey(f.Name)] {
			names = append(names, f.Name)
		}
	}
	return names
}

// column says what the cells under one header are, for one kind of event.
type column struct {
	codec.Field // without a Name when the header is blank
	attribute   bool
}

func mapColumns(k codec.Kind, header tableRow) ([]column, error) {
	fields := map[string]codec.Field{}
	for _, f := range codec.Fields(k) {
		fields[matchKey(f.Name)] = f
	}
	columns, taken := make([]column, len(header.cells)), map[string]int{}
	for i, c := range header.cells {
		if f, ok := fields[matchKey(c.text)]; ok {
			columns[i].Field = f
		} else if name := strings.TrimPrefix(codec.SnakeCase(c.text), "attributes_"); name != "" {
			columns[i] = column{codec.Field{Name: codec.AttributePrefix + name}, true}
		} else {
			continue
		}
		if j, ok := taken[columns[i].Name]; ok {
			return nil, fmt.Errorf("the header in row %d has two columns for %.80s: %.40q (column %d) and %.40q (column %d)",
				header.number, columns[i].Name, header.cells[j].text, j+1, c.text, i+1)
		}
		taken[columns[i].Name] = i
	}
	return columns, nil
}

func columnIndex(columns []column, name string) int {
	return slices.IndexFunc(columns, func(c column) bool { return c.Name == name })
}

// warnOfLookalikes points out a reservation column that was probably meant for
// a field that links reservations. Nothing else would show the mistake: the
// counters would just stay at zero.
func warnOfLookalikes(columns []column, warn func(string)) {
	for _, key := range []struct {
		field string
		words []string
	}{
		{"guest.email", []string{"email", "mail", "emailaddress"}},
		{"guest.phone", []string{"phone", "telephone", "tel", "mobile", "phonenumber"}},
		{"device.ip_address", []string{"ip", "ipaddress"}},
		{"device.fingerprint", []string{"fingerprint"}},
	} {
		if columnIndex(columns, key.field) >= 0 {
			continue
		}
		for _, c := range columns {
			name := strings.TrimPrefix(c.Name, codec.AttributePrefix)
			if c.attribute && slices.ContainsFunc(strings.Split(name, "_"), func(word string) bool { return slices.Contains(key.words, word) }) {
				warn(fmt.Sprintf("the column %.40q is read as an attribute; name it %s if it should link reservations", name, key.field))
			}
		}
	}
}

// matchKey is a name without its case and separators.
func matchKey(name string) string {
	return strings.Map(func(r rune) rune {
		if !isWordRune(r) {
			return -1
		}
		return unicode.ToLower(r)
	}, name)
}

func isWordRune(r rune) bool { return unicode.IsLetter(r) || unicode.IsDigit(r) || unicode.IsMark(r) }
