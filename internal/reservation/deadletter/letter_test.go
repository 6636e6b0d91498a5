package deadletter

import (
	"bytes"
	"encoding/json"
	"strings"
	"testing"
	"time"

	"latchkey/event"
	"latchkey/internal/format/eventfile"
	"latchkey/internal/infra/kafka"
)

func TestOriginalTimestampIsKeptUnlessTheTopicWouldNotKeepIt(t *testing.T) {
	now := time.UnixMilli(1_800_000_000_000)
	recent, week := now.Add(-time.Hour), kafka.Config{"retention.ms": "604800000"}
	for name, tc := range map[string]struct {
		stamp time.Time
		topic kafka.Config
		kept  bool
	}{
		"recent":    {recent, week, true},
		"missing":   {time.UnixMilli(0), nil, false},
		"future":    {now.AddDate(1, 0, 0), week, false},
		"expired":   {now.AddDate(0, 0, -7), week, false},
		"restamped": {recent, kafka.Config{"message.timestamp.type": "LogAppendTime"}, false},
	} {
		l := &Letter{DeadLetter: event.DeadLetter{Timestamp: tc.stamp.UnixMilli()}}
		if got, err := timestamp(l, &event.Reservation{CreatedAt: recent}, tc.topic, now); (err == nil) != tc.kept || tc.kept && !got.Equal(tc.stamp) {
			t.Errorf("%s: an event without updated_at got %v, %v", name, got, err)
		}
		if got, err := timestamp(l, &event.Payment{Timestamp: recent}, tc.topic, now); err != nil || got.Equal(now) == tc.kept {
			t.Errorf("%s: an event that states its time got %v, %v", name, got, err)
		}
	}
}

func TestBadLetterCostsOnlyItself(t *testing.T) {
	good := `{"topic": "reservations", "value": "e30="}`
	for bad, want := range map[string]string{
		`{"topic": "reservations", "value": {"id": 1}}`:       `goes in the field "mended"`,
		`{"topic": "reservations", "value": "{\"id\": 1}"}`:   "must be base64",
		`{"topic": "reservations", "mended": "text"}`:         "must be a JSON object",
		`{"topic": "reservations", "value": "e30=`:            "not a dead letter",
		`{"topic": "` + strings.Repeat("x", maxLetter) + `"}`: "too large",
	} {
		var letters []*Letter
		for l, err := range FromFile(strings.NewReader(good+"\n"+bad+"\n"+good), eventfile.Options{}) {
			if letters = append(letters, l); err != nil {
				t.Fatal(err)
			}
		}
		if len(letters) != 3 || letters[1].Err == nil || !strings.Contains(letters[1].Err.Error(), want) || letters[2].Err != nil || letters[2].Line != 3 {
			t.Errorf("%.60s gave %d letters, the second with %v", bad, len(letters), letters[1].Err)
		}
	}
}

func FuzzFromFile(f *testing.F) {
	f.Add([]byte(`{"id": "a", "topic": "reservations", "partition": 1, "offset": 2, "timestamp": 3, "key": "", "value": "e30=", "mended": {"id": 1}}`))
	f.Add([]byte("[{\n \"topic\": \"t\", \"mended\": null\n}, 5]"))
	f.Fuzz(func(t *testing.T, file []byte) {
		for l, err := range FromFile(bytes.NewReader(file), eventfile.Options{}) {
			if err == nil && l.Err == nil && (l.ID == "" || l.Topic == "" || l.Line < 1 || l.Mended != nil && !json.Valid(l.Mended)) {
				t.Errorf("accepted %+v", l)
			}
		}
	})
}
