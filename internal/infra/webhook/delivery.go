package webhook

import "time"

// Retention is how long the deliveries topic keeps a record. Source records
// older than this are not planned, as their deliveries may have been forgotten.
const Retention = 7 * 24 * time.Hour

// Message is one request to one receiver.
type Message struct {
	// ID is the webhook-id. It is the same whenever the same record is planned,
	// and no other message has it, in any account or to any URL.
	ID      string
	Account string
	URL     string
	Key     string // the webhook_key, "callback", or [KeyMail]
	Type    string // such as "screening.changed"
	Subject string // the reservation, listing or account; its first attempts keep their order
	Body    []byte // JSON
}

// State is how far a delivery has got. All but [Pending] are final.
type State string

// The states of a delivery.
const (
	Pending   State = "pending"
	Delivered State = "delivered"
	Failed    State = "failed"
	Canceled  State = "canceled"
)

// Delivery is one row of the delivery log.
type Delivery struct {
	ID            string    `json:"id"`
	URL           string    `json:"url"`
	Key           string    `json:"webhook_key"`
	Type          string    `json:"type"`
	Subject       string    `json:"subject"`
	State         State     `json:"state"`
	Attempts      int       `json:"attempts"`
	LastStatus    int       `json:"last_status,omitempty"`
	LastError     string    `json:"last_error,omitempty"`
	CreatedAt     time.Time `json:"created_at"`
	LastAttemptAt time.Time `json:"last_attempt_at,omitzero"`
	NextAttemptAt time.Time `json:"next_attempt_at,omitzero"`
}

// entry is a delivery with all that another leader needs to carry it on.
type entry struct {
	Delivery
	Account string `json:"account"`
	// Serial is the order of planning, which compaction takes from the offsets.
	Serial int64 `json:"serial"`
	// Body is a string because embedded JSON would not come back byte for byte.
	Body string `json:"body,omitempty"`
}

func newEntry(m Message, serial int64, now time.Time) *entry {
	return &entry{
		Delivery: Delivery{
			ID: m.ID, URL: m.URL, Key: m.Key, Type: m.Type, Subject: m.Subject,
			State: Pending, CreatedAt: now, NextAttemptAt: now,
		},
		Account: m.Account, Serial: serial, Body: string(m.Body),
	}
}

func (e *entry) message() Message {
	return Message{ID: e.ID, Account: e.Account, URL: e.URL, Key: e.Key, Type: e.Type, Subject: e.Subject, Body: []byte(e.Body)}
}

// end makes the entry final, and drops what only an attempt needs.
func (e *entry) end(state State, reason string) {
	e.State, e.LastError, e.NextAttemptAt = state, reason, time.Time{}
	e.URL, e.Body = redact(e.URL), ""
}
