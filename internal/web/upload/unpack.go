package upload

import (
	"archive/zip"
	"bytes"
	"compress/gzip"
	"encoding/xml"
	"io"
	"strings"

	"latchkey/internal/format/xls"
	"latchkey/internal/infra/inputerror"
)

const gzipMagic, zipMagic = "\x1f\x8b", "PK\x03\x04"

var errUnpacked = inputerror.TooLarge.New("the file unpacks to over %d MiB. Split it, or use latchkey import", MaxUnpacked>>20)

// admit checks what a file unpacks to. It returns the file gzipped once, and the names of its sheets.
func admit(content []byte) (packed []byte, sheets []string, err error) {
	if bytes.HasPrefix(content, []byte(gzipMagic)) {
		packed = content
		if content, err = gunzip(packed); err != nil {
			return nil, nil, err
		}
	}
	switch {
	case len(content) == 0:
		err = inputerror.Invalid.New("the file is empty")
	case bytes.HasPrefix(content, []byte(gzipMagic)):
		err = inputerror.Invalid.New("the file has been gzipped twice. Unpack it once")
	case bytes.HasPrefix(content, []byte(zipMagic)):
		sheets, err = admitZip(content)
	case xls.Is(content[:min(len(content), 1024)]):
		// A workbook that cannot be read has no sheets to choose from, and its preview says why.
		if book, err := xls.Read(content); err == nil {
			for _, sheet := range book.Sheets {
				sheets = append(sheets, sheet.Name)
			}
		}
	}
	if err != nil || packed != nil {
		return packed, sheets, err
	}
	var out bytes.Buffer
	w, _ := gzip.NewWriterLevel(&out, gzip.BestSpeed) // The level is valid, and a buffer takes everything.
	_, _ = w.Write(content)
	err = w.Close()
	return out.Bytes(), sheets, err
}

func gunzip(packed []byte) (content []byte, err error) {
	r, err := gzip.NewReader(bytes.NewReader(packed))
	if err == nil {
		content, err = io.ReadAll(io.LimitReader(r, MaxUnpacked+1))
	}
	if err != nil {
		return nil, inputerror.Invalid.New("the gzip data is damaged or truncated. Copy or download the file again")
	} else if len(content) > MaxUnpacked {
		return nil, errUnpacked
	}
	return content, nil
}

// admitZip may trust the sizes that the archive states, as its reader fails on a byte more.
func admitZip(content []byte) (sheets []string, err error) {
	archive, err := zip.NewReader(bytes.NewReader(content), int64(len(content)))
	if err != nil {
		return nil, inputerror.Invalid.New("the workbook is damaged or truncated. Copy or download the file again")
	}
	var size uint64
	for _, f := range archive.File {
		if size += min(f.UncompressedSize64, MaxUnpacked+1); size > MaxUnpacked {
			return nil, errUnpacked
		}
		if strings.HasSuffix(f.Name, "workbook.xml") {
			sheets = sheetNames(f)
		}
	}
	return sheets, nil
}

// sheetNames returns none for a damaged workbook, whose preview says what is wrong.
func sheetNames(f *zip.File) (names []string) {
	const maxIndex, maxSheets = 4 << 20, 100
	r, err := f.Open()
	if err != nil {
		return nil
	}
	defer r.Close()
	var book struct {
		Sheets []struct {
			Name string `xml:"name,attr"`
		} `xml:"sheets>sheet"`
	}
	if xml.NewDecoder(io.LimitReader(r, maxIndex)).Decode(&book) != nil {
		return nil
	}
	for _, sheet := range book.Sheets[:min(len(book.Sheets), maxSheets)] {
		names = append(names, sheet.Name)
	}
	return names
}
