package portal

import (
	"slices"
	"strings"
	"time"

	"latchkey/event"
	"latchkey/internal/infra/webhook"
	"latchkey/velocity"
)

// The statuses of a message.
const (
	Queued = "queued"
	Sent   = "sent"
	Failed = "failed"
)

// Message is an invitation, and how far it has got.
type Message struct {
	ID      string  `json:"id"`
	Type    string  `json:"type"`
	Channel *string `json:"channel"`
	To      *string `json:"to"`
	Status  string  `json:"status"`
	// Error is why it failed, or while it is queued why the last attempt did.
	Error     *string    `json:"error"`
	Attempts  int        `json:"attempts"`
	CreatedAt time.Time  `json:"created_at"`
	SentAt    *time.Time `json:"sent_at"`
}

func messageOf(s *event.GuestStep) Message {
	in := s.Portal.Invitation
	m := Message{ID: s.EventID, Type: "invitation", Channel: stated(in.Channel), To: stated(in.To), Status: Queued, CreatedAt: s.Timestamp}
	if in.Channel == "" {
		m.Status, m.Error = Failed, &in.Problem
	}
	return m
}

// Messages returns a reservation's, oldest first. One that went to several URLs
// is sent if any took it.
func (p *Portal) Messages(record *velocity.Record) []Message {
	messages := []Message{}
	for _, s := range record.GuestSteps {
		switch step := s.Portal; {
		case step == nil:
		case step.Invitation != nil:
			messages = append(messages, messageOf(s))
		case step.Delivery != nil:
			end := step.Delivery
			if i := slices.IndexFunc(messages, func(m Message) bool { return m.ID == end.MessageID && m.Status != Sent }); i >= 0 {
				m := &messages[i]
				if m.Status, m.Error, m.Attempts = Failed, stated(end.Problem), end.Attempts; end.Problem == "" {
					m.Status, m.SentAt = Sent, &s.Timestamp
				}
			}
		}
	}
	for i := range messages {
		if messages[i].Status == Queued {
			p.track(record.Ref.Account, &messages[i])
		}
	}
	return messages
}

// track adds what the delivery log knows of a message that has no end on record.
func (p *Portal) track(account string, m *Message) {
	if p.opts.Now().Sub(m.CreatedAt) > webhook.Retention {
		m.Status, m.Error = Failed, new("it could not be sent within seven days")
		return
	}
	if *m.Channel == event.ChannelWebhook && !p.opts.HasMessageHook(account) {
		m.Status, m.Error = Failed, new(unneeded)
		return
	}
	deliveries, _ := p.opts.Deliveries.Deliveries(account) // Until the deliveries topic is read, the message is only queued.
	for _, d := range deliveries {
		if invitationOf(d.ID) == m.ID {
			if m.Attempts, m.Error = d.Attempts, stated(d.LastError); d.State == webhook.Failed {
				m.Status = Failed
			}
		}
	}
}

// DeliveryID makes a delivery's id, which is unique without it, lead back to its invitation.
func DeliveryID(id string, invitation *event.GuestStep) string { return id + "-" + invitation.EventID }

// invitationOf returns "" for the delivery of anything else.
func invitationOf(deliveryID string) string {
	_, id, _ := strings.Cut(deliveryID, "-")
	return id
}
