package event

// PortalStep is a guest's answer to one screen of the portal.
type PortalStep struct {
	Screen string `json:"screen,omitempty"`
	// Completed says that no screen is left. It is never taken back.
	Completed bool `json:"completed,omitempty"`
}
