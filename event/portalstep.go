package event

import "time"

// Why the portal stopped waiting for a guest who had not completed it.
const (
	WaiverRepeatGuest = "repeat_guest" // and no screen is set for one
	WaiverNoScreens   = "no_screens"
	WaiverStayOver    = "stay_over"
)

// The ways by which an invitation goes.
const (
	ChannelEmail   = "email"
	ChannelWebhook = "webhook"
)

// PortalStep is a guest's answer to one screen of the portal, or something that
// the portal did by itself. Only an answer has a Screen.
type PortalStep struct {
	Screen string `json:"screen,omitempty"`
	PortalAnswer
	// Completed says that no screen is left. It is never taken back.
	Completed bool `json:"completed,omitempty"`
	// IDMissing, beside Completed, says that an ID had to pass and none had.
	IDMissing bool `json:"id_missing,omitempty"`

	// Waiver ends the wait for the guest, until a later step is Resumed or has an Invitation.
	Waiver     string              `json:"waiver,omitempty"`
	Resumed    bool                `json:"resumed,omitempty"`
	Invitation *Invitation         `json:"invitation,omitempty"`
	Delivery   *InvitationDelivery `json:"delivery,omitempty"`
}

// PortalAnswer is what a guest entered. None of it changes the booking.
type PortalAnswer struct {
	FullName string `json:"full_name,omitempty"`
	Email    string `json:"email,omitempty"`
	Phone    string `json:"phone,omitempty"`
	Address  string `json:"address,omitempty"`

	Guests []ListedGuest `json:"guests,omitempty"`

	Purpose     string `json:"purpose,omitempty"`
	PurposeNote string `json:"purpose_note,omitempty"`

	// HouseRules is the text that was accepted.
	HouseRules string `json:"house_rules,omitempty"`
}

// ListedGuest is one of those who will stay.
type ListedGuest struct {
	FullName string `json:"full_name"`
	Minor    bool   `json:"minor"`
}

// Invitation is a message with the portal's link. Its id is its step's event_id.
type Invitation struct {
	// Channel is empty if there was no way to send it, and Problem then says why.
	Channel string `json:"channel,omitempty"`
	Problem string `json:"problem,omitempty"`
	To      string `json:"to,omitempty"`
	// ExpiresAt is when its link stops working.
	ExpiresAt time.Time `json:"expires_at"`
}

// InvitationDelivery is how the sending of an [Invitation] ended.
type InvitationDelivery struct {
	MessageID string `json:"message_id"`
	Attempts  int    `json:"attempts,omitempty"`
	// Problem is empty if it was sent.
	Problem string `json:"problem,omitempty"`
}
