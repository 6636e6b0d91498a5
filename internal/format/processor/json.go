package processor

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"strings"
)

const maxDepth = 32

// decode reads a webhook's body. A field of the wrong type is left empty, since
// fields change shape between API versions; callers check those they need.
func decode[T any](body []byte) (*T, error) {
	if tooDeep(body) {
		return nil, fmt.Errorf("body: nested deeper than the limit of %d", maxDepth)
	}
	if !bytes.HasPrefix(bytes.TrimSpace(body), []byte("{")) {
		return nil, errors.New("body: must be a JSON object")
	}
	into := new(T)
	if syntax, ok := errors.AsType[*json.SyntaxError](json.Unmarshal(body, into)); ok {
		// The decoder's own message quotes the body.
		return nil, fmt.Errorf("body: is not valid JSON at byte %d", syntax.Offset)
	}
	return into, nil
}

func tooDeep(body []byte) bool {
	depth, quoted := 0, false
	for i := 0; i < len(body) && depth <= maxDepth; i++ {
		switch c := body[i]; {
		case c == '"':
			quoted = !quoted
		case quoted && c == '\\':
			i++
		case quoted:
		case c == '{' || c == '[':
			depth++
		case c == '}' || c == ']':
			depth--
		}
	}
	return depth > maxDepth
}

// text is a string, or a number or boolean as it was written. An object stands
// for its id, because Stripe may expand an id in place. Anything else is empty.
type text string

// UnmarshalJSON implements [json.Unmarshaler].
func (t *text) UnmarshalJSON(data []byte) error {
	switch data[0] {
	case '"':
		return json.Unmarshal(data, (*string)(t))
	case '{':
		var expanded struct {
			ID json.RawMessage `json:"id"`
		}
		if err := json.Unmarshal(data, &expanded); err != nil || !bytes.HasPrefix(expanded.ID, []byte(`"`)) {
			return err
		}
		return json.Unmarshal(expanded.ID, (*string)(t))
	case '[', 'n':
		*t = ""
	default:
		*t = text(data)
	}
	return nil
}

func (t text) trimmed() string { return strings.TrimSpace(string(t)) }
