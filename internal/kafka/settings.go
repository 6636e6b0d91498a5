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

// Log identifies a set of topics, and holds the secret that belongs to it.
type Log struct {
	Version int    `json:"version"`
	ID      string `json:"id"`
	HashKey []byte `json:"hash_key"`
}

const (
	logVersion   = 1
	logKeyPrefix = "log/"
)

// ErrLaterRelease means that a record is in a format that this release does not know.
var ErrLaterRelease = errors.New("written by a later release of Latchkey")

// OpenLog reads the log's identity from the settings topic, and makes one if
// there is none. Instances that start together may each write one, under keys
// that compaction keeps apart, and all of them use the first.
func OpenLog(ctx context.Context, client *kgo.Client, topic string) (Log, error) {
	if log, err := readLog(ctx, client, topic); err != nil || log.ID != "" {
		return log, err
	}
	log := Log{Version: logVersion, ID: strings.ToLower(rand.Text()[:16]), HashKey: []byte(rand.Text())}
	value, err := json.Marshal(log)
	if err != nil {
		return Log{}, err
	}
	record := &kgo.Record{Topic: topic, Key: []byte(logKeyPrefix + log.ID), Value: value}
	if err := client.ProduceSync(ctx, record).FirstErr(); err != nil {
		return Log{}, fmt.Errorf("writing to %s: %w", topic, err)
	}
	if log, err = readLog(ctx, client, topic); err == nil && log.ID == "" {
		err = fmt.Errorf("reading %s: the record just written is not there yet", topic)
	}
	return log, err
}

func readLog(ctx context.Context, client *kgo.Client, topic string) (Log, error) {
	ranges, err := Ranges(ctx, client, Written, topic)
	if err != nil {
		return Log{}, err
	}
	for records, err := range Scan(ctx, client, ranges...) {
		if err != nil {
			return Log{}, err
		}
		for _, record := range records {
			var log Log
			if !bytes.HasPrefix(record.Key, []byte(logKeyPrefix)) || json.Unmarshal(record.Value, &log) != nil {
				continue
			}
			if log.Version > logVersion {
				return Log{}, fmt.Errorf("%s, offset %d: %w", topic, record.Offset, ErrLaterRelease)
			}
			if log.ID != "" && len(log.HashKey) > 0 {
				return log, nil
			}
		}
	}
	return Log{}, nil
}
