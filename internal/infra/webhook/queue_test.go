package webhook

import (
	"fmt"
	"net/http"
	"slices"
	"strings"
	"sync"
	"testing"
)

func TestHangingReceiverDelaysNoOtherEvenOnItsHost(t *testing.T) {
	w := newWorld(t)
	to := newEndpoint(t, func(w http.ResponseWriter, r *http.Request) {
		if r.URL.Path == "/hangs" {
			hang(w, r)
		}
	})
	var stuck []Message
	for i := range 600 {
		m := message(fmt.Sprint("stuck", i), fmt.Sprint(to.URL, "/hangs?n=", i))
		m.Subject = m.ID
		stuck = append(stuck, m)
	}
	w.start()
	w.publish(stuck...)
	to.await(8)
	w.publish(message("m1", to.URL+"/works"))
	w.await("m1", Delivered)
	if got := len(to.received()); got != 8+1 {
		t.Errorf("%d requests were made, want 8 that hang and 1 more", got)
	}
}

func TestHostWithManyHangingURLsDelaysNoOtherHost(t *testing.T) {
	w, hanging, working := newWorld(t), newEndpoint(t, hang), newEndpoint(t, nil)
	w.tuning.inFlight = bounds{receiver: 1, host: 3, account: 4}
	w.start()
	for i := range 10 {
		w.publish(message(fmt.Sprint("stuck", i), fmt.Sprint(hanging.URL, "/", i)))
	}
	hanging.await(3)
	w.publish(message("m1", working.URL))
	w.await("m1", Delivered)
	if got := len(hanging.received()); got != 3 {
		t.Errorf("%d requests hang, want 3", got)
	}
}

func TestAccountAtItsBoundDelaysNoOtherAccount(t *testing.T) {
	w, hanging, working := newWorld(t), newEndpoint(t, hang), newEndpoint(t, nil)
	w.tuning.inFlight.account = 2
	w.start()
	for i := range 5 {
		m := message(fmt.Sprint("stuck", i), fmt.Sprint(hanging.URL, "/", i))
		m.Account = "other"
		w.publish(m)
	}
	hanging.await(2)
	w.publish(message("m1", working.URL))
	w.await("m1", Delivered)
	if got := len(hanging.received()); got != 2 {
		t.Errorf("%d requests hang, want 2", got)
	}
}

func TestFullReceiverFailsOnlyItsOwnUntilItDrains(t *testing.T) {
	w, open := newWorld(t), make(chan struct{})
	to := newEndpoint(t, func(_ http.ResponseWriter, r *http.Request) {
		if r.URL.Path == "/slow" {
			select {
			case <-open:
			case <-r.Context().Done():
			}
		}
	})
	slow := to.URL + "/slow"
	w.tuning.waiting.receiver = 2
	w.start()
	w.publish(message("m1", slow), message("m2", slow), message("m3", slow), message("other", to.URL))
	if row := w.await("m3", Failed); row.Attempts != 0 || !strings.Contains(row.LastError, "2 deliveries were already waiting for this receiver") {
		t.Errorf("the log has %+v", row)
	}
	w.await("other", Delivered)
	close(open)
	w.await("m2", Delivered)
	w.publish(message("m4", slow))
	w.await("m4", Delivered)
}

func TestMessageThatAlwaysFailsHoldsUpNoLaterOne(t *testing.T) {
	w := newWorld(t)
	to := newEndpoint(t, func(w http.ResponseWriter, r *http.Request) {
		if r.Header.Get("webhook-id") == "bad" {
			w.WriteHeader(http.StatusBadRequest)
		}
	})
	w.start()
	w.publish(message("bad", to.URL), message("good", to.URL))
	w.await("good", Delivered)
}

func TestSubjectsKeepTheirOrderAndAnEmptyQueueKeepsNothing(t *testing.T) {
	var (
		q    *queue
		mu   sync.Mutex
		left sync.WaitGroup
	)
	order := map[string][]int64{}
	q = newQueue(defaultTuning(Options{}), func(j *job) {
		mu.Lock()
		order[j.URL+j.Subject] = append(order[j.URL+j.Subject], j.Serial)
		mu.Unlock()
		q.release(j)
		left.Done()
	})
	for i := range int64(5000) {
		j, err := q.place(&entry{Delivery: Delivery{URL: fmt.Sprint("http://a.test/", i%3), Subject: fmt.Sprint("r", i%20)}, Serial: i})
		must(t, err)
		left.Add(1)
		q.push(j)
	}
	left.Wait()
	q.close()
	for subject, serials := range order {
		if !slices.IsSorted(serials) {
			t.Errorf("%s went in the order %v", subject, serials)
		}
	}
	if len(q.accounts) != 0 {
		t.Errorf("the queue still holds %v", q.accounts)
	}
}

func TestWaitingIsBoundedForAHostAndAnAccountToo(t *testing.T) {
	q := newQueue(tuning{waiting: bounds{1, 2, 3}}, nil)
	for _, step := range [][2]string{
		{"http://a.test/1", ""},
		{"http://A.test/1?x", "receiver"},
		{"http://a.test/2", ""},
		{"http://a.test/3", "host"},
		{"http://b.test/1", ""},
		{"http://c.test/1", "account"},
	} {
		j, err := q.place(&entry{Delivery: Delivery{URL: step[0]}})
		if err != nil {
			q.release(j)
		}
		if (err == nil) != (step[1] == "") || err != nil && !strings.HasSuffix(err.Error(), step[1]) {
			t.Errorf("%s: got %v, want the bound %q", step[0], err, step[1])
		}
	}
}
