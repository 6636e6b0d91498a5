package train

import (
	"encoding/csv"
	"io"
	"math"
	"slices"
	"strconv"
	"time"

	"latchkey/internal/format/report"
)

// WriteCSV writes a header and the examples. Numbers read back to the same bits,
// and a missing one is empty.
func (t *Table) WriteCSV(w io.Writer) error {
	header := []string{"account_id", "reservation_id", "event_id", "time", "split", "label"}
	for i, name := range header {
		// A model's columns are matched by name, so it is ours that gives way.
		if slices.Contains(t.Columns, name) {
			header[i] = "example." + name
		}
	}
	out := csv.NewWriter(w)
	record := slices.Concat(header, t.Columns)
	if err := out.Write(record); err != nil {
		return err
	}
	for i := range t.Examples {
		e, label := &t.Examples[i], "0"
		if e.Label.Fraud {
			label = "1"
		}
		record = append(record[:0], report.Cell(e.Ref.Account), report.Cell(e.Ref.Reservation), report.Cell(e.EventID), e.Made.UTC().Format(time.RFC3339Nano), string(e.Part), label)
		for _, x := range e.Row {
			if math.IsNaN(x) {
				record = append(record, "")
			} else {
				record = append(record, strconv.FormatFloat(x, 'f', -1, 64))
			}
		}
		if err := out.Write(record); err != nil {
			return err
		}
	}
	out.Flush()
	return out.Error()
}
