package cell

import (
	"cmp"
	"encoding/base64"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"latchkey/internal/format/codec"
)

// Amount reads a number, and returns the currency that is written with it, or
// else stated, which is what another cell of its row says and may be empty.
func (r *Reader) Amount(f *codec.Field, c Cell, stated string, row int) (v codec.Value, currency string, err error) {
	if currency = cmp.Or(stated, r.opts.Currency); c.Form != codec.Text {
		return c.Value(), currency, nil
	} else if isDigits(c.Text) || r.Records && r.opts.Decimal != "comma" && isPlainNumber(c.Text) {
		return numberValue(c.Text), currency, nil
	}
	if _, err := base64.StdEncoding.DecodeString(c.Text); r.Records && err == nil && !isPlainNumber(c.Text) {
		return v, "", fmt.Errorf("must be a number, got %.40q; if that is a decimal in base64, nothing says its scale: "+
			"set decimal.handling.mode=string on the connector, or value.converter.schemas.enable=true", c.Text)
	}
	n, at := parseNumber(c.Text), place{row, f.Name, c.Text}
	if n.valid() == [2]bool{} {
		return c.Value(), currency, nil // for the draft to refuse
	}
	if n.currency != "" {
		if currency, err = r.currencyOf(n.currency, currency); err != nil {
			return v, "", err
		}
	}
	w, err := r.markOf(n, currency, at)
	return numberValue(n.readings[w]), currency, err
}

func isPlainNumber(text string) bool {
	_, err := strconv.ParseFloat(text, 64)
	return err == nil
}

// markOf chooses between a number's readings, of which at least one is valid.
func (r *Reader) markOf(n number, currency string, at place) (way, error) {
	if n.readings[decimalPoint] == n.readings[decimalComma] {
		return decimalPoint, nil
	}
	// A number with two readings has three digits after its one mark, as 24,000 has.
	valid, decimals := n.valid(), 3
	if valid == [2]bool{true, true} {
		decimals = decimalsOf(currency)
	}
	switch {
	case decimals == 0:
		return n.whole(), nil
	case n.currency != "" && r.opts.Decimal == "":
		return r.markOfAmount(n, currency, decimals, at)
	case r.impliesPoint(n, at.text):
		return decimalPoint, r.decimal.observe(decimalPoint, at)
	}
	r.expectMark(&r.decimal)
	return r.decimal.choose(valid, at)
}

// markOfAmount reads an amount that is written with its currency. Each currency in
// a file may be written in its own country's way, so its other amounts settle it.
// If none does, €1.234 is likelier to be thousands than to have three decimals.
func (r *Reader) markOfAmount(n number, currency string, decimals int, at place) (way, error) {
	if r.marks[currency] == nil {
		r.marks[currency] = new(newConvention(&decimalMark, ""))
	}
	mark := r.marks[currency]
	if valid := n.valid(); valid != [2]bool{true, true} {
		for _, c := range []*convention{mark, &r.decimal} {
			if !c.settled {
				_, _ = c.choose(valid, at) // Nothing is settled, so nothing contradicts it.
			}
		}
		return n.only(), nil
	}
	if !r.expectMark(mark) && decimals < 3 {
		mark.hints[n.whole()] = true
	} else if decimals >= 3 && r.decimal.settled && !mark.settled {
		mark = &r.decimal
	}
	w, err := mark.choose(n.valid(), at)
	if err == nil && mark.hinted && r.opts.UsualDecimal == "" {
		r.opts.Warn("amounts such as €1.234 are read as thousands; if they have three decimals, give --decimal")
	}
	return w, err
}

// expectMark hints at the mark that a preset expects, if it expects one.
func (r *Reader) expectMark(c *convention) bool {
	usual := slices.Index(decimalMark.choices[:], r.opts.UsualDecimal)
	if usual >= 0 {
		c.hints[usual] = true
	}
	return usual >= 0
}

// impliesPoint is true of 1.234 where commas separate the cells, unless the
// file has already shown that it writes decimal commas in quotes.
func (r *Reader) impliesPoint(n number, text string) bool {
	return r.CommaSeparated && !r.decimal.settled && n.readings[decimalPoint] != "" && !strings.Contains(text, ",")
}

// Attribute types a table's cell by its look. Nothing says that the column holds
// numbers, so a cell only hints at the decimal mark, and contradicts nothing.
func (r *Reader) Attribute(name string, c Cell, row int) (codec.Value, error) {
	if r.Records {
		return c.Value(), nil
	}
	if isTrue := strings.EqualFold(c.Text, "true"); isTrue || strings.EqualFold(c.Text, "false") {
		return codec.Value{Form: codec.Bool, Text: fmt.Sprint(isTrue)}, nil
	}
	if !looksLikeQuantity(c.Text) {
		return textValue(c.Text), nil
	}
	if c.Form == codec.Number || isDigits(c.Text) {
		return numberValue(c.Text), nil
	}
	n := parseNumber(c.Text)
	point, comma := n.readings[decimalPoint], n.readings[decimalComma]
	switch {
	case point == "" && comma == "":
		return textValue(c.Text), nil
	case point == comma:
		return numberValue(point), nil
	case point != "" && comma != "" && n.currency != "" && r.opts.Decimal == "":
		return numberValue(n.readings[n.whole()]), nil // No currency with a sign of its own has three decimals.
	case comma == "" || r.impliesPoint(n, c.Text):
		r.decimal.hints[decimalPoint] = true
		return numberValue(point), nil
	case !r.decimal.settled:
		r.decimal.hints[decimalComma] = r.decimal.hints[decimalComma] || point == ""
		return codec.Value{}, &Doubt{&r.decimal, place{row, name, c.Text}}
	case n.readings[r.decimal.way] == "":
		return textValue(c.Text), nil
	}
	return numberValue(n.readings[r.decimal.way]), nil
}
