package watchlist

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"latchkey/internal/format/eventfile"
	"latchkey/internal/signals/names"
)

// maxFaults is how many bad rows an error names.
const maxFaults = 5

var (
	errTooLarge = fmt.Errorf("over the limit of %d MiB of text or %d rows; split it into several lists", MaxFileSize>>20, maxEntries)
	errNoHeader = errors.New("found no header row with a column name, or first_name and last_name; OFAC's own files go under ofac")
)

// column is what a header stands for.
type column uint8

const (
	other column = iota
	idColumn
	fullName
	firstName
	middleName
	lastName
	aliases
	birthDate
	birthYear
	state
	entryType
	columnCount
)

func columnOf(header string) column {
	key := strings.Join(names.Words(header), "")
	for _, whose := range []string{"offender", "registrant", "tenant", "defendant", "person"} {
		if key == whose {
			return fullName
		}
		key = strings.TrimPrefix(key, whose)
	}
	switch key {
	case "id", "recordid", "caseid", "casenumber", "caseno":
		return idColumn
	case "name", "fullname", "wholename":
		return fullName
	case "firstname", "first", "fname", "givenname", "givennames", "forename", "forenames":
		return firstName
	case "middlename", "middlenames", "middle", "mname", "middleinitial":
		return middleName
	case "lastname", "last", "lname", "surname", "familyname":
		return lastName
	case "alias", "aliases", "aka", "akas", "alsoknownas", "othernames":
		return aliases
	case "dob", "birthdate", "birthdates", "dateofbirth", "birthday", "born":
		return birthDate
	case "yob", "birthyear", "yearofbirth":
		return birthYear
	case "state", "statecode", "province":
		return state
	case "type", "entitytype":
		return entryType
	}
	return other
}

func isHeader(cells []string) bool {
	has := func(c column) bool {
		return slices.ContainsFunc(cells, func(cell string) bool { return columnOf(cell) == c })
	}
	return has(fullName) || has(firstName) && has(lastName)
}

// ReadTable reads an operator's own list: CSV, TSV or xlsx, gzipped or not.
// encoding may be empty. One bad row refuses the file, as its person would be cleared.
func ReadTable(r io.Reader, encoding string) (entries []Entry, err error) {
	var header []string
	var columns []column
	var faults []string
	size := 0
	for row, err := range eventfile.Records(r, encoding, isHeader) {
		if errors.Is(err, eventfile.ErrNoHeader) {
			return nil, errNoHeader
		} else if err != nil {
			return nil, err
		}
		for _, cell := range row.Cells {
			size += len(cell) + 1
		}
		if size > MaxFileSize || len(entries) >= maxEntries {
			return nil, errTooLarge
		} else if header == nil {
			for _, cell := range row.Cells {
				header, columns = append(header, cell), append(columns, columnOf(cell))
			}
			continue
		}
		e, err := entryOf(row, header, columns)
		if err = cmp.Or(row.Err, err); err == nil {
			entries = append(entries, e)
		} else if faults = append(faults, fmt.Sprintf("row %d: %v", row.Number, err)); len(faults) == maxFaults {
			break
		}
	}
	if len(faults) > 0 {
		return nil, errors.New(strings.Join(faults, "; "))
	} else if len(entries) == 0 {
		return nil, errNoEntries
	}
	return entries, nil
}

// entryOf quotes no cell in an error, which is logged.
func entryOf(row eventfile.Record, header []string, columns []column) (Entry, error) {
	e := Entry{Type: Individual}
	var cells [columnCount]string
	for i, text := range row.Cells[:min(len(row.Cells), len(columns))] {
		switch c := columns[i]; {
		case text == "", c != fullName && c != firstName && c != lastName && isUnknown(text):
		case c == aliases:
			e.Aliases = append(e.Aliases, splitCell(text)...)
		case c == birthDate, c == birthYear:
			cells[c] += text + ";"
		case c == state && ParseState(text) != "" && e.State == "":
			e.State = ParseState(text)
		case c == entryType && slices.Contains([]string{"entity", "company", "organization", "organisation"}, strings.ToLower(text)):
			e.Type = Entity
		case c >= idColumn && c <= lastName && cells[c] == "":
			cells[c] = text
		case header[i] != "":
			e.Details = append(e.Details, Detail{header[i], text})
		}
	}
	e.ID, e.Name = cmp.Or(cells[idColumn], strconv.Itoa(row.Number)), cells[fullName]
	if given := FullName(cells[firstName], cells[middleName]); given != "" && cells[lastName] != "" {
		e.Name = strings.ReplaceAll(cells[lastName], ",", "") + ", " + given
		if cells[fullName] != "" && !slices.Equal(names.Words(cells[fullName]), names.Words(given+" "+cells[lastName])) {
			e.Aliases = append(e.Aliases, cells[fullName])
		}
	} else if e.Name == "" {
		e.Name = given + cells[lastName]
	} else if !strings.Contains(e.Name, cells[lastName]) {
		e.Name = cells[lastName] + ", " + e.Name // Beside a surname, "name" is the given one.
	}
	if !hasLetters(e.Name) {
		return e, errors.New("has no name")
	} else if len(e.Aliases) > maxAliases {
		return e, fmt.Errorf("is over the limit of %d aliases", maxAliases)
	}
	e.BirthDates = splitCell(cmp.Or(cells[birthDate], cells[birthYear]))
	for _, text := range e.BirthDates {
		born, err := ParseBirth(text)
		if err != nil {
			return e, fmt.Errorf("the birth date %w", err)
		}
		e.born = append(e.born, born...)
	}
	return e, nil
}

func splitCell(text string) (parts []string) {
	for part := range strings.FieldsFuncSeq(text, func(r rune) bool { return r == ';' || r == '|' || r == '\n' }) {
		if part = strings.TrimSpace(part); part != "" {
			parts = append(parts, part)
		}
	}
	return parts
}

func isUnknown(text string) bool {
	return slices.Contains([]string{"-", "?", "n/a", "#n/a", "na", "nan", "none", "null", `\n`, "unknown", "0000-00-00"}, strings.ToLower(text))
}

func hasLetters(name string) bool { return len(names.Words(name)) > 0 }
