package codec

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"testing"

	"github.com/klauspost/compress/zstd"
	"github.com/linkedin/goavro/v2"
)

// containerOf has goavro write the numbers below 6, in two blocks.
func containerOf(t testing.TB, codec string) []byte {
	var file bytes.Buffer
	w, err := goavro.NewOCFWriter(goavro.OCFConfig{
		W: &file, CompressionName: codec, Schema: `{"type": "record", "name": "R", "fields": [{"name": "n", "type": "long"}]}`,
	})
	for _, block := range [][]int{{0, 1}, {2, 3, 4, 5}} {
		var records []any
		for _, n := range block {
			records = append(records, map[string]any{"n": n})
		}
		if err != nil || w.Append(records) != nil {
			t.Fatal("writing failed: ", err)
		}
	}
	return file.Bytes()
}

func readContainer(file []byte) (text string, err error) {
	c, err := NewContainer(bytes.NewReader(file))
	for err == nil {
		err = c.Next(func(_ string, v Value) { text += v.Text })
	}
	return text, err
}

func TestContainerIsReadWholeOrSaidToBeCut(t *testing.T) {
	for _, codec := range []string{"null", "deflate", "snappy"} {
		file, ends := containerOf(t, codec), []string{}
		for size := range len(file) + 1 {
			if text, err := readContainer(file[:size]); errors.Is(err, io.EOF) {
				ends = append(ends, text)
			}
		}
		if got := fmt.Sprintf("%q", ends); got != `["" "01" "012345"]` {
			t.Errorf("%s: it seems to end after %s", codec, got)
		}
	}
}

func TestContainerOfZstandardBlocks(t *testing.T) {
	plain := containerOf(t, "null")
	sync := plain[len(plain)-16:]
	header := bytes.Replace(plain[:bytes.Index(plain, sync)+16], []byte("\x08null"), []byte("\x12zstandard"), 1)
	block := zstd.EncodeTo(nil, []byte{14, 16})
	file := append(append(binary.AppendVarint(append(header, 4), int64(len(block))), block...), sync...)
	if text, err := readContainer(file); text != "78" || !errors.Is(err, io.EOF) {
		t.Errorf("got %q, %v", text, err)
	}
}

func FuzzContainerEnds(f *testing.F) {
	f.Add(containerOf(f, "null"))
	f.Add(containerOf(f, "snappy"))
	f.Fuzz(func(t *testing.T, file []byte) {
		if _, err := readContainer(file); len(err.Error()) > 1000 {
			t.Errorf("the message has %d bytes", len(err.Error()))
		}
	})
}
