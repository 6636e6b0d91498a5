package backtest

import (
	"io"
	"strings"
	"unicode"

	"golang.org/x/text/width"

	"latchkey/event"
	"latchkey/internal/format/report"
)

const (
	bold, faint, red, yellow = "1", "2", "31", "33"
	// widestCell keeps one long id from pushing every row off the screen.
	widestCell = 40
	// widestProse is as long as a line can be and still be easy to read.
	widestProse = 110
)

// terminal lays a report out in columns.
type terminal struct {
	strings.Builder
	screen report.Screen
}

func printTables(w io.Writer, screen report.Screen, heading string, lines, warnings []string, tables []table) error {
	t := &terminal{screen: screen}
	t.paragraph(bold, heading)
	for _, line := range lines {
		t.paragraph("", line)
	}
	for _, warning := range warnings {
		t.WriteString("\n")
		t.paragraph(yellow, "Warning: "+warning)
	}
	for _, table := range tables {
		t.table(table)
	}
	_, err := io.WriteString(w, t.String())
	return err
}

func (t *terminal) paint(style, s string) string {
	if !t.screen.Color || style == "" {
		return s
	}
	return "\x1b[" + style + "m" + s + "\x1b[0m"
}

func (t *terminal) room() int {
	if t.screen.Width == 0 {
		return widestProse
	}
	return t.screen.Width - 1
}

func (t *terminal) paragraph(style, s string) {
	for _, line := range wrap(report.Printable(s), min(t.room(), widestProse)) {
		t.WriteString(t.paint(style, line) + "\n")
	}
}

func (t *terminal) table(table table) {
	t.WriteString("\n")
	if t.paragraph(bold, table.Title); len(table.Rows) == 0 {
		t.paragraph("", table.After)
		return
	}
	t.paragraph(faint, table.Note)
	header, widths := make([]string, len(table.Columns)), make([]int, len(table.Columns))
	for i, c := range table.Columns {
		header[i], widths[i] = c.Name, cellsOf(c.Name)
		for _, row := range table.Rows {
			widths[i] = max(widths[i], min(cellsOf(row[i]), widestCell))
		}
	}
	t.squeeze(table.Columns, widths)
	t.row(table.Columns, widths, header, true)
	for _, row := range table.Rows {
		t.row(table.Columns, widths, row, false)
	}
	t.paragraph(faint, table.After)
}

// squeeze narrows the widest columns of text until a row fits. Figures are never cut.
func (t *terminal) squeeze(columns []column, widths []int) {
	for t.screen.Width > 0 {
		total, widest := 0, -1
		for i, c := range columns {
			if c.Kind != prose {
				total += 2 + widths[i]
			}
			if c.Kind == text && widths[i] > 12 && (widest < 0 || widths[i] > widths[widest]) {
				widest = i
			}
		}
		if total <= t.room() || widest < 0 {
			return
		}
		widths[widest]--
	}
}

func (t *terminal) row(columns []column, widths []int, cells []string, header bool) {
	line, used := "", 0
	for i, c := range columns {
		style := ""
		if header {
			style = faint
		} else if c.Kind == outcome {
			style = map[event.Outcome]string{event.Review: yellow, event.Flag: red, event.Decline: red}[event.Outcome(cells[i])]
		}
		if c.Kind == prose {
			line += t.prose(style, cells[i], used, header)
			break
		}
		cell := cut(cells[i], widths[i])
		if pad := strings.Repeat(" ", widths[i]-cellsOf(cell)); c.Kind == figure {
			line += "  " + pad + t.paint(style, cell)
		} else {
			line += "  " + t.paint(style, cell) + pad
		}
		used += 2 + widths[i]
	}
	t.WriteString(strings.TrimRight(line, " ") + "\n")
}

// prose goes beside the other cells if there is room, and else under them.
func (t *terminal) prose(style, s string, used int, header bool) string {
	const narrowest, indent = 30, "      "
	if room := t.room() - used - 2; room >= narrowest {
		return "  " + t.paint(style, strings.Join(wrap(s, room), "\n"+strings.Repeat(" ", used+2)))
	} else if header || s == "" {
		return ""
	}
	return "\n" + indent + t.paint(faint, strings.Join(wrap(s, t.room()-len(indent)), "\n"+indent))
}

func wrap(s string, room int) (lines []string) {
	for _, word := range strings.Fields(s) {
		if n := len(lines); n > 0 && cellsOf(lines[n-1])+1+cellsOf(word) <= room {
			lines[n-1] += " " + word
		} else {
			lines = append(lines, word)
		}
	}
	return lines
}

// cut takes out the middle of what is too long, as ids often differ only at their ends.
func cut(s string, room int) string {
	if cellsOf(s) <= room {
		return s
	}
	runes := []rune(s)
	for keep := min(len(runes), room) - 1; ; keep-- {
		if short := string(runes[:(keep+1)/2]) + "…" + string(runes[len(runes)-keep/2:]); cellsOf(short) <= room {
			return short
		}
	}
}

// cellsOf returns how wide a terminal draws s.
func cellsOf(s string) (n int) {
	for _, r := range s {
		if kind := width.LookupRune(r).Kind(); kind == width.EastAsianWide || kind == width.EastAsianFullwidth {
			n += 2
		} else if !unicode.In(r, unicode.Mn, unicode.Me) {
			n++
		}
	}
	return n
}
