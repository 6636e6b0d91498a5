package topic

import (
	"time"

	"github.com/twmb/franz-go/pkg/kgo"

	"latchkey/event"
)

// maxHeaders bounds the bytes of a dead letter's headers, so that the letter stays under a broker's limit.
const maxHeaders = 32 << 10

// DeadLetter returns the report of a record that could not be used.
func DeadLetter(r *kgo.Record, reason error) event.DeadLetter {
	cut := func(b []byte) []byte { return append([]byte{}, b[:min(len(b), event.MaxSize)]...) }
	letter := event.DeadLetter{
		Topic: r.Topic, Partition: r.Partition, Offset: r.Offset, Reason: reason.Error(),
		ID: event.LetterID(r.Topic, r.Partition, r.Offset, r.Timestamp.UnixMilli()), Timestamp: r.Timestamp.UnixMilli(),
		Key: cut(r.Key), Value: cut(r.Value), Truncated: max(len(r.Key), len(r.Value)) > event.MaxSize,
	}
	room := maxHeaders
	for _, h := range r.Headers {
		const framing = 32
		if size := len(h.Key) + len(h.Value) + framing; size <= room {
			letter.Headers, room = append(letter.Headers, event.Header(h)), room-size
		} else {
			letter.Truncated = true
		}
	}
	return letter
}

// RecordOf returns the record that a dead letter reports, with another value if that is not nil.
func RecordOf(letter *event.DeadLetter, value []byte) *kgo.Record {
	r := &kgo.Record{
		Topic: letter.Topic, Partition: letter.Partition, Offset: letter.Offset, Timestamp: time.UnixMilli(letter.Timestamp),
		Key: letter.Key, Value: letter.Value,
	}
	if value != nil {
		r.Value = value
	}
	for _, h := range letter.Headers {
		r.Headers = append(r.Headers, kgo.RecordHeader(h))
	}
	return r
}
