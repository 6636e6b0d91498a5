package webhook

import (
	"context"
	"fmt"
	"testing"
	"time"
)

func TestLogAnswersOnlyOnceItHasCaughtUp(t *testing.T) {
	w, log := newWorld(t), NewLog()
	w.produce(newEntry(message("m1", "http://token@a.test/hook"), 1, w.opts.now()).record())
	if _, err := log.Deliveries("inn"); err == nil {
		t.Error("it answered before it had read anything")
	}
	w.run(func(ctx context.Context) { log.Follow(ctx, w.opts) })
	eventually(t, "the log", func() bool {
		_, err := log.Deliveries("inn")
		return err == nil
	})
	if rows, _ := log.Deliveries("inn"); len(rows) != 1 || rows[0].URL != "http://xxxxx@a.test/hook" {
		t.Errorf("got %+v", rows)
	}
	if rows, _ := log.Deliveries("other"); rows == nil || len(rows) != 0 {
		t.Errorf("another account got %#v", rows)
	}
}

func TestLogKeepsTheLatestPlannedWithinRetention(t *testing.T) {
	now, log := time.Now(), NewLog()
	log.now = func() time.Time { return now }
	put := func(serial int64, state State) {
		e := newEntry(message(fmt.Sprint("m", serial), "http://a.test"), serial, now)
		e.State = state
		log.apply(e, now)
	}
	put(1005, Delivered) // Compaction leaves records out of order.
	for serial := range int64(1006) {
		put(serial, Pending)
	}
	put(0, Delivered)
	put(6, Failed)
	rows, _ := log.Deliveries("inn")
	if first, last := rows[0], rows[len(rows)-1]; len(rows) != 1000 || first.ID != "m1005" || first.State != Delivered || last.ID != "m6" || last.State != Failed {
		t.Errorf("got %d rows, from %+v to %+v", len(rows), first, last)
	}

	now = now.Add(Retention + time.Second)
	rows, _ = log.Deliveries("inn")
	if log.sweep(now); len(rows) != 0 || len(log.accounts) != 0 {
		t.Errorf("%d rows and %d accounts outlasted the retention", len(rows), len(log.accounts))
	}
}

func TestStoredFormatOfVersionOneStaysReadable(t *testing.T) {
	const value = `{"version":1,"delivery":{"id":"m1","url":"http://a.test","webhook_key":"k","type":"t","subject":"r1","state":"pending",` +
		`"attempts":1,"last_status":500,"last_error":"down","created_at":"2026-01-01T00:00:00Z","last_attempt_at":"2026-01-01T00:00:01Z",` +
		`"next_attempt_at":"2026-01-01T00:00:02Z","account":"inn","serial":7,"body":"{ }"}}`
	s, err := decode([]byte(value))
	must(t, err)
	if got := s.Delivery.record(); string(got.Key) != "m1" || string(got.Value) != value {
		t.Errorf("got %s: %s", got.Key, got.Value)
	}
}
