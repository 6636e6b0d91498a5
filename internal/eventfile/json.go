package eventfile

import (
	"bufio"
	"bytes"
	"fmt"
	"regexp"

	"latchkey/event"
	"latchkey/internal/codec"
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
		case bytes.HasPrefix(element, []byte("{")), inArray && bytes.HasPrefix(element, []byte("]")):
			return true
		case len(second) >= 2 || err != nil:
			return jsonLineStart.Match(second)
		}
	}
}

type jsonFile struct {
	objects *jsonSplitter
	record  record
}

func (f *jsonFile) next() (Row, error) {
	object, err := f.objects.next()
	if err != nil {
		return Row{}, err
	}
	e, err := f.event(object)
	switch {
	case err == nil:
	case object.item > 0:
		// A whole array may stand on one line.
		err = fmt.Errorf("item %d: %w", object.item, err)
	case object.lastLine > object.line:
		err = fmt.Errorf("%w (the object ends on line %d)", err, object.lastLine)
	}
	return Row{object.line, e, err}, nil
}

func (f *jsonFile) event(object jsonObject) (event.Event, error) {
	if object.size > event.MaxSize {
		return nil, codec.TooLarge(object.size)
	}
	f.record.reset()
	if err := codec.WalkJSON(object.data, f.record.add); err != nil {
		return nil, err
	}
	return f.record.event()
}
