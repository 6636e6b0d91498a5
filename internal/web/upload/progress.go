package upload

import (
	"context"
	"slices"

	"github.com/twmb/franz-go/pkg/kgo"
)

// Stage is how far an upload has come.
type Stage string

// The stages, in their order. An import that is stopped can be started again.
const (
	Draft     Stage = ""
	Reading   Stage = "reading"
	Sending   Stage = "sending"
	Screening Stage = "screening"
	Done      Stage = "done"
	Stopped   Stage = "stopped"
)

func (s Stage) isRunning() bool { return s == Reading || s == Sending }
func (s Stage) holdsFile() bool { return s != Screening && s != Done }

const (
	instanceGone = "the instance that was importing the file has stopped"
	// maxRefusals is how many refused rows are listed.
	maxRefusals = 200
)

// Progress is how an import stands.
type Progress struct {
	Stage Stage `json:"stage,omitempty"`
	// Problem says why it is stopped.
	Problem string `json:"problem,omitempty"`
	// Run tells one start of the import from another.
	Run string `json:"run,omitempty"`
	// IsNewFile is set once a run has found that the file was not imported before. It outlasts that run.
	IsNewFile bool `json:"is_new_file,omitempty"`

	// Events is how many the file gives, and Handled how many of them have been sent or left out.
	Events  int `json:"events,omitempty"`
	Handled int `json:"handled,omitempty"`
	// Sent were new. The account had the Repeats already, and has erased the reservations of the Erased.
	Sent    int `json:"sent,omitempty"`
	Repeats int `json:"repeats,omitempty"`
	Erased  int `json:"erased,omitempty"`
	// Screened is how many of Sent the consumer has passed. Until that is all of them, it is an estimate.
	Screened int `json:"-"`
	// Foreign counts the events that named another account.
	Foreign int `json:"foreign,omitempty"`
	Refused int `json:"refused,omitempty"`
	// Refusals are the first of the refused rows.
	Refusals []Refusal `json:"refusals,omitempty"`
	Spans    []span    `json:"spans,omitempty"`
}

// Refusal is why a row is left out.
type Refusal struct {
	Row    int    `json:"row"`
	Reason string `json:"reason"`
}

// span is where an import's records lie in one partition. With it, any instance
// can tell how far screening has come, and none has to watch.
type span struct {
	Stream    int   `json:"stream"`
	Partition int32 `json:"partition"`
	First     int64 `json:"first"`
	Last      int64 `json:"last"`
	Records   int64 `json:"records"`
}

func (p *Progress) refuse(row int, reason error) {
	if p.Refused++; len(p.Refusals) < maxRefusals {
		p.Refusals = append(p.Refusals, Refusal{row, reason.Error()})
	}
}

// noteSent takes a record that has its offset.
func (p *Progress) noteSent(stream int, r *kgo.Record) {
	i := slices.IndexFunc(p.Spans, func(s span) bool { return s.Stream == stream && s.Partition == r.Partition })
	if i < 0 {
		i, p.Spans = len(p.Spans), append(p.Spans, span{Stream: stream, Partition: r.Partition, First: r.Offset})
	}
	p.Spans[i].Last = max(p.Spans[i].Last, r.Offset)
	p.Spans[i].Records++
	p.Sent++
}

// countScreened counts none while the state cannot be read, as during a rebuild.
func (s *Service) countScreened(ctx context.Context, uploads ...*Upload) {
	type partition struct {
		stream int
		number int32
	}
	next := map[partition]int64{}
	if slices.ContainsFunc(uploads, func(u *Upload) bool { return u.Progress.Sent > 0 }) {
		if state, err := s.opts.State(ctx); err == nil {
			marks, _ := state.Progress(ctx)
			for p, offset := range marks.Stored {
				next[partition{int(p.Stream), p.Number}] = offset
			}
		}
	}
	for _, u := range uploads {
		p := &u.Progress
		for _, in := range p.Spans {
			width := in.Last - in.First + 1
			p.Screened += int(in.Records * min(max(next[partition{in.Stream, in.Partition}]-in.First, 0), width) / width)
		}
		if p.Stage == Screening && p.Screened == p.Sent {
			p.Stage = Done
		}
	}
}
