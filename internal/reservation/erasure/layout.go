package erasure

import (
	"bufio"
	"bytes"
	"encoding/csv"
	"encoding/json"
	"errors"
	"io"
	"strconv"
	"strings"

	"github.com/go-json-experiment/json/jsontext"

	"latchkey/internal/account/lists"
	"latchkey/internal/format/codec"
	"latchkey/internal/format/report"
	"latchkey/internal/lookup"
	"latchkey/internal/reservation/intake"
)

const bufferSize = 64 << 10

// layout writes an export in one format, a reservation at a time.
type layout interface {
	begin(io.Writer, heading) error
	add(*dossier) error
	end(ending) error
}

// ending comes last, as the reservations are what lead to the entries.
type ending struct {
	ListEntries []lists.Entry                    `json:"list_entries"`
	HeldNotices []intake.Held                    `json:"held_notices"`
	Reports     []lookup.Report[json.RawMessage] `json:"reports"`
}

// jsonLayout is one object, with a line for each reservation.
type jsonLayout struct {
	out       *bufio.Writer
	separator string
}

func (l *jsonLayout) begin(w io.Writer, h heading) error {
	l.out, l.separator = bufio.NewWriterSize(w, bufferSize), "\n"
	raw, err := codec.JSON(h)
	return errors.Join(err, l.put("", bytes.TrimSuffix(raw, []byte("}")), `,"reservations":[`))
}

func (l *jsonLayout) add(d *dossier) error {
	raw, err := codec.JSON(d)
	err, l.separator = errors.Join(err, l.put(l.separator, raw, "")), ",\n"
	return err
}

func (l *jsonLayout) end(e ending) error {
	raw, err := codec.JSON(e)
	return errors.Join(err, l.put("\n],", bytes.TrimPrefix(raw, []byte("{")), "\n"), l.out.Flush())
}

// put relies on a bufio.Writer's keeping its first error.
func (l *jsonLayout) put(before string, raw []byte, after string) error {
	_, _ = l.out.WriteString(before)
	_, _ = l.out.Write(raw)
	_, err := l.out.WriteString(after)
	return err
}

// csvLayout has a row for each value of the JSON, under its path there. Records
// of so many kinds share no columns, and this way none is left out.
type csvLayout struct{ out *csv.Writer }

func (l *csvLayout) begin(w io.Writer, h heading) error {
	// Without the mark, Excel takes the file for the local code page.
	if _, err := io.WriteString(w, "\uFEFFreservation_id,field,value\n"); err != nil {
		return err
	}
	l.out = csv.NewWriter(w)
	return l.rows("", h)
}

func (l *csvLayout) add(d *dossier) error { return l.rows(d.ID, d) }

func (l *csvLayout) end(e ending) error {
	err := l.rows("", e)
	l.out.Flush()
	return errors.Join(err, l.out.Error())
}

func (l *csvLayout) rows(reservation string, v any) error {
	raw, err := codec.JSON(v)
	if err != nil {
		return err
	}
	return flatten(jsontext.NewDecoder(bytes.NewBuffer(raw)), nil, func(path []string, value string) error {
		return l.out.Write([]string{report.Cell(reservation), strings.Join(path, "."), value})
	})
}

// flatten visits each text, number and truth value as a cell. A path starts
// with one of our own names, so it is never a formula.
func flatten(dec *jsontext.Decoder, path []string, visit func(path []string, cell string) error) error {
	token, err := dec.ReadToken()
	if err != nil {
		return err
	}
	switch kind := token.Kind(); kind {
	case 'n':
		return nil
	case '"':
		return visit(path, report.Cell(token.String()))
	case '{', '[':
		for i := 0; dec.PeekKind() != '}' && dec.PeekKind() != ']'; i++ {
			step := strconv.Itoa(i)
			if kind == '{' {
				if token, err = dec.ReadToken(); err != nil {
					return err
				}
				step = token.String()
			}
			if err := flatten(dec, append(path, step), visit); err != nil {
				return err
			}
		}
		_, err = dec.ReadToken()
		return err
	default:
		return visit(path, token.String())
	}
}
