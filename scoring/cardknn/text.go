package cardknn

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"fmt"
	"io"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

const readBufferSize = 64 << 10

// plainText undoes gzip and returns UTF-8 without a byte-order mark. JSON
// starts with ASCII, so zero bytes give away a wide encoding that has no mark.
func plainText(r io.Reader) (io.Reader, error) {
	// An error from Peek comes again with the next read.
	buffered := bufio.NewReaderSize(r, readBufferSize)
	if head, _ := buffered.Peek(2); string(head) == "\x1f\x8b" {
		unpacked, err := gzip.NewReader(buffered)
		if err != nil {
			return nil, fmt.Errorf("unpacking: %w", err)
		}
		buffered = bufio.NewReaderSize(unpacked, readBufferSize)
	}
	head, _ := buffered.Peek(4)
	starts := func(mark string) bool { return bytes.HasPrefix(head, []byte(mark)) }
	switch {
	case starts("\xef\xbb\xbf"):
		_, err := buffered.Discard(3)
		return buffered, err
	case starts("\xff\xfe\x00\x00"), starts("\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.BigEndian, utf32.ExpectBOM).NewDecoder().Reader(buffered), nil
	case starts("\xfe\xff"), starts("\x00"):
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM).NewDecoder().Reader(buffered), nil
	case starts("\xff\xfe"), len(head) > 1 && head[1] == 0:
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewDecoder().Reader(buffered), nil
	}
	return buffered, nil
}
