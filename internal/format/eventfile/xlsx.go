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

func readXLSX(r io.Reader) (book *workbook, err error) {
	defer recoverDamage(&err)
	file, err := unzipWorkbook(r)
	if err != nil {
		return nil, err
	}
	properties, err := file.GetWorkbookProps()
	if err != nil {
		return nil, damaged(err)
	}
	book = &workbook{from1904: properties.Date1904 != nil && *properties.Date1904}
	for _, name := range file.GetSheetList() {
		shown, _ := file.GetSheetVisible(name)
		book.sheets = append(book.sheets, worksheet{name, !shown, func() (grid, error) { return openSheet(file, name, book.from1904) }})
	}
	return book, nil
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
