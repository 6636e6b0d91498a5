package e2e

import (
	"crypto/hmac"
	"crypto/sha256"
	"encoding/base64"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
)

// receiver keeps the webhooks that it has accepted, by path.
type receiver struct {
	*stack
	url    string
	down   atomic.Bool
	secret atomic.Value

	mu  sync.Mutex
	got map[string][]any
	ids map[string]int
}

func (s *stack) newReceiver() *receiver {
	r := &receiver{stack: s, got: map[string][]any{}, ids: map[string]int{}}
	server := httptest.NewServer(r)
	s.t.Cleanup(server.Close)
	r.url = server.URL
	return r
}

func mac(key []byte, message string) []byte {
	h := hmac.New(sha256.New, key)
	h.Write([]byte(message))
	return h.Sum(nil)
}

func (r *receiver) ServeHTTP(w http.ResponseWriter, req *http.Request) {
	body, _ := io.ReadAll(req.Body)
	if req.URL.Path == "/hangs" {
		<-req.Context().Done()
		return
	} else if r.down.Load() {
		w.WriteHeader(http.StatusBadGateway)
		return
	}
	id := req.Header.Get("Webhook-Id")
	key, _ := base64.StdEncoding.DecodeString(strings.TrimPrefix(fmt.Sprint(r.secret.Load()), "whsec_"))
	want := "v1," + base64.StdEncoding.EncodeToString(mac(key, id+"."+req.Header.Get("Webhook-Timestamp")+"."+string(body)))
	var value any
	if err := json.Unmarshal(body, &value); err != nil || req.Header.Get("Webhook-Signature") != want {
		r.t.Errorf("a webhook is not JSON or is wrongly signed: %v %s", req.Header, body)
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	r.ids[id]++
	r.got[req.URL.Path] = append(r.got[req.URL.Path], value)
}

func (r *receiver) hook(c *client, key, path string) {
	r.t.Helper()
	r.secret.Store(c.do("POST /accounts/webhooks", fmt.Sprintf(`{"webhook_key": "%s_webhook_url", "webhook_url": %q}`, key, r.url+path)).at("secret"))
}

func (r *receiver) expect(path string, wants ...string) {
	r.t.Helper()
	r.await(func() error {
		r.mu.Lock()
		defer r.mu.Unlock()
		return reply{append([]any{}, r.got[path]...)}.differs(wants...)
	})
}

func TestWebhooksAndCallbacksTellEachChangeOnce(t *testing.T) {
	onBothStacks(t, func(t *testing.T, s *stack) {
		r := s.newReceiver()
		in := s.serve("--allow-private-webhooks")
		c := in.operator()
		c.book("before", "eve@example.com")
		r.hook(c, "screening", "/hangs")
		for _, key := range []string{"screening", "screening", "reservation", "listing", "account"} {
			r.hook(c, key, "/"+key)
		}
		other := c.open(`{"name": "Host"}`)
		other.do("POST /listings", loft)
		other.book("theirs", "eve@example.com")
		c.do("POST /listings?callback="+r.url+"/listed", loft)
		c.do("POST /reservations?callback="+r.url+"/booked", stay("A", "ada@example.com", ""), "queued=A")
		r.expect("/booked", "#=1", "0.id=A", "0.guest.email=ada@example.com", "0.screening.status=verified")
		c.do("PUT /reservations/A?sync=1", `{"source": "phone"}`)
		c.decline("A", 1, 2, 3)
		c.do("POST /reservations/A/status", `{"supervised": "decline", "notes": "Card testing."}`)

		r.expect("/screening", "0.id=A", "0.status=verified", "0.supervised=<nil>", "0.guestportal_completed=false", "0.business_rules.#=0",
			"-2.status=review", "-2.outcome=flag", "-2.notes=", "-1.supervised=decline", "-1.notes=Card testing.", "-1.reason=declined by a person")
		r.expect("/screening", fmt.Sprint("#=", changesOf(s, "A")))
		r.expect("/reservation", "#=2", "1.source=phone")
		r.expect("/listing", "#=1", "0.user_id=default")
		r.expect("/listed", "#=1", "0.my_id=loft")
		r.expect("/account", "#=1", "0.id="+other.account, "0.api_key=<nil>")
		delivered := changesOf(s, "A") + 6
		c.eventually("/accounts/webhooks/deliveries?state=delivered", fmt.Sprint("total=", delivered), "items.0.attempts=1")
		other.do("GET /accounts/webhooks/deliveries", "", "total=0")

		// Neither a restart nor a rebuild sends anything again, and a removed hook gets no more.
		c.do("DELETE /accounts/webhooks", `{"webhook_key": "screening_webhook_url"}`, "message=Webhooks removed: 2")
		if in.stop(); !s.embedded {
			s.emptyRedis()
		}
		c = c.on(s.serve("--allow-private-webhooks"))
		old := r.secret.Swap(c.do("POST /accounts/webhooks/secret", "").at("secret"))
		c.book("B", "ada@example.com")
		r.expect("/reservation", "#=3", "2.id=B")
		c.eventually("/accounts/webhooks/deliveries?state=pending", "total=0")
		if r.mu.Lock(); len(r.ids) != delivered+1 || strings.Contains(fmt.Sprint(r.ids), ":2") || old == r.secret.Load() {
			t.Errorf("%d deliveries became %v", delivered+1, r.ids)
		}
		r.mu.Unlock()
	})
}

// changesOf counts a reservation's published decisions that differ in outcome from the one before.
func changesOf(s *stack, id string) (n int) {
	last := ""
	for _, d := range s.decisions() {
		if d.ReservationID == id && string(d.Outcome) != last {
			n, last = n+1, string(d.Outcome)
		}
	}
	return n
}

func TestKillLosesNoWebhook(t *testing.T) {
	onBothStacks(t, func(_ *testing.T, s *stack) {
		r := s.newReceiver()
		r.down.Store(true)
		in := s.serve("--allow-private-webhooks")
		c := in.operator()
		r.hook(c, "screening", "/screening")
		c.book("tried", "ada@example.com")
		c.eventually("/accounts/webhooks/deliveries?subject=tried", "items.0.state=pending", "items.0.last_status=502")
		c.do("POST /reservations?callback="+r.url+"/booked", stay("queued", "eve@example.com", ""))
		in.kill()
		r.down.Store(false)
		s.serve("--allow-private-webhooks")
		r.expect("/screening", "#=2")
		r.expect("/booked", "#=1", "0.id=queued")
	})
}

func TestLoopbackGetsNoWebhookUnlessAllowed(t *testing.T) {
	t.Parallel()
	s := embeddedStack(t)
	r, c := s.newReceiver(), s.serve().operator()
	r.hook(c, "screening", "/screening")
	c.do("POST /reservations?callback="+strings.Replace(r.url, "127.0.0.1", "localhost", 1), stay("A", "ada@example.com", ""))
	log := c.eventually("/accounts/webhooks/deliveries?state=failed", "total=2")
	if r.expect("/screening", "#=0"); !strings.Contains(log.at("items.0.last_error"), "--allow-private-webhooks") {
		t.Errorf("the log says %v", log)
	}
	c.refused("POST /reservations?callback=file:///etc/passwd", stay("B", "ada@example.com", ""), http.StatusBadRequest, "callback: ")
	c.refused("GET /reservations/B", "", http.StatusNotFound, "no such")
	c.refused("POST /accounts/webhooks", `{"webhook_key": "x", "webhook_url": "http://127.0.0.1:1/"}`, http.StatusBadRequest, "webhook_key: must be")
}
