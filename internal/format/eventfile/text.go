package eventfile

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"golang.org/x/text/transform"
)

// sniffSize is enough to tell text from binary, and so little that a slow pipe
// is not kept waiting.
const sniffSize = 128

var (
	errEmpty  = errors.New("the file is empty")
	errBinary = errors.New("this is a binary file, and not CSV, TSV, xlsx, xls, JSON or Avro, plain or gzipped")
)

// decodeText returns the file as valid UTF-8 with \n line ends.
func decodeText(in *bufio.Reader, opts Options) (*bufio.Reader, error) {
	head, _ := in.Peek(sniffSize)
	enc, err := findEncoding(head, opts.Encoding)
	if err != nil {
		return nil, err
	}
	var decoded io.Reader = in
	if enc != nil {
		decoded = enc.NewDecoder().Reader(in)
	}
	text := buffer(transform.NewReader(decoded, &cleaner{warn: opts.Warn}))
	if head, _ = text.Peek(sniffSize); isBinary(head) {
		return nil, errBinary
	}
	return text, nil
}

// findEncoding returns nil for UTF-8. A byte-order mark outranks the flag,
// which applies to every file of a command.
func findEncoding(head []byte, name string) (encoding.Encoding, error) {
	named, err := htmlindex.Get(name)
	if name != "" && err != nil {
		return nil, fmt.Errorf("--encoding must be a name like utf-8, windows-1250 or shift_jis, got %q", name)
	}
	var zeros [2]int // at even and at odd offsets
	for i, b := range head {
		if b == 0 {
			zeros[i%2]++
		}
	}
	marked := func(mark string) bool { return bytes.HasPrefix(head, []byte(mark)) }
	switch {
	case marked("\xef\xbb\xbf"):
		return nil, nil
	case marked("\xff\xfe\x00\x00"), marked("\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM), nil
	case marked("\xff\xfe"), marked("\xfe\xff"):
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), nil
	case name != "":
		return named, nil
	case zeros[1] > len(head)/4 && zeros[0] <= len(head)/16:
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), nil
	case zeros[0] > len(head)/4 && zeros[1] <= len(head)/16:
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), nil
	}
	return nil, nil
}

func isBinary(head []byte) bool {
	controls := 0
	for _, b := range head {
		if b < '\t' || '\r' < b && b < ' ' {
			controls++
		}
	}
	return controls > 2 || bytes.IndexByte(head, 0) >= 0 || bytes.HasPrefix(head, []byte("%PDF-"))
}

// cleaner unifies line ends, drops byte-order marks (joined files have them in
// the middle) and reads each byte that is not UTF-8 as Windows-1252. Deciding
// byte by byte needs no second pass, and copes with files that mix the two.
type cleaner struct {
	warn    func(string)
	afterCR bool
}

func (c *cleaner) Reset() { c.afterCR = false }

func (c *cleaner) Transform(dst, src []byte, atEOF bool) (written, read int, err error) {
	const endOfFile, byteOrderMark = 0x1a, 0xfeff // DOS programs end a file with the first
	for read < len(src) {
		if written+utf8.UTFMax > len(dst) {
			return written, read, transform.ErrShortDst
		}
		if b := src[read]; ' ' <= b && b < utf8.RuneSelf {
			dst[written], c.afterCR = b, false
			written, read = written+1, read+1
			continue
		}
		if !atEOF && !utf8.FullRune(src[read:]) {
			return written, read, transform.ErrShortSrc
		}
		r, size := utf8.DecodeRune(src[read:])
		if r == utf8.RuneError && size == 1 {
			r = charmap.Windows1252.DecodeByte(src[read])
			c.warn("text that is not UTF-8 is read as Windows-1252; if it is in another code page, give --encoding")
		}
		switch {
		case r == '\n' && c.afterCR, r == byteOrderMark, r == endOfFile:
		case r == '\r':
			written += utf8.EncodeRune(dst[written:], '\n')
		default:
			written += utf8.EncodeRune(dst[written:], r)
		}
		c.afterCR = r == '\r'
		read += size
	}
	return written, read, nil
}
