package eventfile

import (
	"errors"
	"fmt"
)

// way is one of the two ways in which a convention can go.
type way uint8

const (
	dayFirst, monthFirst       way = 0, 1
	decimalPoint, decimalComma way = 0, 1
)

// convention is something that a file does in one of two ways throughout: the
// order of day and month, or the decimal mark. It is settled by its flag or by
// the first cell that can be read in only one way, and then never changes.
type convention struct {
	flag     string
	choices  [2]string // the flag's values, by way
	meanings [2]string

	settled bool
	way     way
	witness *place  // the cell that settled it, or nil if the flag did
	hints   [2]bool // signs too weak to contradict anything, used if nothing else settles it
	hinted  bool    // the hints settled it
}

func newConvention(flag, given string, choices, meanings [2]string) *convention {
	c := &convention{flag: flag, choices: choices, meanings: meanings, settled: given != ""}
	if given == choices[1] {
		c.way = 1
	}
	return c
}

// place is a cell that holds a date or a number, so it is safe to quote.
type place struct {
	row         int
	field, text string
}

func (p place) String() string { return fmt.Sprintf("row %d: %.80s: %.40q", p.row, p.field, p.text) }

// errContradiction ends a file: rows already read may have been misread.
var errContradiction = errors.New("the file contradicts itself")

// observe takes note of a cell that can be read only in the given way.
func (c *convention) observe(w way, at place) error {
	switch {
	case !c.settled:
		witness := at
		c.settled, c.way, c.witness = true, w, &witness
	case c.way == w:
	case c.witness == nil:
		return fmt.Errorf("%.40q does not fit %s %s", at.text, c.flag, c.choices[c.way])
	default:
		return fmt.Errorf("%v has %s, but %.40q in row %d has %s: %w; correct it, or give %s",
			at, c.meanings[w], c.witness.text, c.witness.row, c.meanings[c.way], errContradiction, c.usage())
	}
	return nil
}

// choose returns the way to read a cell, given the ways in which it is valid
// (at least one) and that they differ. The error may be a *doubt.
func (c *convention) choose(valid [2]bool, at place) (way, error) {
	switch {
	case !valid[1]:
		return 0, c.observe(0, at)
	case !valid[0]:
		return 1, c.observe(1, at)
	case !c.settled:
		return 0, &doubt{c, at}
	}
	return c.way, nil
}

// settleByHints is for the end of the file. It succeeds if the hints agree.
func (c *convention) settleByHints() bool {
	if c.hints[0] == c.hints[1] {
		return false
	}
	c.settled, c.hinted = true, true
	if c.hints[1] {
		c.way = 1
	}
	return true
}

func (c *convention) usage() string {
	return fmt.Sprintf("%s %s or %s %s", c.flag, c.choices[0], c.flag, c.choices[1])
}

// doubt is the error for a cell that waits for its convention to be settled.
type doubt struct {
	convention *convention
	at         place
}

func (d *doubt) Error() string {
	return fmt.Sprintf("%v may have %s or %s", d.at, d.convention.meanings[0], d.convention.meanings[1])
}

func (d *doubt) unsettled(why string) error {
	return fmt.Errorf("%w, and %s: give %s", d, why, d.convention.usage())
}
