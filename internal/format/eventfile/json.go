package eventfile

import (
	"bufio"
	"bytes"
	"fmt"
	"regexp"

	"latchkey/event"
	"latchkey/internal/format/codec"
	"latchkey/internal/format/mapping"
)

var jsonLineStart = regexp.MustCompile(`^(?:\{["\n]|\[[{\n])`)

// isJSON looks at the first two lines that are not blank. The second counts so
// that a bad first line costs that line only.
func isJSON(text *bufio.Reader) bool {
	for size := 1; ; size = text.Buffered() + 1 {
		_, err := text.Peek(size)
		head, _ := text.Peek(text.Buffered())
		head = bytes.TrimSpace(head)
		element, inArray := bytes.CutPrefix(head, []byte("["))
		element = bytes.TrimSpace(element)
		_, second, _ := bytes.Cut(head, []byte("\n"))
		second = bytes.TrimSpace(second)
		switch {
		case bytes.HasPrefix(element, []byte("{")), bytes.HasPrefix(head, []byte("null\n")), string(head) == "null" && err != nil, inArray && bytes.HasPrefix(element, []byte("]")):
			return true
		case len(second) >= 2 || err != nil:
			return jsonLineStart.Match(second)
		}
	}
}

type jsonFile struct {
	objects *jsonSplitter
	sources mapping.Choice
	reader  *mapping.Reader
	number  int
	// listed are the records that are left of a file that is one object around a list.
	listed []jsonObject
}

func (f *jsonFile) next() (record, error) {
	if len(f.listed) > 0 {
		object := f.listed[0]
		f.listed = f.listed[1:]
		return f.read(object), nil
	}
	isFirst := f.number == 0
	if f.objects.listLimit = 0; isFirst {
		f.objects.listLimit = maxReply
	}
	object, err := f.objects.next()
	if err != nil {
		f.reader.Finish()
		return record{}, err
	}
	if !isFirst || object.item > 0 || object.size > object.limit {
		return f.read(object), nil
	}
	items := listedRecords(object.data)
	if items == nil || f.isRecord(object) { // Most of a record may be a list too.
		return f.read(object), nil
	}
	for i, data := range items {
		f.listed = append(f.listed, jsonObject{data: data, size: len(data), line: object.line, lastLine: object.line, item: i + 1})
	}
	return f.next()
}

// isRecord tries an object on a reader of its own, which warns of nothing.
func (f *jsonFile) isRecord(object jsonObject) bool {
	if object.size > event.MaxSize {
		return false
	}
	_, err := f.sources.NewReader(mapping.Options{}).Read(mapping.Input{Flatten: codec.JSONPayload(object.data).Flatten, Number: 1})
	return err == nil
}

func (f *jsonFile) read(object jsonObject) record {
	f.number++
	out := record{number: object.line}
	switch {
	case object.size > event.MaxSize:
		out.err = codec.TooLarge(object.size)
	case object.item == 0 && string(bytes.TrimSpace(object.data)) == "null": // as a console consumer prints a tombstone
		out.isNothing = true
	default:
		out.events, out.err = f.reader.Read(mapping.Input{Flatten: codec.JSONPayload(object.data).Flatten, Number: f.number})
		out.source, out.isNothing = f.reader.LastSource(), f.reader.WasNothing()
	}
	switch {
	case out.err == nil:
	case object.item > 0:
		// A whole array may stand on one line.
		out.err = fmt.Errorf("item %d: %w", object.item, out.err)
	case object.lastLine > object.line:
		out.err = fmt.Errorf("%w (the object ends on line %d)", out.err, object.lastLine)
	}
	return out
}
