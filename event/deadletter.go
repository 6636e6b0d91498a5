package event

import (
	"crypto/sha256"
	"encoding/hex"
	"fmt"
)

// DeadLetter reports an input record that could not be used. Key and Value
// are each cut at [MaxSize] bytes, and Headers at 32 KiB; Truncated is then set.
type DeadLetter struct {
	// ID stays the same when a person edits the letter, or a migration moves the record.
	ID        string `json:"id"`
	Topic     string `json:"topic"`
	Partition int32  `json:"partition"`
	Offset    int64  `json:"offset"`
	// Timestamp is the record's, in Unix milliseconds. A producer may set any
	// number, and not every one can be written as a date.
	Timestamp int64  `json:"timestamp"`
	Reason    string `json:"reason"`
	Key       []byte `json:"key"`
	Value     []byte `json:"value"`
	Truncated bool   `json:"truncated"`
	// Source names the entry of the config that read Topic, unless that is an input topic.
	Source string `json:"source,omitempty"`
	// Headers are the record's, in order. One of them may name its schema.
	Headers []Header `json:"headers,omitempty"`
}

// Header is one header of a Kafka record.
type Header struct {
	Key   string `json:"key"`
	Value []byte `json:"value"`
}

// LetterID returns the id of the dead letter for a record. The timestamp tells
// it from a record at the same offset of a topic that was made anew.
func LetterID(topic string, partition int32, offset, timestamp int64) string {
	sum := sha256.Sum256(fmt.Appendf(nil, "%s %d %d %d", topic, partition, offset, timestamp))
	return hex.EncodeToString(sum[:12])
}
