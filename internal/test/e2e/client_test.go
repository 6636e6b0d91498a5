package e2e

import (
	"encoding/json"
	"fmt"
	"net/http"
	"strings"
	"time"

	"latchkey/event"
)

// client calls an instance with one key.
type client struct {
	*instance
	account, key string
}

func (in *instance) operator() *client { return &client{in, "default", in.key()} }

// on returns the same caller at another instance.
func (c *client) on(in *instance) *client { return &client{in, c.account, c.key} }

// reply is a JSON value. Tests read it by path, and share no types with the server.
type reply struct{ value any }

// at follows a path such as items.0.id. The step # is a length.
func (r reply) at(path string) string {
	value := r.value
	for step := range strings.SplitSeq(path, ".") {
		switch v := value.(type) {
		case map[string]any:
			value = v[step]
		case []any:
			var i int
			if step == "#" {
				value = len(v)
			} else if _, err := fmt.Sscan(step, &i); err == nil && i < len(v) && -i <= len(v) {
				value = v[(i+len(v))%len(v)]
			} else {
				value = nil
			}
		}
	}
	return fmt.Sprint(value)
}

// differs compares paths with values, each written as path=value.
func (r reply) differs(wants ...string) error {
	for _, want := range wants {
		if path, value, _ := strings.Cut(want, "="); r.at(path) != value {
			return fmt.Errorf("%s is %s, want %s, in %v", path, r.at(path), value, r.value)
		}
	}
	return nil
}

func (c *client) try(route, body string) (status int, r reply) {
	method, path, _ := strings.Cut(route, " ")
	status, text := c.call(method, path, c.key, body)
	if json.Unmarshal([]byte(text), &r.value) != nil {
		r.value = text
	}
	return status, r
}

// do expects 200 and the given values. It may be called from any goroutine.
func (c *client) do(route, body string, wants ...string) reply {
	c.t.Helper()
	status, r := c.try(route, body)
	if err := r.differs(wants...); status != http.StatusOK || err != nil {
		c.t.Errorf("%s: %d %v\n%v", route, status, r.value, err)
	}
	return r
}

// refused expects a status, and an error that holds a text.
func (c *client) refused(route, body string, want int, text string) {
	c.t.Helper()
	if status, r := c.try(route, body); status != want || !strings.Contains(r.at("error"), text) {
		c.t.Errorf("%s %.200s: %d %v, want %d %s", route, body, status, r.value, want, text)
	}
}

// eventually waits for a path to answer with the given values.
func (c *client) eventually(path string, wants ...string) (r reply) {
	c.t.Helper()
	c.await(func() error {
		var status int
		if status, r = c.try("GET "+path, ""); status != http.StatusOK {
			return fmt.Errorf("%s: %d %v", path, status, r.value)
		}
		return r.differs(wants...)
	})
	return r
}

func (c *client) open(body string) *client {
	c.t.Helper()
	opened := c.do("POST /accounts", body)
	return &client{c.instance, opened.at("id"), opened.at("api_key")}
}

// book makes a reservation, and waits for its decision.
func (c *client) book(code, email string) reply {
	c.t.Helper()
	return c.do("POST /reservations?sync=1", stay(code, email, ""), "id="+code)
}

// stay is a reservation that states no times, for next month. more adds fields.
func stay(code, email, more string) string {
	day := func(n int) string { return time.Now().AddDate(0, 0, n).Format(time.DateOnly) }
	return fmt.Sprintf(`{"confirmation_code": %q, "status": "CONFIRMED", "source": "direct", "listing_id": "loft", "number_of_guests": 2,
		"total_price": 450, "check_in_date": %q, "check_out_date": %q, "guest": {"first_name": "Ada", "last_name": "King", "email": %q}%s}`,
		code, day(30), day(33), email, more)
}

const loft = `{"my_id": "loft", "status": "ACTIVE", "name": "The Loft", "nickname": "Loft", "property_type": "Apartment", "accommodates": 4,
	"check_in_time": 15, "location": {"city": "Tokyo", "time_zone_name": "Asia/Tokyo"}}`

// decline sends declined payments, each on another card, and waits for them.
func (c *client) decline(id string, cards ...int) {
	c.t.Helper()
	for _, card := range cards {
		c.do("POST /reservations/"+id+"/payment-event?sync=1", fmt.Sprintf(`{"event_source": "stripe", "event_id": "%s-%d",
			"event_type": "charge", "event_status": "failure", "amount": 450, "card_fingerprint": "%[1]s-card-%[2]d"}`, id, card))
	}
}

// own returns the causes of a reservation's published decisions, but for re-screens.
func (s *stack) own(id string) (causes []event.Cause) {
	s.t.Helper()
	for _, d := range s.decisions() {
		if d.ReservationID == id && d.Cause != event.CauseRescreen {
			causes = append(causes, d.Cause)
		}
	}
	return causes
}
