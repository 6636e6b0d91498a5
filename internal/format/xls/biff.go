package xls

import (
	"encoding/binary"
	"errors"
	"regexp"
	"strings"
)

const (
	versionBIFF8 = 0x0600

	substreamGlobals   = 0x0005
	substreamWorksheet = 0x0010
)

// isBIFF recognises records outside a compound file, as small export scripts write them.
func isBIFF(head []byte) bool {
	if len(head) < 8 || binary.LittleEndian.Uint16(head) != recordBOF {
		return false
	}
	length, substream := binary.LittleEndian.Uint16(head[2:]), binary.LittleEndian.Uint16(head[6:])
	return length <= 20 && (substream == substreamGlobals || substream == substreamWorksheet)
}

// workbook is what the records before the first sheet say of all sheets.
type workbook struct {
	biff8       bool
	from1904    bool
	codePage    uint16          // of BIFF5's strings
	strings     []string        // the shared string table
	formats     []uint16        // each cell style's number format
	dateFormats map[uint16]bool // for the number formats that the workbook defines
	sheets      []sheetEntry
}

type sheetEntry struct {
	name   string
	hidden bool
	offset int64 // of the sheet's first record in the stream
}

func readBIFF(stream []byte) (*Book, error) {
	first, rest, ok := nextRecord(stream)
	if !ok || first.kind != recordBOF {
		return nil, errors.New("the workbook is damaged, or older than Excel 95: save it as xlsx or CSV")
	}
	w := &workbook{biff8: first.uint16() == versionBIFF8, dateFormats: map[uint16]bool{}}
	if first.uint16() == substreamWorksheet {
		w.sheets = []sheetEntry{{name: "Sheet1"}}
	} else if err := w.readGlobals(rest); err != nil {
		return nil, err
	}

	var book builder
	unread := len(stream)
	for _, entry := range w.sheets {
		cells, err := book.addSheet(entry.name, entry.hidden)
		if err != nil {
			return nil, err
		}
		if entry.offset >= int64(len(stream)) {
			return nil, damaged("the sheet %q is missing", entry.name)
		}
		size, err := w.readSheet(stream[entry.offset:], cells)
		if err != nil {
			return nil, err
		}
		// Sheets that shared their records would multiply the work of reading.
		unread -= size
		if unread < 0 {
			return nil, damaged("its sheets overlap")
		}
	}
	return book.finish(w.from1904), nil
}

func (w *workbook) readGlobals(stream []byte) error {
	for {
		r, rest, ok := nextRecord(stream)
		if !ok {
			return damaged("it ends before its first sheet")
		}
		stream = rest
		switch r.kind {
		case recordEOF:
			return nil
		case recordFilePass:
			return errPassword
		case recordDate1904:
			w.from1904 = r.uint16() == 1
		case recordCodePage:
			w.codePage = r.uint16()
		case recordXF:
			r.skip(2) // the font
			w.formats = append(w.formats, r.uint16())
		case recordFormat:
			w.readFormat(&r)
		case recordBoundSheet:
			if err := w.readSheetEntry(&r); err != nil {
				return err
			}
		case recordSST:
			if err := w.readSharedStrings(&r); err != nil {
				return err
			}
		}
		if r.short {
			return damaged("a record of type %#04x is too short", r.kind)
		}
	}
}

func (w *workbook) readSheetEntry(r *record) error {
	const worksheet = 0 // not a chart or macros
	offset, visibility, kind := r.uint32(), r.uint8(), r.uint8()
	name := w.text(r, int(r.uint8()))
	if kind != worksheet {
		return nil
	}
	if len(w.sheets) == maxSheets {
		return errTooManySheets
	}
	w.sheets = append(w.sheets, sheetEntry{name: name, hidden: visibility&3 != 0, offset: int64(offset)})
	return nil
}

// readSharedStrings reads to the end of the record, since some writers miscount
// the strings. A cell that refers to an absent one is an error.
func (w *workbook) readSharedStrings(r *record) error {
	r.skip(8) // the counts of uses and of strings
	for r.more() {
		text := r.unicode(int(r.uint16()))
		if r.short {
			r.short = false
			break
		}
		if len(w.strings) == maxCells {
			return errTooManyCells
		}
		w.strings = append(w.strings, textCell(text).Text)
	}
	return nil
}

// text reads a string whose length has been read.
func (w *workbook) text(r *record, length int) string {
	if w.biff8 {
		return r.unicode(length)
	}
	return decodeCodePage(r.bytes(length), w.codePage)
}

// formatLiterals is the parts of a number format that are not its codes.
var formatLiterals = regexp.MustCompile(`"[^"]*"|\[[^\]]*\]|[\\_*].|(?i:standard)`)

func (w *workbook) readFormat(r *record) {
	id := r.uint16()
	length := int(r.uint8())
	if w.biff8 {
		length |= int(r.uint8()) << 8
	}
	codes := formatLiterals.ReplaceAllString(w.text(r, length), "")
	w.dateFormats[id] = strings.ContainsAny(codes, "dDyY")
}

func (w *workbook) showsDate(style uint16) bool {
	if int(style) >= len(w.formats) {
		return false
	}
	id := w.formats[style]
	if isDate, defined := w.dateFormats[id]; defined {
		return isDate
	}
	// The built-in date formats, East Asian ones included.
	return 14 <= id && id <= 17 || id == 22 || 27 <= id && id <= 31 || id == 36 || 50 <= id && id <= 58
}
