// Package deadletter sends dead letters back to their input topics, and records
// which have been dealt with.
//
// Two things keep a letter from counting twice. Its record goes back with its
// original timestamp, so it is the same event however often it is sent. And a
// receipt on the settings topic stops a second sending, even of a letter that was
// mended differently.
package deadletter

import (
	"bytes"
	"context"
	"encoding/base64"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"iter"

	"github.com/twmb/franz-go/pkg/kgo"

	"latchkey/event"
	"latchkey/internal/format/eventfile"
	"latchkey/internal/infra/kafka"
)

// maxLetter holds a key and a value in base64, and an indented mended value.
const maxLetter = 2 << 20

// Letter is a dead letter as it was found.
type Letter struct {
	event.DeadLetter
	// Mended is an event that a person has written to replace Value.
	Mended json.RawMessage `json:"mended"`

	// Line is where it stands in its file, or 0 if it is from the topic.
	Line int `json:"-"`
	// Err says why what was found is no letter.
	Err error `json:"-"`
}

// Place says where the original record is.
func (l *Letter) Place() string {
	return fmt.Sprintf("%s, partition %d, offset %d", l.Topic, l.Partition, l.Offset)
}

// value returns what is to be sent.
func (l *Letter) value() []byte {
	if l.Mended != nil {
		return l.Mended
	}
	return l.Value
}

func parse(data []byte) *Letter {
	var l Letter
	err := json.Unmarshal(data, &l)
	if wrong, ok := errors.AsType[*json.UnmarshalTypeError](err); ok && wrong.Field != "" {
		err = fmt.Errorf("%s must stay as tail printed it; a mended event goes in the field \"mended\"", wrong.Field)
	}
	switch _, notBase64 := errors.AsType[base64.CorruptInputError](err); {
	case notBase64:
		err = errors.New("key and value must be base64; a mended event goes in the field \"mended\"")
	case err != nil:
	case l.Topic == "":
		err = errors.New("it names no topic; events are sent with latchkey import")
	case l.Partition < 0 || l.Offset < 0:
		err = errors.New("its partition or offset is negative")
	case len(l.ID) > 64:
		err = errors.New("its id is too long")
	default:
		l.Mended, err = compact(l.Mended)
	}
	if err != nil {
		return &Letter{Err: fmt.Errorf("not a dead letter: %w", err)}
	}
	if l.ID == "" {
		l.ID = event.LetterID(l.Topic, l.Partition, l.Offset, l.Timestamp)
	}
	return &l
}

// compact makes a mended event the same bytes however its file is indented.
func compact(mended json.RawMessage) (json.RawMessage, error) {
	if mended == nil || string(mended) == "null" {
		return nil, nil
	} else if mended[0] != '{' {
		return nil, errors.New(`"mended" must be a JSON object`)
	}
	var out bytes.Buffer
	err := json.Compact(&out, mended)
	return out.Bytes(), err
}

// FromFile returns the letters of a file, as tail prints them or as a person
// has saved them. An error means that the rest cannot be read.
func FromFile(r io.Reader, opts eventfile.Options) iter.Seq2[*Letter, error] {
	return func(yield func(*Letter, error) bool) {
		for object, err := range eventfile.Objects(r, opts, maxLetter) {
			if err != nil {
				yield(nil, err)
				return
			}
			l := &Letter{Err: fmt.Errorf("too large: %d bytes, over the limit of %d MiB for a letter", object.Size, maxLetter>>20)}
			if object.Size <= maxLetter {
				l = parse(object.Data)
			}
			if l.Line = object.Line; !yield(l, nil) {
				return
			}
		}
	}
}

// FromTopic returns the letters that are on a topic now. What another program
// has put there is passed over.
func FromTopic(ctx context.Context, client *kgo.Client, topic string) iter.Seq2[*Letter, error] {
	return func(yield func(*Letter, error) bool) {
		ranges, err := kafka.Ranges(ctx, client, kafka.Stable, topic)
		if err != nil {
			yield(nil, err)
			return
		}
		for r, err := range kafka.Each(ctx, client, ranges...) {
			if err != nil {
				yield(nil, err)
				return
			}
			if l := parse(r.Value); l.Err == nil && !yield(l, nil) {
				return
			}
		}
	}
}
