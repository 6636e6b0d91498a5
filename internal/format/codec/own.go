package codec

import (
	"encoding/json"
	"fmt"

	"latchkey/event"
)

const ownVersion = 1

// storedOwn is a review's fields, or a guest's step under a key.
type storedOwn struct {
	Version int `json:"version"`
	*event.ReviewEvent
	GuestStep *event.GuestStep `json:"guest_step,omitempty"`
}

// EventJSON encodes an event as its topic holds it in JSON.
func EventJSON(e event.Event) ([]byte, error) {
	switch e := e.(type) {
	case *event.ReviewEvent:
		return JSON(storedOwn{Version: ownVersion, ReviewEvent: e})
	case *event.GuestStep:
		return JSON(storedOwn{Version: ownVersion, GuestStep: e})
	}
	return JSON(withoutMissing(e))
}

func decodeOwn(value []byte) (event.Event, error) {
	stored := storedOwn{ReviewEvent: new(event.ReviewEvent)}
	if err := json.Unmarshal(value, &stored); err != nil {
		return nil, fmt.Errorf("not a verdict, a note or a guest's step: %w", err)
	} else if stored.Version != ownVersion {
		return nil, fmt.Errorf("version: must be %d, got %d", ownVersion, stored.Version)
	}
	var e event.Event = stored.ReviewEvent
	if stored.GuestStep != nil {
		e = stored.GuestStep
	}
	if err := e.Normalize(); err != nil {
		return nil, err
	}
	return e, nil
}
