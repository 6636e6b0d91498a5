package webhook

import (
	"context"
	"crypto/hmac"
	"crypto/sha256"
	"encoding/base64"
	"errors"
	"fmt"
	"net/http"
	"strconv"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/twmb/franz-go/pkg/kadm"
	"github.com/twmb/franz-go/pkg/kgo"
)

func TestDeliveryIsSignedByTheStandardScheme(t *testing.T) {
	w, to := newWorld(t), newEndpoint(t, nil)
	now := time.Now()
	w.opts.Now = func() time.Time { return now }
	w.run(func(ctx context.Context) { Dispatch(ctx, w.opts) })
	m := message("m1", to.URL+"/hook?token=1")
	w.publish(m)
	row := w.await("m1", Delivered)

	got, timestamp := to.received()[0], strconv.FormatInt(now.Unix(), 10)
	mac := hmac.New(sha256.New, []byte("latchkey-test-signing-key"))
	mac.Write([]byte("m1." + timestamp + "." + got.body))
	for name, want := range map[string]string{
		"webhook-id": "m1", "webhook-timestamp": timestamp, "webhook-signature": "v1," + base64.StdEncoding.EncodeToString(mac.Sum(nil)),
		"Content-Type": "application/json", "User-Agent": "Latchkey", "Latchkey-Event": "screening.changed", "Latchkey-Account": "inn",
	} {
		if got.Header.Get(name) != want {
			t.Errorf("%s is %q, want %q", name, got.Header.Get(name), want)
		}
	}
	if got.Method != http.MethodPost || got.RequestURI != "/hook?token=1" || got.body != string(m.Body) {
		t.Errorf("got %s %s %s", got.Method, got.RequestURI, got.body)
	}
	at := w.opts.now()
	if want := (Delivery{"m1", m.URL, "hook", m.Type, "r1", Delivered, 1, 200, "", at, at, time.Time{}}); row != want {
		t.Errorf("the log has %+v, want %+v", row, want)
	}
}

func TestRetriesKeepOneIDAndTakeTheSecretOfTheMoment(t *testing.T) {
	w := newWorld(t)
	var attempts atomic.Int32
	to := newEndpoint(t, func(w http.ResponseWriter, _ *http.Request) {
		if attempts.Load() < 4 {
			w.WriteHeader(http.StatusServiceUnavailable)
		}
	})
	w.opts.Secret = func(string) string { return fmt.Sprintf("whsec_AAA%d", attempts.Add(1)) }
	w.start()
	w.publish(message("m1", to.URL))
	if row := w.await("m1", Delivered); row.Attempts != 4 || row.LastError != "" {
		t.Errorf("the log has %+v", row)
	}
	to.expect("m1", "m1", "m1", "m1")
	if got := to.received(); got[0].Header.Get("webhook-signature") == got[1].Header.Get("webhook-signature") {
		t.Error("a new secret gave the old signature")
	}
}

func TestRemovingAHookCancelsARetryThatIsHoursAway(t *testing.T) {
	w := newWorld(t)
	to := newEndpoint(t, func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Retry-After", "7200")
		w.WriteHeader(http.StatusTooManyRequests)
	})
	var removed atomic.Bool
	w.opts.Wanted = func(m Message) bool { return m.Key == "hook" && !removed.Load() }
	w.start()
	w.publish(message("m1", to.URL))
	row := w.awaitRow("an attempt", func(d Delivery) bool { return d.Attempts == 1 })
	if row.State != Pending || row.LastStatus != 429 || row.NextAttemptAt.Sub(row.LastAttemptAt) != 2*time.Hour {
		t.Errorf("the log has %+v", row)
	}
	removed.Store(true)
	w.await("m1", Canceled)
	to.expect("m1")
}

