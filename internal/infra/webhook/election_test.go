package webhook

import (
	"context"
	"errors"
	"fmt"
	"net"
	"net/http"
	"sync/atomic"
	"testing"
	"time"

	"github.com/twmb/franz-go/pkg/kadm"
	"github.com/twmb/franz-go/pkg/kgo"
)

func TestLeaderLostAbruptlyLosesNothing(t *testing.T) {
	w := newWorld(t)
	var requests atomic.Int32
	to := newEndpoint(t, func(w http.ResponseWriter, r *http.Request) {
		if requests.Add(1) == 2 {
			hang(w, r)
		}
	})
	wire, cut := context.WithCancel(t.Context())
	defer cut()
	w.tuning.sessionTimeout = 6 * time.Second // the least that a broker allows
	w.tuning.kafka = []kgo.Opt{kgo.Dialer(func(ctx context.Context, network, address string) (net.Conn, error) {
		if wire.Err() != nil {
			return nil, errors.New("the wire is cut")
		}
		conn, err := new(net.Dialer).DialContext(ctx, network, address)
		if err == nil {
			context.AfterFunc(wire, func() { conn.Close() })
		}
		return conn, err
	})}
	stop := w.start()
	w.publish(message("done", to.URL), message("in-flight", to.URL), message("waiting", to.URL))
	w.await("done", Delivered)
	w.await("waiting", Pending)
	to.await(2)
	cut()
	stop()

	w.publish(message("unplanned", to.URL))
	w.tuning.kafka = nil
	w.start()
	w.await("unplanned", Delivered)
	to.expect("done", "in-flight", "in-flight", "waiting", "unplanned")
}

func TestTwoInstancesDeliverOnceAndAJoinerInterruptsNothing(t *testing.T) {
	w, open := newWorld(t), make(chan struct{})
	to := newEndpoint(t, func(_ http.ResponseWriter, r *http.Request) {
		select {
		case <-open:
		case <-r.Context().Done():
		}
	})
	w.tuning.stopGrace = 0
	stopFirst := w.start()
	ids := []string{"held"}
	w.publish(message("held", to.URL))
	to.await(1)
	w.start()
	eventually(t, "both to be members", func() bool {
		groups, _ := kadm.NewClient(w.opts.Client).DescribeGroups(t.Context(), w.opts.Group)
		return groups[w.opts.Group].State == "Stable" && len(groups[w.opts.Group].Members) == 2
	})
	close(open)
	for i := range 20 {
		if i == 10 {
			stopFirst()
		}
		id := fmt.Sprint("m", i)
		w.publish(message(id, to.URL))
		w.await(id, Delivered)
		ids = append(ids, id)
	}
	to.expect(ids...)
}
