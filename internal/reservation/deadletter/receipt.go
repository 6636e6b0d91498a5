package deadletter

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"strings"

	"github.com/twmb/franz-go/pkg/kgo"

	"latchkey/internal/infra/kafka"
)

const (
	receiptVersion = 1
	receiptPrefix  = "dead-letter/"
)

// receipt says that a letter has been dealt with.
type receipt struct {
	Version int `json:"version"`
	// Sent is a digest of the value that was replayed. A dismissed letter has none.
	Sent string `json:"sent,omitempty"`
}

func digest(value []byte) string {
	sum := sha256.Sum256(value)
	return hex.EncodeToString(sum[:12])
}

func (r receipt) record(topic, id string) *kgo.Record {
	r.Version = receiptVersion
	value, _ := json.Marshal(r) // None of its types can fail.
	return &kgo.Record{Topic: topic, Key: []byte(receiptPrefix + id), Value: value}
}

// readReceipts returns them by the letter's id.
func readReceipts(ctx context.Context, client *kgo.Client, topic string) (map[string]receipt, error) {
	ranges, err := kafka.Ranges(ctx, client, kafka.Stable, topic)
	if err != nil {
		return nil, err
	}
	receipts := map[string]receipt{}
	for record, err := range kafka.Each(ctx, client, ranges...) {
		if err != nil {
			return nil, err
		}
		var r receipt
		if id, ok := strings.CutPrefix(string(record.Key), receiptPrefix); ok && json.Unmarshal(record.Value, &r) == nil {
			receipts[id] = r
		}
	}
	return receipts, nil
}

// Waiting counts the letters that have been neither replayed nor dismissed.
func Waiting(ctx context.Context, client *kgo.Client, topics kafka.Topics) (n int, err error) {
	receipts, err := readReceipts(ctx, client, topics.Settings)
	if err != nil {
		return 0, err
	}
	for l, err := range FromTopic(ctx, client, topics.DeadLetters) {
		if err != nil {
			return n, err
		}
		if _, done := receipts[l.ID]; !done {
			n++
		}
	}
	return n, nil
}
