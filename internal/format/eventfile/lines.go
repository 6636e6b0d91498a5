package eventfile

import (
	"bufio"
	"errors"
	"io"

	"latchkey/event"
)

// lines reads text line by line, with a look ahead.
type lines struct {
	in      *bufio.Reader
	ahead   []line
	scratch []byte
}

// line has no text when its size is over event.MaxSize.
type line struct {
	text string
	size int
}

// peek returns the line that is i after the next one, or io.EOF. A line that a
// read error cuts short is never returned.
func (l *lines) peek(i int) (line, error) {
	for len(l.ahead) <= i {
		next, err := l.read()
		if err != nil {
			return line{}, err
		}
		l.ahead = append(l.ahead, next)
	}
	return l.ahead[i], nil
}

// drop consumes n lines that have been peeked.
func (l *lines) drop(n int) {
	if n == len(l.ahead) {
		l.ahead = l.ahead[:0]
	} else {
		l.ahead = l.ahead[n:]
	}
}

func (l *lines) read() (line, error) {
	l.scratch = l.scratch[:0]
	for size := 0; ; {
		part, err := l.in.ReadSlice('\n')
		if err == nil {
			part = part[:len(part)-1]
		}
		if size += len(part); size <= event.MaxSize {
			l.scratch = append(l.scratch, part...)
		}
		switch {
		case errors.Is(err, bufio.ErrBufferFull):
		case err != nil && (size == 0 || !errors.Is(err, io.EOF)):
			return line{}, err
		case size > event.MaxSize:
			return line{size: size}, nil
		default:
			return line{string(l.scratch), size}, nil
		}
	}
}
