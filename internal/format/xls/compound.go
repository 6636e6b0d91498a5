package xls

import (
	"bytes"
	"errors"
	"io"
	"strings"

	"github.com/richardlehane/mscfb"
)

func isCompound(head []byte) bool {
	return bytes.HasPrefix(head, []byte("\xD0\xCF\x11\xE0\xA1\xB1\x1A\xE1"))
}

// workbookStream takes the BIFF records out of their compound file (MS-CFB).
func workbookStream(data []byte) (stream []byte, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = damaged("%v", cause)
		}
	}()
	source := &directoryGuard{data: bytes.NewReader(data), left: maxDirectorySize}
	file, err := mscfb.New(source)
	if err != nil {
		return nil, damaged("%v", err)
	}
	source.opened = true

	var workbook *mscfb.File
	for _, entry := range file.File {
		if len(entry.Path) > 0 {
			continue // part of an embedded document
		}
		switch strings.ToLower(entry.Name) {
		case "encryptedpackage": // an xlsx workbook with a password
			return nil, errPassword
		case "workbook":
			workbook = entry
		case "book": // BIFF5, which a file may have beside BIFF8
			if workbook == nil {
				workbook = entry
			}
		}
	}
	if workbook == nil {
		return nil, errors.New("this Office document is not an Excel workbook")
	}
	if workbook.Size > int64(len(data)) {
		return nil, damaged("it has %d bytes, and says that its sheets take %d", len(data), workbook.Size)
	}
	stream = make([]byte, workbook.Size)
	if _, err := io.ReadFull(workbook, stream); err != nil {
		return nil, damaged("%v", err)
	}
	return stream, nil
}

// maxDirectorySize allows about 2,000 entries. A workbook has a handful, or a few hundred with macros.
const maxDirectorySize = 256 << 10

// directoryGuard limits the sectors that mscfb reads while opening a file,
// because its memory grows with the square of the directory's depth.
type directoryGuard struct {
	data   *bytes.Reader
	left   int
	opened bool
}

func (g *directoryGuard) ReadAt(p []byte, offset int64) (int, error) {
	const linkSize = 4 // a read of one link in a chain of sectors
	if !g.opened && len(p) > linkSize {
		g.left -= len(p)
		if g.left < 0 {
			return 0, errors.New("the directory is too large")
		}
	}
	return g.data.ReadAt(p, offset)
}
