package eventfile

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/xuri/excelize/v2"
)

// A zip is read from its end, so a workbook is held in memory, and unzipped
// there too so that no guest's data is left in a temporary file.
const (
	maxWorkbookSize = 256 << 20
	maxUnzippedSize = 1 << 30
)

// openWorkbook reads the sheet that is named, or else the first that has a header.
func openWorkbook(r io.Reader, opts Options) (rows rowReader, err error) {
	defer recoverDamage(&err)
	book, err := unzipWorkbook(r)
	if err != nil {
		return nil, err
	}
	names, err := candidateSheets(book, opts.Sheet)
	if err != nil {
		return nil, err
	}
	properties, err := book.GetWorkbookProps()
	if err != nil {
		return nil, damaged(err)
	}
	cells := newCellReader(opts)
	cells.from1904 = properties.Date1904 != nil && *properties.Date1904

	var nearest headerSearch
	var chosen, nearestName string
	for _, name := range names {
		s, err := openSheet(book, name, cells.from1904)
		if err != nil {
			return nil, err
		}
		var search headerSearch
		header, found, err := s.findHeader(&search)
		switch {
		case err != nil:
			return nil, err
		case found && rows != nil:
			opts.Warn(fmt.Sprintf("only the sheet %q is read; %q has events too: give --sheet to read it", chosen, name))
		case found:
			chosen = name
			if rows, err = newTable(header, s, cells, opts); err != nil {
				return nil, fmt.Errorf("sheet %q: %w", name, err)
			}
		case nearest.passed == 0 || search.share > nearest.share:
			nearest, nearestName = search, name
		}
	}
	if rows == nil {
		return nil, fmt.Errorf("sheet %q: %w", nearestName, nearest.failure())
	}
	return rows, nil
}

func unzipWorkbook(r io.Reader) (*excelize.File, error) {
	data, err := io.ReadAll(io.LimitReader(r, maxWorkbookSize+1))
	if err != nil {
		return nil, err
	}
	if len(data) > maxWorkbookSize {
		return nil, fmt.Errorf("the workbook is over the limit of %d MiB: save it as CSV", maxWorkbookSize>>20)
	}
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return nil, damaged(err)
	}
	if !slices.ContainsFunc(archive.File, func(f *zip.File) bool { return strings.HasSuffix(f.Name, "workbook.xml") }) {
		return nil, errors.New("this zip file is not an xlsx workbook: unpack it, or save it as xlsx or CSV")
	}
	book, err := excelize.OpenReader(bytes.NewReader(data), excelize.Options{
		RawCellValue: true, UnzipSizeLimit: maxUnzippedSize, UnzipXMLSizeLimit: maxUnzippedSize,
	})
	switch {
	case err != nil && strings.Contains(err.Error(), "unzip size exceeds"):
		return nil, fmt.Errorf("the workbook unzips to over the limit of %d MiB: save it as CSV", maxUnzippedSize>>20)
	case err != nil:
		return nil, damaged(err)
	}
	return book, nil
}

// candidateSheets puts hidden sheets last: they are often old copies.
func candidateSheets(book *excelize.File, wanted string) ([]string, error) {
	var visible, hidden []string
	for _, name := range book.GetSheetList() {
		if wanted != "" && strings.EqualFold(trim(name), trim(wanted)) {
			return []string{name}, nil
		}
		if shown, _ := book.GetSheetVisible(name); shown {
			visible = append(visible, name)
		} else {
			hidden = append(hidden, name)
		}
	}
	names := slices.Concat(visible, hidden)
	if wanted != "" {
		return nil, fmt.Errorf("--sheet: the workbook has no sheet %q, only %q", wanted, names)
	}
	return names, nil
}

func damaged(err error) error {
	// Wrapping io.EOF would pass for the file's proper end.
	return fmt.Errorf("the workbook is damaged or truncated: %.200s", err.Error())
}

// recoverDamage is deferred around excelize, which panics on some malformed files.
func recoverDamage(err *error) {
	if cause := recover(); cause != nil {
		*err = damaged(fmt.Errorf("%v", cause))
	}
}
