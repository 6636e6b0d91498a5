package eventfile

import (
	"bufio"
	"errors"
	"fmt"
	"io"

	"latchkey/event"
)

// jsonSplitter finds where each record of a JSON file begins and ends, and
// leaves parsing to the codec. A streaming decoder could neither go on after a
// syntax error nor pass over a huge value without holding it.
type jsonSplitter struct {
	in     *bufio.Reader
	window []byte // the unread part of what in has buffered
	err    error  // why peek returned false
	limit  int    // the most bytes that are kept of an object
	// listLimit, if it is higher, is the limit for an object that opens a list within the other.
	listLimit int
	line      int
	column    int // of the next byte, from 0

	inArray bool
	items   int  // begun in this array
	byLine  bool // the last object took one line, so this is JSON Lines
	object  jsonObject
}

// jsonObject is what stands where an object should.
type jsonObject struct {
	data           []byte // at most the limit, valid until the next object
	size           int
	limit          int
	line, lastLine int
	item           int // its place in an array, or 0
}

func newJSONSplitter(in *bufio.Reader) *jsonSplitter {
	window, _ := in.Peek(in.Buffered())
	return &jsonSplitter{in: in, window: window, line: 1, limit: event.MaxSize}
}

func (s *jsonSplitter) next() (jsonObject, error) {
	first, ok := s.skipToValue()
	if !ok {
		if s.inArray && errors.Is(s.err, io.EOF) {
			return jsonObject{}, fmt.Errorf("line %d: the JSON array is never closed, so the file may be truncated", s.object.lastLine)
		}
		return jsonObject{}, s.err
	}
	s.object = jsonObject{data: s.object.data[:0], limit: s.limit, line: s.line}
	switch {
	case s.inArray:
		s.items++
		s.object.item = s.items
		s.takeValue()
	case first != '{' || s.takeValue() && !s.endsCleanly():
		s.takeLine()
	default:
		s.byLine = s.object.lastLine == s.object.line
	}
	if s.err != nil && !errors.Is(s.err, io.EOF) {
		return jsonObject{}, s.err
	}
	return s.object, nil
}

// skipToValue passes over what separates records, and returns the first byte
// of the next.
func (s *jsonSplitter) skipToValue() (byte, bool) {
	for {
		b, ok := s.peek()
		switch {
		case !ok:
			return 0, false
		case b == '[' && !s.inArray && !s.byLine:
			s.inArray, s.items = true, 0
		case b == ']' && s.inArray:
			s.inArray = false
		case b != ',' && !isJSONSpace(b):
			return b, true
		}
		s.skip(b)
	}
}

// takeValue reads one value and reports whether it was closed. One that is not
// ends with its line in JSON Lines, and otherwise where a line opens an object
// that is indented no deeper than itself.
func (s *jsonSplitter) takeValue() (closed bool) {
	var (
		indent           = s.column
		depth, lists     int
		last             byte // the last one that is not a space
		indented         bool // the opening brace stands alone
		lineIsBlank      bool
		inString, escape bool
	)
	for {
		b, ok := s.peek()
		switch {
		case !ok:
			return false
		case b == '\n':
			indented = indented || s.line == s.object.line && last == '{' && depth == 1
			if depth <= 0 || s.byLine && !indented {
				return false
			}
			lineIsBlank, inString, escape = true, false, false
		case inString:
			inString, escape = escape || b != '"', !escape && b == '\\'
		case b == '"':
			inString = true
		case depth == 0 && (b == ',' || b == ']'):
			return false
		case b == '{':
			nested := indented && (last == ':' || lists > 0)
			if lineIsBlank && s.column <= indent && !nested {
				return false
			}
			depth++
		case b == '[':
			depth, lists = depth+1, lists+1
			if s.object.size < s.object.limit && !s.inArray {
				s.object.limit = max(s.limit, s.listLimit)
			}
		case b == ']':
			depth, lists = depth-1, lists-1
		case b == '}':
			depth--
		}
		s.take(b)
		if !isJSONSpace(b) {
			last, lineIsBlank = b, false
			if depth <= 0 && !inString && (b == '}' || b == ']') {
				return true
			}
		}
	}
}

// endsCleanly reports whether nothing, or another object, follows on the line.
// Anything else means that a stray brace closed the object early.
func (s *jsonSplitter) endsCleanly() bool {
	for {
		b, ok := s.peek()
		if !ok || b == '\n' || b == '{' {
			return true
		}
		if b != ',' && !isJSONSpace(b) {
			return false
		}
		s.skip(b)
	}
}

func (s *jsonSplitter) takeLine() {
	for b, ok := s.peek(); ok && b != '\n'; b, ok = s.peek() {
		s.take(b)
	}
}

func (s *jsonSplitter) peek() (byte, bool) {
	if len(s.window) == 0 && !s.refill() {
		return 0, false
	}
	return s.window[0], true
}

func (s *jsonSplitter) refill() bool {
	_, _ = s.in.Discard(s.in.Buffered())
	_, s.err = s.in.Peek(1)
	s.window, _ = s.in.Peek(s.in.Buffered())
	return s.err == nil
}

// skip moves past b, which peek has just returned.
func (s *jsonSplitter) skip(b byte) {
	s.window = s.window[1:]
	s.column++
	if b == '\n' {
		s.line, s.column = s.line+1, 0
	}
}

// take is skip for a byte of the object.
func (s *jsonSplitter) take(b byte) {
	if s.object.size++; s.object.size <= s.object.limit {
		s.object.data = append(s.object.data, b)
	}
	if !isJSONSpace(b) {
		s.object.lastLine = s.line
	}
	s.skip(b)
}

// isJSONSpace includes the record separator of JSON text sequences.
func isJSONSpace(b byte) bool { return b == ' ' || b == '\n' || b == '\t' || b == 0x1e }