func TestPlanThatFailsLosesNothingAndStopsNoRetry(t *testing.T) {
	w := newWorld(t)
	var refusals atomic.Int32
	var ready atomic.Bool
	to := newEndpoint(t, func(w http.ResponseWriter, _ *http.Request) {
		if refusals.Load() == 0 {
			w.WriteHeader(http.StatusInternalServerError)
		}
	})
	w.opts.Plan = func(ctx context.Context, records []*kgo.Record) ([]Message, error) {
		if records[0].Offset > 0 && !ready.Load() {
			refusals.Add(1)
			return nil, errors.New("not yet")
		}
		return planAsWritten(ctx, records)
	}
	w.start()
	w.publish(message("m1", to.URL))
	to.await(1)
	w.publish(message("m2", to.URL))
	w.await("m1", Delivered)
	ready.Store(true)
	w.await("m2", Delivered)
}

func TestMessageThatCannotBeSentFailsAndStopsNothing(t *testing.T) {
	w, to := newWorld(t), newEndpoint(t, nil)
	w.opts.Plan = func(context.Context, []*kgo.Record) ([]Message, error) {
		huge := message("huge", to.URL)
		huge.Subject, huge.Body = strings.Repeat("s", 2<<20), []byte(strings.Repeat("1", 2<<20))
		return []Message{huge, message("relative", "/hook"), message("m1", to.URL)}, nil
	}
	w.start()
	w.publish(Message{})
	w.await("huge", Failed)
	w.await("relative", Failed)
	w.await("m1", Delivered)
	to.expect("m1")
}

func TestOnlyCommittedAndRecentRecordsArePlanned(t *testing.T) {
	w, to := newWorld(t), newEndpoint(t, nil)
	old := w.source(message("old", to.URL))
	old.Timestamp = time.Now().Add(-Retention - time.Hour)
	w.produce(old)
	producer, err := w.opts.Connection.Dial(t.Context(), kgo.TransactionalID("t"), kgo.RecordPartitioner(kgo.ManualPartitioner()))
	must(t, err)
	defer producer.Close()
	w.start()
	for _, commit := range []kgo.TransactionEndTry{kgo.TryAbort, kgo.TryCommit} {
		must(t, producer.BeginTransaction())
		must(t, producer.ProduceSync(t.Context(), w.source(message(fmt.Sprint("committed-", commit), to.URL))).FirstErr())
		must(t, producer.EndTransaction(t.Context(), commit))
	}
	w.await("committed-true", Delivered)
	to.expect("committed-true")
}

func TestAddedPartitionIsFollowed(t *testing.T) {
	w, to := newWorld(t), newEndpoint(t, nil)
	w.start()
	w.publish(message("m1", to.URL))
	w.await("m1", Delivered)
	_, err := kadm.NewClient(w.opts.Client).CreatePartitions(t.Context(), 1, w.opts.Sources...)
	must(t, err)
	producer, err := w.opts.Connection.Dial(t.Context(), kgo.RecordPartitioner(kgo.ManualPartitioner()))
	must(t, err)
	defer producer.Close()
	record := w.source(message("m2", to.URL))
	record.Partition = 2
	must(t, producer.ProduceSync(t.Context(), record).FirstErr())
	w.await("m2", Delivered)
}

func TestSecretsInAURLReachOnlyTheReceiver(t *testing.T) {
	w := newWorld(t)
	to := newEndpoint(t, func(w http.ResponseWriter, r *http.Request) {
		if r.Header.Get("webhook-id") == "gone" {
			http.Error(w, r.RequestURI, http.StatusGone)
			return
		}
		w.Header().Set("Location", "/%zz"+r.RequestURI) // The client's error would quote it.
		w.WriteHeader(http.StatusTemporaryRedirect)
	})
	url := strings.Replace(to.URL, "//", "//user:hunter2@", 1) + "/hush?key=hush"
	w.start()
	w.publish(message("gone", url), message("retried", url))
	for _, row := range []Delivery{w.await("gone", Failed), w.awaitRow("a retry", func(d Delivery) bool { return d.Attempts > 1 })} {
		if said := row.LastError + w.output.String(); strings.Contains(said, "hush") || strings.Contains(said+row.URL, "hunter2") {
			t.Errorf("a secret shows in %+v or in %s", row, w.output)
		}
	}
	if _, password, _ := to.received()[0].BasicAuth(); password != "hunter2" {
		t.Errorf("the receiver got the password %q", password)
	}
}
