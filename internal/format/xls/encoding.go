package xls

import (
	"bytes"
	"fmt"
	"regexp"
	"strconv"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

type markup int

const (
	notMarkup markup = iota
	htmlTables
	spreadsheetML
)

const headSize = 1024

var (
	spreadsheetMLStart = regexp.MustCompile(`<(\w+:)?Workbook[\s>]|progid=["']Excel\.Sheet`)
	htmlStart          = regexp.MustCompile(`(?i)<(!doctype\s+html|html|head|meta|style|body|table)[\s>]`)
	declaredEncoding   = regexp.MustCompile(`(?i)(?:charset|encoding)\s*=\s*["']?([\w-]+)`)
)

func markupOf(data []byte) markup {
	head := bytes.TrimSpace(decodeByMark(data[:min(len(data), headSize)]))
	switch {
	case !bytes.HasPrefix(head, []byte("<")):
		return notMarkup
	case spreadsheetMLStart.Match(head):
		return spreadsheetML
	case htmlStart.Match(head):
		return htmlTables
	}
	return notMarkup
}

// decodeByMark converts text that has a byte order mark to UTF-8, and leaves other text as it is.
func decodeByMark(data []byte) []byte {
	text, _, err := transform.Bytes(unicode.BOMOverride(transform.Nop), data)
	if err != nil {
		return data
	}
	return text
}

// markupToUTF8 trusts valid UTF-8 before a declared encoding, which exporters
// often copy from a template. Text that is neither is taken for Windows-1252, as a browser would.
func markupToUTF8(data []byte) ([]byte, error) {
	data = decodeByMark(data)
	if utf8.Valid(data) {
		return data, nil
	}
	var from encoding.Encoding = charmap.Windows1252
	if match := declaredEncoding.FindSubmatch(data[:min(len(data), 4*headSize)]); match != nil {
		declared, err := htmlindex.Get(string(match[1]))
		if err != nil {
			return nil, fmt.Errorf("the encoding %.40q is not known: save the file as xlsx or CSV", match[1])
		}
		if declared != unicode.UTF8 {
			from = declared
		}
	}
	return from.NewDecoder().Bytes(data)
}

// codePageNames has the code pages that are not named windows-NUMBER.
var codePageNames = map[uint16]string{
	866: "ibm866", 932: "shift_jis", 936: "gbk", 949: "euc-kr", 950: "big5", 10000: "macintosh", 32768: "macintosh",
}

// decodeCodePage converts a BIFF5 string. Without a known code page it is UTF-8 if valid, or else Windows-1252.
func decodeCodePage(raw []byte, codePage uint16) string {
	name, named := codePageNames[codePage]
	if !named {
		name = "windows-" + strconv.Itoa(int(codePage))
	}
	from, err := htmlindex.Get(name)
	if err != nil {
		if utf8.Valid(raw) {
			return string(raw)
		}
		from = charmap.Windows1252
	}
	text, _ := from.NewDecoder().Bytes(raw) // these decoders write U+FFFD for a bad byte, and never fail
	return string(text)
}
