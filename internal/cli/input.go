package cli

import (
	"fmt"
	"log/slog"
	"sort"
	"time"

	"latchkey/event"
	"latchkey/internal/format/eventfile"
	"latchkey/internal/format/mapping"
	"latchkey/internal/format/report"
	"latchkey/internal/offline/replay"
	"latchkey/velocity"
)

// input is the events of some files or topics, and what was refused among them.
type input struct {
	history *replay.History
	shared  replay.Options // all but the config
	relax   func()         // undoes collectSooner
	places  []stretch
	// take is given each event that is read from a file, and events counts them.
	take     func(eventfile.Row, place) error
	passed   int // rows that their sources passed over
	bookings int // reservation events in the history
	// numbered has the first file of each source whose ids are its rows' numbers.
	numbered map[*mapping.Source]string
	events   int
	refused  int
	broken   int // files that could not be read to their end
	progress *report.Progress
}

// source is a file, or a partition of a topic.
type source struct {
	name      string
	partition int32
	isTopic   bool
}

// place is a file's row, or a record's offset.
type place struct {
	source
	number int64
}

// stretch is events that were added in a row from places in a row.
type stretch struct {
	first int64 // its index in the history
	place
}

func (p place) within() string {
	if p.isTopic {
		return fmt.Sprintf("partition %d, offset %d", p.partition, p.number)
	}
	return fmt.Sprintf("row %d", p.number)
}

func newInput(con *console) *input {
	progress := report.NewProgress(con.err, screen(con.err).Width > 0, time.Now)
	return &input{
		history: &replay.History{Now: time.Now()}, progress: progress, numbered: map[*mapping.Source]string{},
		shared: replay.Options{Logger: newLogger(progress, slog.LevelWarn)},
	}
}

func (in *input) add(e event.Event, received time.Time, at place) {
	if index := int64(in.history.Len()); index == 0 || in.places[len(in.places)-1].placeOf(index) != at {
		in.places = append(in.places, stretch{index, at})
	}
	if _, isBooking := e.(*event.Reservation); isBooking {
		in.bookings++
	}
	in.history.Add(e, received)
}

func (s stretch) placeOf(index int64) place { return place{s.source, s.number + index - s.first} }

func (in *input) placeOf(a *velocity.Arrival) place {
	index := a.Origin.Offset
	return in.places[sort.Search(len(in.places), func(i int) bool { return in.places[i].first > index })-1].placeOf(index)
}

// noteRefusals lists a batch's rejected events. It is for one run of the history only.
func (in *input) noteRefusals(batch *replay.Batch) {
	for _, rejection := range batch.Rejections {
		in.refuse(in.placeOf(&batch.Arrivals[rejection.Index]), rejection.Reason)
	}
}

func (in *input) refuse(at place, reason error) {
	in.refused++
	in.say(at.name, fmt.Sprintf("%s: %v", at.within(), reason))
}

func (in *input) breakOff(file string, reason error) {
	in.broken++
	in.say(file, reason.Error())
}

func (in *input) say(file, message string) {
	fmt.Fprintln(in.progress, report.Printable(fileName(file)+": "+message))
}

func fileName(file string) string {
	if file == "-" {
		return "standard input"
	}
	return file
}

// finish says what was left out, and returns the command's result.
func (in *input) finish() error {
	if in.refused > 0 {
		fmt.Fprintf(in.progress, "\n%s refused, each listed above.\n", report.Count(in.refused, "row"))
	}
	if in.broken > 0 {
		fmt.Fprintf(in.progress, "\n%s could not be read in full.\n", report.Count(in.broken, "file"))
	}
	if in.refused+in.broken > 0 {
		return errPartly
	}
	return nil
}

func since(began time.Time) time.Duration { return time.Since(began).Round(10 * time.Millisecond) }
