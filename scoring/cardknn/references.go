package cardknn

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"

	"github.com/go-json-experiment/json/jsontext"
)

const (
	// chunkRows is how many rows are gathered between looks at the context.
	// Joining chunks once needs less memory than growing one slice.
	chunkRows = 1 << 14
	// noise, in units, is what a value may be off by for having been a float32.
	noise      = 0.001
	maxRowSize = 1 << 20
)

var (
	errNoRows      = errors.New("there are no rows")
	errRowTooLarge = errors.New("over the limit of 1 MiB")
)

type referenceReader struct {
	dec     *jsontext.Decoder
	text    io.Reader
	read    int // bytes since the last row
	chunks  [][]row
	count   int
	inArray bool
}

// readReferences reads to the end of r, and returns at least one row. Rows may
// stand in arrays or on their own, so files that were joined are read whole.
func readReferences(ctx context.Context, r io.Reader) ([]row, error) {
	text, err := plainText(r)
	if err != nil {
		return nil, err
	}
	// Repeats of the two names that matter are caught in readRow, more cheaply.
	rr := &referenceReader{text: text}
	rr.dec = jsontext.NewDecoder(rr, jsontext.AllowDuplicateNames(true), jsontext.AllowInvalidUTF8(true))
	for {
		if rr.count%chunkRows == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		if err := rr.step(); errors.Is(err, io.EOF) {
			return rr.rows()
		} else if err != nil {
			return nil, fmt.Errorf("row %d: %w", rr.count+1, plainly(err))
		}
	}
}

// Read keeps the decoder, which holds a token whole, from filling the memory.
func (rr *referenceReader) Read(p []byte) (int, error) {
	if rr.read > maxRowSize {
		return 0, errRowTooLarge
	}
	n, err := rr.text.Read(p)
	rr.read += n
	return n, err
}

func plainly(err error) error {
	if errors.Is(err, errRowTooLarge) {
		return errRowTooLarge
	} else if errors.Is(err, io.ErrUnexpectedEOF) {
		return errors.New("the file is cut short")
	}
	if syntax, ok := errors.AsType[*jsontext.SyntacticError](err); ok {
		return fmt.Errorf("invalid JSON at byte %d: %w", syntax.ByteOffset, syntax.Err)
	}
	return err
}

// step reads a row or a bracket.
func (rr *referenceReader) step() error {
	token, err := rr.dec.ReadToken()
	if err != nil {
		return err
	}
	switch kind := token.Kind(); {
	case kind == '[' && !rr.inArray, kind == ']':
		rr.inArray = !rr.inArray
		return nil
	case kind != '{':
		return errors.New(`must be an object with "vector" and "label"`)
	case rr.count == maxRows:
		return fmt.Errorf("over the limit of %d rows", maxRows)
	}
	r, err := rr.readRow()
	if err != nil {
		return err
	}
	if rr.count%chunkRows == 0 {
		rr.chunks = append(rr.chunks, make([]row, 0, min(rr.count, chunkRows)))
	}
	last := &rr.chunks[len(rr.chunks)-1]
	*last = append(*last, r)
	rr.count, rr.read = rr.count+1, 0
	return nil
}

func (rr *referenceReader) rows() ([]row, error) {
	if rr.count == 0 {
		return nil, errNoRows
	}
	rows := make([]row, 0, rr.count+lanes) // with room to fill the last block
	for _, chunk := range rr.chunks {
		rows = append(rows, chunk...)
	}
	return rows, nil
}

func (rr *referenceReader) readRow() (r row, err error) {
	var vectors, labels int
	for {
		name, err := rr.dec.ReadToken()
		if err != nil {
			return r, err
		}
		if name.Kind() == '}' {
			break
		}
		switch name.String() {
		case "vector":
			vectors++
			err = rr.readVector(&r.vector)
		case "label":
			labels++
			r.tag, err = rr.readLabel()
		default:
			err = rr.dec.SkipValue()
		}
		if err != nil {
			return r, err
		}
	}
	switch {
	case vectors == 0:
		err = errors.New("vector: is required")
	case labels == 0:
		err = errors.New("label: is required")
	case vectors > 1 || labels > 1:
		err = errors.New("has more than one vector or label")
	}
	return r, err
}

func (rr *referenceReader) readLabel() (tag, error) {
	token, err := rr.dec.ReadToken()
	if err != nil {
		return 0, err
	}
	switch text := strings.TrimSpace(token.String()); {
	case strings.EqualFold(text, "legit"):
		return newTag(rr.count, legit), nil
	case strings.EqualFold(text, "fraud"):
		return newTag(rr.count, fraud), nil
	}
	return 0, fmt.Errorf(`label: must be "fraud" or "legit", got %.40q`, token.String())
}

func (rr *referenceReader) readVector(v *vector) error {
	if token, err := rr.dec.ReadToken(); err != nil {
		return err
	} else if token.Kind() != '[' {
		return fmt.Errorf("vector: must be a list of %d numbers", dims)
	}
	n := 0
	for ; rr.dec.PeekKind() != ']'; n++ {
		text, err := rr.dec.ReadValue()
		if err != nil {
			return err
		}
		if n >= dims {
			continue
		}
		if v[n], err = parseValue(text, n); err != nil {
			return fmt.Errorf("vector[%d] (%s): %w, got %.40s", n, Inputs()[n], err, []byte(text))
		}
	}
	if n != dims {
		return fmt.Errorf("vector: must have %d numbers, got %d", dims, n)
	}
	_, err := rr.dec.ReadToken()
	return err
}

// parseValue refuses what it would have to clamp or round, since the answers
// would then not be those of the file.
func parseValue(text jsontext.Value, dim int) (int16, error) {
	if text.Kind() != '0' {
		return 0, errors.New("must be a number")
	}
	least := 0.0
	if dim == dimMinutesSinceLast || dim == dimKmFromLast {
		least = -1
	}
	x, err := strconv.ParseFloat(string(text), 64)
	units := math.Round(x * unit)
	switch {
	case err != nil || units < least*unit || units > unit:
		return 0, fmt.Errorf("must be from %v to 1", least)
	case math.Abs(x*unit-units) > noise:
		return 0, errors.New("must be rounded to four decimals")
	}
	return int16(units), nil
}
