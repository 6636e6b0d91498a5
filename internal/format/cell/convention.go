package cell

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

// question is what a convention answers.
type question struct {
	flag, key string    // what gives the answer: on the command line, and in a source
	choices   [2]string // their values, by way
	meanings  [2]string
}

var (
	dateOrder = question{
		"--date-order", "date_order",
		[2]string{dayFirst: "dmy", monthFirst: "mdy"},
		[2]string{dayFirst: "the day first", monthFirst: "the month first"},
	}
	decimalMark = question{
		"--decimal", "decimal",
		[2]string{decimalPoint: "point", decimalComma: "comma"},
		[2]string{decimalPoint: "a point as its decimal mark", decimalComma: "a comma as its decimal mark"},
	}
)

// convention is something that a file does in one of two ways throughout: the
// order of day and month, or the decimal mark. It is settled by its flag or by
// the first cell that can be read in only one way, and then never changes.
type convention struct {
	*question
	settled bool
	way     way
	witness *place  // the cell that settled it, or nil if the flag did
	hints   [2]bool // signs too weak to contradict anything, used if nothing else settles it
	hinted  bool    // the hints settled it
}

func newConvention(q *question, given string) convention {
	c := convention{question: q, settled: given != ""}
	if given == q.choices[1] {
		c.way = 1
	}
	return c
}

// place is a cell that holds a date or a number, so it is safe to quote.
type place struct {
	row         int // 0 in a record, which is read by itself
	field, text string
}

func (p place) String() string {
	if p.row == 0 {
		return fmt.Sprintf("%.80s: %.40q", p.field, p.text)
	}
	return fmt.Sprintf("row %d: %.80s: %.40q", p.row, p.field, p.text)
}

// ErrContradiction ends a file: rows already read may have been misread.
var ErrContradiction = errors.New("the input contradicts itself")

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
		other := fmt.Sprintf("%.40q", c.witness.text)
		if at.row > 0 {
			other += fmt.Sprintf(" in row %d", c.witness.row)
		}
		return fmt.Errorf("%v has %s, but %s has %s: %w; correct it, or give %s",
			at, c.meanings[w], other, c.meanings[c.way], ErrContradiction, c.usage())
	}
	return nil
}

// choose returns the way to read a cell, given the ways in which it is valid
// (at least one) and that they differ. The error may be a *Doubt.
func (c *convention) choose(valid [2]bool, at place) (way, error) {
	switch {
	case !valid[1]:
		return 0, c.observe(0, at)
	case !valid[0]:
		return 1, c.observe(1, at)
	case !c.settled:
		return 0, &Doubt{c, at}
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
	return fmt.Sprintf("%s %s or %s %s, or %s in its source", c.flag, c.choices[0], c.flag, c.choices[1], c.key)
}

// Doubt is the error for a cell that waits for its convention to be settled.
type Doubt struct {
	convention *convention
	at         place
}

func (d *Doubt) Error() string {
	return fmt.Sprintf("%v may have %s or %s", d.at, d.convention.meanings[0], d.convention.meanings[1])
}

// Settled reports whether a later cell has answered the doubt.
func (d *Doubt) Settled() bool { return d.convention.settled }

// SettleByHints is for when no cell is left. It succeeds if the weak signs agree.
func (d *Doubt) SettleByHints() bool { return d.convention.settleByHints() }

// Unsettled returns the error for a doubt that stays, with why it does.
func (d *Doubt) Unsettled(why string) error {
	return fmt.Errorf("%w, and %s: give %s", d, why, d.convention.usage())
}
