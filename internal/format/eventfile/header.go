package eventfile

import (
	"errors"
	"fmt"
	"strings"

	"latchkey/internal/format/codec"
	"latchkey/internal/format/mapping"
)

// maxTitleRows is how many rows with content may stand above a header.
const maxTitleRows = 100

// headerSearch looks for the first row that a source reads as its header, and
// remembers the nearest miss to explain a failure.
type headerSearch struct {
	sources mapping.Choice
	// isHeader, unless it is nil, looks for another table than one of events.
	isHeader func(cells []string) bool

	passed  int
	miss    *mapping.Miss
	missRow int
}

func (s *headerSearch) accepts(row tableRow) bool {
	if s.isHeader != nil {
		return s.isHeader(row.texts())
	} else if row.err != nil || row.blank() {
		return false
	}
	miss, _ := errors.AsType[*mapping.Miss](s.sources.Check(mapping.TableHeader(row.texts())))
	if miss != nil && (s.miss == nil || miss.Share > s.miss.Share) {
		s.miss, s.missRow = miss, row.number
	}
	return miss == nil
}

// pass counts a row that is not the header.
func (s *headerSearch) pass(row tableRow) {
	if !row.blank() {
		s.passed++
	}
}

func (s *headerSearch) exhausted() bool { return s.passed > maxTitleRows }

// share is how near the nearest row came to being a header, from 0 to below 1.
func (s *headerSearch) share() float64 {
	if s.miss == nil {
		return 0
	}
	return s.miss.Share
}

// failure quotes no cell: in a file without a header, they are guests' data.
func (s *headerSearch) failure() error {
	switch {
	case s.share() > 0:
		return fmt.Errorf("the header in row %d %w; %w", s.missRow, s.miss, mapping.ErrUnknownShape)
	case s.passed == 0:
		return errEmpty
	case s.isHeader != nil:
		return ErrNoHeader
	case s.miss != nil && s.sources.Named != nil:
		return fmt.Errorf("found no header row: each row %w; %w", s.miss, mapping.ErrUnknownShape)
	}
	return fmt.Errorf("found no header row: reservations need the columns %s; payments need %s; %w",
		required(codec.Reservation), required(codec.Payment), mapping.ErrUnknownShape)
}

func required(k codec.Kind) string {
	var names []string
	for _, f := range codec.Fields(k) {
		if f.Required {
			names = append(names, f.Name)
		}
	}
	return strings.Join(names, ", ")
}
