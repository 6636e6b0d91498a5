package event

import (
	"encoding/json"
	"errors"
)

// Attributes are the sender's own fields, by name.
type Attributes map[string]Attribute

// Attribute is a string, a number or a boolean. Attributes can be compared
// with ==.
type Attribute struct{ value any }

// Attr returns an attribute that holds value.
func Attr[T string | float64 | bool](value T) Attribute { return Attribute{value} }

// Value returns the string, float64 or bool that a holds.
func (a Attribute) Value() any { return a.value }

// MarshalJSON writes the bare value.
func (a Attribute) MarshalJSON() ([]byte, error) { return json.Marshal(a.value) }

// UnmarshalJSON reads a string, a number or a boolean.
func (a *Attribute) UnmarshalJSON(data []byte) error {
	var value any
	if err := json.Unmarshal(data, &value); err != nil {
		return err
	}
	switch value.(type) {
	case string, float64, bool:
		a.value = value
		return nil
	}
	return errors.New("an attribute must be a string, a number or a boolean")
}
