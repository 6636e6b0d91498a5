package codec

import (
	"encoding/json"
	"fmt"

	"latchkey/event"
)

const supervisionVersion = 1

type storedSupervision struct {
	Version int `json:"version"`
	*event.Supervision
}

// EventJSON encodes an event as its topic holds it in JSON.
func EventJSON(e event.Event) ([]byte, error) {
	if s, ok := e.(*event.Supervision); ok {
		return JSON(storedSupervision{supervisionVersion, s})
	}
	return JSON(e)
}

func decodeSupervision(value []byte) (event.Event, error) {
	stored := storedSupervision{Supervision: new(event.Supervision)}
	if err := json.Unmarshal(value, &stored); err != nil {
		return nil, fmt.Errorf("not a verdict or a note: %w", err)
	} else if stored.Version != supervisionVersion {
		return nil, fmt.Errorf("version: must be %d, got %d", supervisionVersion, stored.Version)
	} else if err := stored.Normalize(); err != nil {
		return nil, err
	}
	return stored.Supervision, nil
}
