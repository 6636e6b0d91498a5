package trees

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"
)

const (
	maxFileBytes = 256 << 20
	maxLineBytes = 16 << 20
	maxKeys      = 256
)

var errTruncated = errors.New(`the file is truncated: it ends before "end of trees"`)

// A sectionReader cuts a LightGBM text model into its header and its trees.
type sectionReader struct {
	scanner *bufio.Scanner
	source  *io.LimitedReader
	line    int
}

func newSectionReader(r io.Reader) *sectionReader {
	source := &io.LimitedReader{R: r, N: maxFileBytes}
	scanner := bufio.NewScanner(source)
	scanner.Buffer(nil, maxLineBytes)
	return &sectionReader{scanner: scanner, source: source}
}

func (r *sectionReader) readLine() (string, error) {
	r.line++
	if r.scanner.Scan() {
		return strings.Trim(r.scanner.Text(), " \t\r"), nil
	}
	switch err := r.scanner.Err(); {
	case errors.Is(err, bufio.ErrTooLong):
		return "", fmt.Errorf("line %d: is longer than %d MiB", r.line, maxLineBytes>>20)
	case err != nil:
		return "", fmt.Errorf("line %d: %w", r.line, err)
	case r.source.N == 0:
		return "", fmt.Errorf("line %d: the model is larger than %d MiB", r.line, maxFileBytes>>20)
	default:
		return "", fmt.Errorf("line %d: %w", r.line, errTruncated)
	}
}

// readSection reads up to and including the line that ends a section, and
// reports whether that line opens another tree, which must be number next.
func (r *sectionReader) readSection(next int) (s *section, more bool, err error) {
	s = &section{line: r.line, entries: map[string]entry{}}
	for {
		text, err := r.readLine()
		if err != nil {
			return nil, false, err
		}
		key, value, _ := strings.Cut(text, "=")
		_, repeated := s.entries[key]
		switch {
		case text == "":
		// Early v2 files go straight from the trees to the importances.
		case text == "end of trees" || text == "feature importances:":
			return s, false, nil
		case key == "Tree" && value == strconv.Itoa(next):
			return s, true, nil
		case key == "Tree":
			return nil, false, fmt.Errorf("line %d: want Tree=%d, got %.40q", r.line, next, text)
		case repeated:
			return nil, false, fmt.Errorf("line %d: %.40q is given twice", r.line, key)
		case len(s.entries) == maxKeys:
			return nil, false, fmt.Errorf("line %d: more than %d keys in one section", r.line, maxKeys)
		default:
			s.entries[key] = entry{value, r.line}
		}
	}
}

// A section is a run of key=value lines. Its accessors keep the first failure
// in err and from then on return zero values, so check err before using them.
type section struct {
	line    int
	entries map[string]entry
	err     error
}

type entry struct {
	value string
	line  int
}

func (s *section) has(key string) bool {
	_, ok := s.entries[key]
	return ok
}

func (s *section) fail(key, format string, args ...any) {
	if s.err != nil {
		return
	}
	line := s.line
	if s.has(key) {
		line = s.entries[key].line
	}
	s.err = fmt.Errorf("line %d: %s: %s", line, key, fmt.Sprintf(format, args...))
}

func (s *section) text(key string) string {
	if !s.has(key) {
		s.fail(key, "is missing from the section that starts here")
	}
	return s.entries[key].value
}

// words counts before it allocates, so a size that a file claims costs nothing.
func (s *section) words(key string, want int) []string {
	text, got := s.text(key), 0
	if text != "" {
		got = strings.Count(text, " ") + 1
	}
	if got != want {
		s.fail(key, "want %d values, got %d", want, got)
	}
	if s.err != nil || want == 0 {
		return nil
	}
	return strings.Split(text, " ")
}

func (s *section) integers(key string, want int, low, high int64) []int64 {
	words := s.words(key, want)
	values := make([]int64, len(words))
	for i, word := range words {
		v, err := strconv.ParseInt(word, 10, 64)
		if err != nil || v < low || v > high {
			s.fail(key, "want a whole number from %d to %d, got %.40q", low, high, word)
			return nil
		}
		values[i] = v
	}
	return values
}

func (s *section) integer(key string, low, high int) int {
	if values := s.integers(key, 1, int64(low), int64(high)); len(values) == 1 {
		return int(values[0])
	}
	return 0
}

func (s *section) floats(key string, want int) []float64 {
	words := s.words(key, want)
	values := make([]float64, len(words))
	for i, word := range words {
		v, err := strconv.ParseFloat(word, 64)
		if err != nil || math.IsNaN(v) {
			s.fail(key, "want a number, got %.40q", word)
			return nil
		}
		values[i] = v
	}
	return values
}
