// Package report prints decisions, summaries and progress for the commands.
package report

import (
	"bufio"
	"encoding/csv"
	"fmt"
	"io"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"latchkey/event"
	"latchkey/internal/format/codec"
)

// Format is a way to print decisions.
type Format string

// The formats.
const (
	JSON  Format = "json"
	CSV   Format = "csv"
	Table Format = "table"
)

// Writer prints decisions one by one.
type Writer struct {
	out    *bufio.Writer
	format Format
	screen Screen
	csv    *csv.Writer
	own    []string
	begun  bool
}

// Screen describes the terminal. The zero value is a file or a pipe.
type Screen struct {
	Width int
	Color bool
}

// NewWriter returns a writer, which must be flushed. own names the config's own
// features, which have columns in CSV.
func NewWriter(w io.Writer, format Format, screen Screen, own ...string) *Writer {
	out := bufio.NewWriterSize(w, 64<<10)
	return &Writer{out: out, format: format, screen: screen, csv: csv.NewWriter(out), own: own}
}

// Write prints a decision, after the header if it is the first.
func (w *Writer) Write(d *event.Decision) error {
	first := !w.begun
	w.begun = true
	switch w.format {
	case CSV:
		if first {
			_ = w.csv.Write(csvHeader(w.own)) // A failure shows again in the next write.
		}
		return w.csv.Write(csvRow(d, w.own))
	case Table:
		if first {
			fmt.Fprintf(w.out, tableLayout+"%s\n", "TIME (UTC)", "RESERVATION", "REV", "CAUSE", "OUTCOME", "RISK", "  WHY")
		}
		_, err := w.out.WriteString(w.tableRow(d))
		return err
	default:
		return w.Line(d)
	}
}

// Line prints any value as one line of JSON.
func (w *Writer) Line(v any) error {
	line, err := codec.JSON(v)
	if err == nil {
		_, err = w.out.Write(append(line, '\n'))
	}
	return err
}

// Flush writes what is buffered.
func (w *Writer) Flush() error { return w.out.Flush() }

func reasons(d *event.Decision) string {
	texts := make([]string, len(d.Reasons))
	for i, r := range d.Reasons {
		texts[i] = r.Text
	}
	return strings.Join(texts, "; ")
}

const tableLayout = "%-16s  %-14s %3s  %-11s  %-7s %5s"

func (w *Writer) tableRow(d *event.Decision) string {
	line := fmt.Sprintf(tableLayout, d.EventTime.Format("2006-01-02 15:04"), Printable(name(d.Subject())),
		strconv.FormatInt(d.Revision, 10), d.Cause, d.Outcome, fmt.Sprintf("%.0f%%", 100*d.FraudProbability))
	line = w.withReasons(line, d.Reasons)
	switch {
	case !w.screen.Color || d.Outcome == event.Approve:
		return line + "\n"
	case d.Outcome == event.Review:
		return "\x1b[33m" + line + "\x1b[0m\n"
	default:
		return "\x1b[31m" + line + "\x1b[0m\n"
	}
}

// withReasons goes on to further lines when the screen is too narrow, and breaks
// only between reasons.
func (w *Writer) withReasons(row string, reasons []event.Reason) string {
	const indent = "    "
	width, gap := utf8.RuneCountInString(row), "  "
	for _, r := range reasons {
		text := Printable(r.Text) // A rule's is the operator's own.
		if width += len(gap) + utf8.RuneCountInString(text); w.screen.Width > 0 && width >= w.screen.Width {
			gap, width = strings.TrimSpace(gap)+"\n"+indent, len(indent)+utf8.RuneCountInString(text)
		}
		row, gap = row+gap+text, "; "
	}
	return row
}

func name(ref event.Ref) string {
	if ref.Account == event.DefaultAccount {
		return ref.Reservation
	}
	return ref.Account + "/" + ref.Reservation
}

// Printable keeps a user's text from steering the terminal.
func Printable(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsGraphic(r) {
			return r
		}
		return unicode.ReplacementChar
	}, text)
}
