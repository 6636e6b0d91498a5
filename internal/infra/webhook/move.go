package webhook

import "github.com/twmb/franz-go/pkg/kgo"

// MoveCursor returns the value that a record of the deliveries topic must have
// in a copy of the topics whose offsets differ. Only the cursor's changes.
func MoveCursor(r *kgo.Record, move func(topic string, partition int32, offset int64) int64) ([]byte, error) {
	if string(r.Key) != cursorKey || r.Value == nil {
		return r.Value, nil
	}
	s, err := decode(r.Value)
	if err != nil {
		return nil, err
	}
	for topic, partitions := range s.Cursor {
		for partition, offset := range partitions {
			partitions[partition] = move(topic, partition, offset)
		}
	}
	return s.Cursor.record().Value, nil
}
