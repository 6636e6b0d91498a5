package report

import (
	"fmt"
	"io"
	"strings"
	"sync"
	"time"
)

// Progress shows how far a long job has come, and nothing for a short one. On
// a terminal it redraws one line; elsewhere it writes a line now and then.
//
// It is also the writer for everything else that goes to the same place, so
// that a message never lands in the middle of the bar. It is safe for concurrent use.
type Progress struct {
	out      io.Writer
	terminal bool
	now      func() time.Time

	mu    sync.Mutex
	next  time.Time
	drawn bool
}

// NewProgress starts the clock.
func NewProgress(out io.Writer, terminal bool, now func() time.Time) *Progress {
	p := &Progress{out: out, terminal: terminal, now: now}
	p.next = now().Add(p.interval())
	return p
}

func (p *Progress) interval() time.Duration {
	if p.terminal {
		return 200 * time.Millisecond
	}
	return 3 * time.Second
}

// Update says that done of total are done. A total of 0 is unknown.
func (p *Progress) Update(doing string, done, total int) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.now().Before(p.next) {
		return
	}
	p.next = p.now().Add(p.interval())
	line := doing + " " + Number(done)
	if total > 0 {
		const width = 24
		filled := width * done / total
		line = fmt.Sprintf("%s [%-*s] %s of %s", doing, width, strings.Repeat("=", filled), Number(done), Number(total))
	}
	if p.terminal {
		fmt.Fprint(p.out, "\r\x1b[K"+line)
		p.drawn = true
	} else {
		fmt.Fprintln(p.out, line)
	}
}

// Clear takes the bar off the screen until the next update.
func (p *Progress) Clear() {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.clear()
}

func (p *Progress) clear() {
	if p.drawn {
		fmt.Fprint(p.out, "\r\x1b[K")
		p.drawn = false
	}
}

// Write clears the bar, and then writes text.
func (p *Progress) Write(text []byte) (int, error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.clear()
	return p.out.Write(text)
}
