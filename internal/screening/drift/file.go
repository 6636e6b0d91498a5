package drift

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
)

// A profile is one line after a model's trees, which LightGBM passes over:
// the marker, the format's version, a colon and JSON.
const (
	marker  = "\nlatchkey_profile_v"
	version = 1
)

const (
	maxLineBytes = 4 << 20
	maxColumns   = 4096
	// maxUppers leaves room in a byte for the last range and the missing values.
	maxUppers = 254
	maxCount  = 1 << 40
)

// Write adds the profile to a LightGBM text model that has just been written to w.
func (p *Profile) Write(w io.Writer) error {
	text, err := json.Marshal(p)
	if err == nil {
		_, err = fmt.Fprintf(w, "%s%d:%s\n", marker, version, text)
	}
	if err != nil {
		return fmt.Errorf("writing the drift profile: %w", err)
	}
	return nil
}

// Read returns the profile in a model's file, or nil if it has none. One in a
// later format counts as none, since the model decides as well without it.
func Read(model []byte) (*Profile, error) {
	_, rest, _ := bytes.Cut(model, []byte(marker+strconv.Itoa(version)+":"))
	if rest == nil {
		return nil, nil
	}
	line, _, _ := bytes.Cut(rest, []byte("\n"))
	if len(line) > maxLineBytes {
		return nil, fmt.Errorf("the drift profile is over the limit of %d MiB", maxLineBytes>>20)
	}
	p := new(Profile)
	err := json.Unmarshal(line, p)
	if err == nil {
		err = p.check()
	}
	if err != nil {
		return nil, fmt.Errorf("the drift profile after the trees is damaged: %w", err)
	}
	return p, nil
}

func (p *Profile) check() error {
	if p.Events != reservations && p.Events != payments {
		return fmt.Errorf("events: must be reservation or payment, got %.20q", p.Events)
	} else if len(p.Columns) > maxColumns {
		return fmt.Errorf("has more than %d columns", maxColumns)
	} else if err := p.Score.check(); err != nil {
		return fmt.Errorf("score: %w", err)
	}
	seen := map[string]bool{"": true}
	for _, c := range p.Columns {
		if seen[c.Name] {
			return fmt.Errorf("column %.60q: needs a name of its own", c.Name)
		} else if err := c.check(); err != nil {
			return fmt.Errorf("column %.60q: %w", c.Name, err)
		}
		seen[c.Name] = true
	}
	return nil
}

func (s *spread) check() error {
	switch {
	case len(s.Uppers) > maxUppers || !slices.IsSorted(s.Uppers):
		return fmt.Errorf("uppers: want at most %d, in ascending order", maxUppers)
	case len(s.Counts) != len(s.Uppers)+2:
		return fmt.Errorf("counts: want %d, got %d", len(s.Uppers)+2, len(s.Counts))
	case slices.Min(s.Counts) < 0 || slices.Max(s.Counts) == 0 || slices.Max(s.Counts) > maxCount:
		return errors.New("counts: must be counts of examples, and not all 0")
	}
	return nil
}
