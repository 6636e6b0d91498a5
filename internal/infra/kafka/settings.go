package kafka

import (
	"bytes"
	"context"
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"strings"

	"github.com/twmb/franz-go/pkg/kgo"
)

// Log is the installation's identity: it names a set of topics, and holds their secret.
type Log struct {
	Version int    `json:"version"`
	ID      string `json:"id"`
	HashKey []byte `json:"hash_key"`
	// Unfinished marks topics that are still being copied from others. The
	// record is written again without it once the copy is whole.
	Unfinished bool `json:"unfinished,omitempty"`
	// CopyOf is a digest of the topics that these were copied from, if they were.
	CopyOf string `json:"copy_of,omitempty"`
}

// Name is what a Redis remembers of the topics that it projects. Two installations
// may share a settings topic and still be two logs.
func (l Log) Name(t Topics) string {
	return strings.Join([]string{l.ID, t.Reservations, t.Payments, t.Decisions}, "/")
}

// Record returns the identity as it is kept on the settings topic.
func (l Log) Record(topic string) *kgo.Record {
	value, _ := json.Marshal(l) // None of its types can fail.
	return &kgo.Record{Topic: topic, Key: []byte(logKeyPrefix + l.ID), Value: value}
}

// LogOf returns the identity in a record of the settings topic, if it holds one.
func LogOf(r *kgo.Record) (log Log, ok bool) {
	ok = bytes.HasPrefix(r.Key, []byte(logKeyPrefix)) && json.Unmarshal(r.Value, &log) == nil
	return log, ok
}

const (
	logVersion   = 1
	logKeyPrefix = "log/"
)

// ErrLaterRelease means that a record is in a format that this release does not know.
var ErrLaterRelease = errors.New("written by a later release of Latchkey")

// ErrUnfinished means that the topics hold part of a copy. Screening on them
// would decide events whose decisions are yet to be copied.
var ErrUnfinished = errors.New("a migration to these topics has not finished; run latchkey migrate again")

// OpenLog reads the installation's identity from the settings topic, and makes one if
// there is none. Instances that start together may each write one, under keys
// that compaction keeps apart, and all of them use the first.
func OpenLog(ctx context.Context, client *kgo.Client, topic string) (Log, error) {
	if log, err := ReadLog(ctx, client, topic); err != nil || log.ID != "" {
		return log, err
	}
	log := Log{Version: logVersion, ID: strings.ToLower(rand.Text()[:16]), HashKey: []byte(rand.Text())}
	if err := Append(ctx, client, log.Record(topic)); err != nil {
		return Log{}, err
	}
	log, err := ReadLog(ctx, client, topic)
	if err == nil && log.ID == "" {
		err = fmt.Errorf("reading %s: the record just written is not there yet", topic)
	}
	return log, err
}

// ReadLog returns the installation's identity, which has no ID if none has been made.
func ReadLog(ctx context.Context, client *kgo.Client, topic string) (Log, error) {
	ranges, err := Ranges(ctx, client, Written, topic)
	if err != nil {
		return Log{}, err
	}
	var unfinished error
	for records, err := range Scan(ctx, client, ranges...) {
		if err != nil {
			return Log{}, err
		}
		for _, record := range records {
			switch log, ok := LogOf(record); {
			case !ok:
			case log.Version > logVersion:
				return Log{}, fmt.Errorf("%s, offset %d: %w", topic, record.Offset, ErrLaterRelease)
			case log.Unfinished:
				unfinished = ErrUnfinished
			case log.ID != "" && len(log.HashKey) > 0:
				return log, nil
			}
		}
	}
	return Log{}, unfinished
}
