package xls

import (
	"encoding/binary"
	"math"
	"unicode/utf16"
)

// Record types, named as in Microsoft's specification, MS-XLS.
const (
	recordFormula    = 0x0006
	recordEOF        = 0x000A
	recordDate1904   = 0x0022
	recordFilePass   = 0x002F
	recordContinue   = 0x003C
	recordCodePage   = 0x0042
	recordBoundSheet = 0x0085
	recordMulRK      = 0x00BD
	recordRString    = 0x00D6
	recordXF         = 0x00E0
	recordSST        = 0x00FC
	recordLabelSST   = 0x00FD
	recordNumber     = 0x0203
	recordLabel      = 0x0204
	recordBoolErr    = 0x0205
	recordString     = 0x0207
	recordRK         = 0x027E
	recordFormat     = 0x041E
	recordBOF        = 0x0809
)

const recordHeaderSize = 4 // its type and its length

// record reads the fields of one record, and of the Continue records that
// carry what did not fit in it. Reading past the end gives zeros and sets short,
// so that a caller checks once, after the last field.
type record struct {
	kind      uint16
	body      []byte // what is unread of the current part
	continued []byte // the Continue records after it, with their headers
	short     bool
}

// nextRecord splits the first record from a stream. ok is false if the stream ends inside it.
func nextRecord(stream []byte) (r record, rest []byte, ok bool) {
	r.kind, r.body, rest, ok = splitRecord(stream)
	afterFirst := rest
	for ok && len(rest) >= recordHeaderSize && binary.LittleEndian.Uint16(rest) == recordContinue {
		_, _, rest, ok = splitRecord(rest)
	}
	r.continued = afterFirst[:len(afterFirst)-len(rest)]
	return r, rest, ok
}

func splitRecord(stream []byte) (kind uint16, body, rest []byte, ok bool) {
	if len(stream) < recordHeaderSize {
		return 0, nil, nil, false
	}
	end := recordHeaderSize + int(binary.LittleEndian.Uint16(stream[2:]))
	if end > len(stream) {
		return 0, nil, nil, false
	}
	return binary.LittleEndian.Uint16(stream), stream[recordHeaderSize:end], stream[end:], true
}

// more moves to the next part if the current one is used up, and reports whether a byte is left.
func (r *record) more() bool {
	for len(r.body) == 0 && len(r.continued) > 0 {
		_, r.body, r.continued, _ = splitRecord(r.continued)
	}
	return len(r.body) > 0
}

func (r *record) uint8() uint8 {
	if !r.more() {
		r.short = true
		return 0
	}
	b := r.body[0]
	r.body = r.body[1:]
	return b
}

func (r *record) uint16() uint16   { return uint16(r.uint8()) | uint16(r.uint8())<<8 }
func (r *record) uint32() uint32   { return uint32(r.uint16()) | uint32(r.uint16())<<16 }
func (r *record) uint64() uint64   { return uint64(r.uint32()) | uint64(r.uint32())<<32 }
func (r *record) float64() float64 { return math.Float64frombits(r.uint64()) }

func (r *record) skip(n int64) {
	for n > 0 && r.more() {
		step := min(n, int64(len(r.body)))
		r.body = r.body[step:]
		n -= step
	}
	r.short = r.short || n > 0
}

func (r *record) bytes(n int) []byte {
	var b []byte
	for len(b) < n && !r.short {
		b = append(b, r.uint8())
	}
	return b
}

// unicode reads a BIFF8 string of the given number of UTF-16 code units.
func (r *record) unicode(length int) string {
	const wide, phonetic, rich = 0x01, 0x04, 0x08
	if length == 0 && !r.more() {
		return "" // some writers leave out an empty string's flags
	}
	flags := r.uint8()
	var trailer int64
	if flags&rich != 0 {
		trailer += 4 * int64(r.uint16())
	}
	if flags&phonetic != 0 {
		trailer += int64(r.uint32())
	}
	units := make([]uint16, 0, min(length, len(r.body)))
	for len(units) < length && !r.short {
		switch {
		case len(r.body) == 0:
			// Where a string runs on into a Continue record, its width is stated again and may change.
			flags = r.uint8()
		case flags&wide != 0:
			units = append(units, r.uint16())
		default:
			units = append(units, uint16(r.uint8()))
		}
	}
	r.skip(trailer)
	return string(utf16.Decode(units))
}
