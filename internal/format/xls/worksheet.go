package xls

import "math"

// worksheet reads the cell records of one BIFF sheet.
type worksheet struct {
	*workbook
	cells *grid
	// formula is the cell whose text result comes in the next String record; nil if none is due.
	formula *position
}

type position struct{ row, column int }

// readSheet reads the sheet at the start of a stream, and returns its size in bytes.
func (w *workbook) readSheet(stream []byte, cells *grid) (size int, err error) {
	sheet := worksheet{workbook: w, cells: cells}
	rest := stream
	for depth := 0; ; {
		r, after, ok := nextRecord(rest)
		if !ok || depth == 0 && r.kind != recordBOF {
			return 0, damaged("the sheet %q is incomplete", cells.name)
		}
		rest = after
		switch {
		case r.kind == recordBOF:
			depth++
		case r.kind == recordEOF && depth == 1:
			return len(stream) - len(rest), nil
		case r.kind == recordEOF:
			depth--
		case depth == 1: // deeper records are an embedded chart's, with cells of its own
			if err := sheet.read(&r); err != nil {
				return 0, err
			}
		}
		if r.short {
			return 0, damaged("sheet %q: a record of type %#04x is too short", cells.name, r.kind)
		}
	}
}

func (s *worksheet) read(r *record) error {
	switch r.kind {
	case recordFilePass:
		return errPassword
	case recordString:
		at := s.formula
		if at == nil {
			return nil
		}
		s.formula = nil
		return s.set(*at, textCell(s.text(r, int(r.uint16()))))
	case recordLabelSST, recordLabel, recordRString, recordNumber, recordRK, recordMulRK, recordBoolErr, recordFormula:
		return s.readCell(r, position{row: int(r.uint16()), column: int(r.uint16())})
	}
	return nil
}

func (s *worksheet) readCell(r *record, at position) error {
	style := r.uint16()
	switch r.kind {
	case recordLabelSST:
		index := r.uint32()
		if int64(index) >= int64(len(s.strings)) {
			return damaged("sheet %q: the text of row %d, column %d is missing", s.cells.name, at.row+1, at.column+1)
		}
		return s.set(at, Cell{Text: s.strings[index]})
	case recordLabel, recordRString:
		return s.set(at, textCell(s.text(r, int(r.uint16()))))
	case recordNumber:
		return s.set(at, numberCell(r.float64(), s.showsDate(style)))
	case recordBoolErr:
		value, isError := r.uint8(), r.uint8()
		if isError != 0 {
			return s.set(at, errorCell(value))
		}
		return s.set(at, boolCell(value != 0))
	case recordFormula:
		return s.setResult(at, style, r.uint64())
	}
	// RK has one number. MulRK has more, each after its style, and then the last column's index.
	for {
		if err := s.set(at, numberCell(unpackRK(r.uint32()), s.showsDate(style))); err != nil {
			return err
		}
		const styleAndNumberSize = 6
		if r.kind == recordRK || len(r.body) < styleAndNumberSize {
			return nil
		}
		at.column++
		style = r.uint16()
	}
}

// setResult stores the result that a formula had when the workbook was saved.
func (s *worksheet) setResult(at position, style uint16, result uint64) error {
	const notANumber = 0xFFFF
	const isText, isBool, isError = 0, 1, 2
	if result>>48 != notANumber {
		return s.set(at, numberCell(math.Float64frombits(result), s.showsDate(style)))
	}
	switch value := uint8(result >> 16); uint8(result) {
	case isText:
		s.formula = &at
	case isBool:
		return s.set(at, boolCell(value != 0))
	case isError:
		return s.set(at, errorCell(value))
	}
	return nil
}

func (s *worksheet) set(at position, c Cell) error {
	return s.cells.set(at.row, at.column, c)
}

// unpackRK reads Excel's 30-bit number: an integer or the top of a float, in units or hundredths.
func unpackRK(rk uint32) float64 {
	const hundredths, integer = 1, 2
	x := math.Float64frombits(uint64(rk&^3) << 32)
	if rk&integer != 0 {
		x = float64(int32(rk) >> 2)
	}
	if rk&hundredths != 0 {
		x /= 100
	}
	return x
}

var errorNames = map[uint8]string{
	0x00: "#NULL!", 0x07: "#DIV/0!", 0x0F: "#VALUE!", 0x17: "#REF!", 0x1D: "#NAME?", 0x24: "#NUM!",
}

func errorCell(code uint8) Cell {
	if name, known := errorNames[code]; known {
		return Cell{Text: name}
	}
	return Cell{Text: "#N/A"}
}
