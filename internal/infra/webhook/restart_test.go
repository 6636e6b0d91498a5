package webhook

import (
	"context"
	"fmt"
	"net/http"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/twmb/franz-go/pkg/kgo"

	"latchkey/internal/infra/kafka"
	"latchkey/internal/test/testenv"
)

func TestRestartLosesNothingAndRepeatsNothing(t *testing.T) { testRestart(newWorld(t)) }

func TestRestartOnRealKafkaLosesNothingAndRepeatsNothing(t *testing.T) {
	t.Parallel()
	testRestart(worldOn(t, kafka.Connection{Brokers: []string{testenv.Kafka(t)}}))
}

func testRestart(w *world) {
	var mended atomic.Bool
	working, broken := newEndpoint(w.T, nil), newEndpoint(w.T, func(w http.ResponseWriter, _ *http.Request) {
		if !mended.Load() {
			w.WriteHeader(http.StatusBadGateway)
		}
	})
	stop := w.start()
	retried := message("retried", broken.URL)
	w.publish(message("before", working.URL), retried)
	w.await("before", Delivered)
	w.awaitRow("a retry", func(d Delivery) bool { return d.Attempts > 1 })
	stop()

	w.publish(message("between", working.URL))
	mended.Store(true)
	w.opts.Plan = func(ctx context.Context, records []*kgo.Record) ([]Message, error) {
		if records[0].Offset < 2 {
			w.Error("a record before the cursor was planned again")
		}
		return planAsWritten(ctx, records)
	}
	w.start()
	w.await("between", Delivered)
	working.expect("before", "between")
	row := w.await("retried", Delivered)
	if got := broken.received(); row.Attempts < 3 || got[len(got)-1].body != string(retried.Body) {
		w.Errorf("the log has %+v, and the last body was %s", row, got[len(got)-1].body)
	}
}

func TestStopLetsAnAttemptFinishAndRecordsIt(t *testing.T) {
	w := newWorld(t)
	w.tuning.stopGrace = time.Minute
	to := newEndpoint(t, func(http.ResponseWriter, *http.Request) { time.Sleep(200 * time.Millisecond) })
	stop := w.start()
	w.publish(message("m1", to.URL))
	to.await(1)
	stop()
	w.await("m1", Delivered)
}

func TestAttemptCutOffByAStopIsMadeAgainAndNotCounted(t *testing.T) {
	w := newWorld(t)
	var requests atomic.Int32
	to := newEndpoint(t, func(w http.ResponseWriter, r *http.Request) {
		if requests.Add(1) == 1 {
			hang(w, r)
		}
	})
	stop := w.start()
	w.publish(message("m1", to.URL), message("m2", to.URL), message("m3", to.URL))
	w.await("m3", Pending)
	to.await(1)
	stop()
	w.start()
	w.await("m3", Delivered)
	to.expect("m1", "m1", "m2", "m3")
	if row := w.await("m1", Delivered); row.Attempts != 1 {
		t.Errorf("the log has %+v", row)
	}
}

func TestCrashBeforeTheCursorRepeatsAndResetsNothing(t *testing.T) {
	w, to := newWorld(t), newEndpoint(t, nil)
	done, tried := message("done", to.URL), message("tried", to.URL)
	w.publish(done, tried, message("unwritten", to.URL))
	first, second := newEntry(done, 1, w.opts.now()), newEntry(tried, 2, w.opts.now())
	late := first.record() // as a deposed leader might write it
	first.end(Delivered, "")
	second.Attempts = 5
	w.produce(first.record(), second.record(), late)

	w.start()
	w.await("unwritten", Delivered)
	to.expect("tried", "unwritten")
	if row := w.await("tried", Delivered); row.Attempts != 6 {
		t.Errorf("the log has %+v", row)
	}
}

func TestReplayedSourceRecordIsDeliveredOnce(t *testing.T) {
	w, to := newWorld(t), newEndpoint(t, nil)
	m := message("m1", to.URL)
	w.start()
	w.publish(m, m)
	w.await("m1", Delivered)
	w.publish(m, message("m2", to.URL))
	w.await("m2", Delivered)
	to.expect("m1", "m2")
}

func TestCursorPastTheEndOfARecreatedSourceStartsItOver(t *testing.T) {
	w, to := newWorld(t), newEndpoint(t, nil)
	w.produce(cursor{w.opts.Sources[0]: {0: 1000}}.record())
	w.publish(message("m1", to.URL))
	w.start()
	w.await("m1", Delivered)
}

func TestRecordOfALaterReleaseIsSkippedWithAWarning(t *testing.T) {
	w, to := newWorld(t), newEndpoint(t, nil)
	later := message("later", to.URL)
	w.produce(newEntry(later, 1, w.opts.now()).record(),
		&kgo.Record{Key: []byte("later"), Value: []byte(`{"delivery": [], "version": 2}`)},
		&kgo.Record{Key: []byte("stray"), Value: []byte("not JSON")})
	w.publish(later, message("m1", to.URL))
	w.start()
	w.await("m1", Delivered)
	to.expect("m1")
	if !strings.Contains(w.output.String(), "later release") {
		t.Error("there was no warning")
	}
}

func TestNothingToDeliverWritesFewCursors(t *testing.T) {
	w := newWorld(t)
	var planned atomic.Int64
	w.opts.Plan = func(_ context.Context, records []*kgo.Record) ([]Message, error) {
		planned.Add(int64(len(records)))
		return nil, nil
	}
	began, stop := time.Now(), w.start()
	for i := range int64(10) {
		w.publish(Message{})
		eventually(t, "planning", func() bool { return planned.Load() > i })
	}
	stop()
	var last cursor
	written, err := newReader(w.opts).scan(t.Context(), func(_ string, s stored) { last = s.Cursor })
	must(t, err)
	if most := 2 + int64(time.Since(began)/cursorInterval); written > most || last[w.opts.Sources[0]][0] != 10 {
		t.Errorf("%d cursors were written, the last %v; want at most %d, the last at 10", written, last, most)
	}
}

func TestOutageOfKafkaIsWaitedOutAndHangsNoStop(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	broker := startBroker(t, "127.0.0.1:0", dir)
	w, to := worldOn(t, broker.Connection), newEndpoint(t, nil)
	stop := w.start()
	w.publish(message("m1", to.URL))
	w.await("m1", Delivered)
	must(t, broker.Close())
	broker = startBroker(t, broker.Connection.Brokers[0], dir)
	w.publish(message("m2", to.URL))
	w.await("m2", Delivered)
	to.expect("m1", "m2")

	failing := newEndpoint(t, func(w http.ResponseWriter, _ *http.Request) { w.WriteHeader(http.StatusBadGateway) })
	var many []Message
	for i := range 300 {
		many = append(many, message(fmt.Sprint("f", i), failing.URL))
	}
	w.publish(many...)
	failing.await(1)
	must(t, broker.Close())
	failing.await(maxUnwritten) // Attempts now wait for the appender.
	stop()
}
