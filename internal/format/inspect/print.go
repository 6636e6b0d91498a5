package inspect

import (
	"fmt"
	"io"
	"strings"
	"text/tabwriter"

	"latchkey/internal/format/report"
)

// Print writes the report for a person. With a proposal, all else is written as
// comments, so that the output can be saved as a config.
func (r *Report) Print(w io.Writer, file string) error {
	var b strings.Builder
	if r.Proposal == "" {
		r.describe(&b, file)
		_, err := io.WriteString(w, b.String())
		return err
	}
	fmt.Fprintf(&b, "No preset or source reads %s.\n", report.Printable(file))
	if r.NearMiss != "" {
		fmt.Fprintf(&b, "The nearest: %s.\n", report.Printable(r.NearMiss))
	}
	b.WriteString("The source below is a guess from its columns. Check it, save it, and give it with --config.\n\n")
	r.describe(&b, "With that source, it")
	var out strings.Builder
	for line := range strings.Lines(b.String()) {
		out.WriteString(strings.TrimRight("# "+line, " \n") + "\n")
	}
	_, err := io.WriteString(w, out.String()+"\n"+r.Proposal)
	return err
}

func (r *Report) describe(b *strings.Builder, subject string) {
	fmt.Fprintf(b, "%s gives %s", report.Printable(subject), report.Count(r.Events, "event"))
	if r.Refused > 0 {
		fmt.Fprintf(b, ", and %s refused", report.Count(r.Refused, "row"))
	}
	b.WriteString(".\n")
	for _, s := range r.Shapes {
		s.describe(b, r.Proposal == "")
	}
	section(b, "Warnings", r.Warnings)
	if more := r.Refused - len(r.Refusals); more > 0 {
		section(b, "Refused", append(r.Refusals[:len(r.Refusals):len(r.Refusals)], fmt.Sprintf("and %s more; latchkey convert lists them all", report.Number(more))))
	} else {
		section(b, "Refused", r.Refusals)
	}
	if r.Broken != "" {
		section(b, "The file cannot be read in full", []string{r.Broken})
	}
}

func (s *Shape) describe(b *strings.Builder, withFields bool) {
	if withFields {
		fmt.Fprintf(b, "\nRead as %s", report.Printable(s.Title))
		if s.Name != "" {
			fmt.Fprintf(b, " (--source %s)", s.Name)
		}
		b.WriteString(":\n\n")
		s.listFields(b)
	}
	if s.HasLabel {
		b.WriteString("\nIt has a column that says which rows proved to be fraud, for train and backtest.\n")
	}
	section(b, "Unused, and kept as attributes for your rules", wrapped(s.Attributes))
	section(b, "Unused", wrapped(s.Ignored))
	var lost []string
	for _, l := range s.Lost {
		line := l.Field + ": " + l.Signals
		if l.Features != nil {
			line += " (" + strings.Join(l.Features, ", ") + ")"
		}
		lost = append(lost, line)
	}
	section(b, "Signals lost for want of a field", lost)
}

func (s *Shape) listFields(b *strings.Builder) {
	table := tabwriter.NewWriter(b, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "  FIELD\tFILLED\tFROM")
	for _, f := range s.Fields {
		fmt.Fprintf(table, "  %s\t%s\t%s\n", report.Printable(f.Field), report.Number(f.Filled), report.Printable(f.From))
	}
	_ = table.Flush() // A builder takes everything.
	for _, also := range s.Also {
		var lines []string
		for _, origin := range also {
			lines = append(lines, origin.Field+": "+origin.From)
		}
		section(b, "A row may state one more event, with", lines)
	}
}

func section(b *strings.Builder, title string, lines []string) {
	if len(lines) > 0 {
		fmt.Fprintf(b, "\n%s:\n", title)
	}
	for _, line := range lines {
		fmt.Fprintf(b, "  %s\n", report.Printable(line))
	}
}

// wrapped lists names in lines that fit a terminal.
func wrapped(names []string) (lines []string) {
	const width = 96
	for i, name := range names {
		if i < len(names)-1 {
			name += ","
		}
		if n := len(lines); n > 0 && len(lines[n-1])+len(name) < width {
			lines[n-1] += " " + name
		} else {
			lines = append(lines, name)
		}
	}
	return lines
}
