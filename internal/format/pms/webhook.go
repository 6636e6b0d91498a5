package pms

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"

	"latchkey/internal/format/envelope"
)

// maxItems is the most reservations that one webhook may hold or name.
const maxItems = 1000

// Webhook is what an authenticated body says. Both lists are empty for an
// event that is not about a reservation.
type Webhook struct {
	// Documents are ready to be mapped.
	Documents [][]byte
	// Change is set if the documents are of deleted reservations, and hold only their ids.
	Change envelope.Change
	// Notices name reservations that must be fetched first.
	Notices []Notice
	// Warning says what the documents lack, and how to get it.
	Warning string
}

// Notice says that some reservations have changed. It holds no personal data,
// and is stored as JSON while it waits to be fetched.
type Notice struct {
	IDs []string `json:"ids"`
	// Property is Mews's enterprise or Cloudbeds' property.
	Property string `json:"property,omitempty"`
	// ChangedAt is the vendor's time of the change. Mews gives none.
	ChangedAt time.Time `json:"changed_at,omitzero"`
}

// Equal reports whether two notices ask for the same fetch.
func (n Notice) Equal(other Notice) bool {
	return slices.Equal(n.IDs, other.IDs) && n.Property == other.Property && n.ChangedAt.Equal(other.ChangedAt)
}

// Read says what is to be done about a webhook's body. Its error names the field at fault.
func (v Vendor) Read(body []byte, c Credentials) (Webhook, error) {
	switch v {
	case Hostaway:
		return readHostaway(body)
	case Guesty:
		return readGuesty(body, c.CanFetch())
	case Mews:
		return readMews(body)
	case Cloudbeds:
		return readCloudbeds(body)
	default:
		return readOther(body)
	}
}

// readOther takes one object, or an array of them.
func readOther(body []byte) (w Webhook, err error) {
	if jsontext.Value(body).Kind() != '[' {
		return Webhook{Documents: [][]byte{body}}, decode(body, &struct{}{})
	}
	var items []jsontext.Value
	if err := decode(body, &items); err != nil {
		return w, err
	} else if len(items) > maxItems {
		return w, fmt.Errorf("the body has %d items, and the limit is %d", len(items), maxItems)
	}
	for _, item := range items {
		w.Documents = append(w.Documents, item)
	}
	return w, nil
}

// readHostaway takes a unified webhook, or the bare reservation that the older webhooks send.
func readHostaway(body []byte) (Webhook, error) {
	type unified struct {
		Object string         `json:"object"`
		Event  string         `json:"event"`
		Data   jsontext.Value `json:"data"`
	}
	var hook struct {
		unified
		Payload unified `json:"payload"`
	}
	if err := decode(body, &hook); err != nil {
		return Webhook{}, err
	}
	eventObject, _, _ := strings.Cut(cmp.Or(hook.Event, hook.Payload.Event), ".")
	object := cmp.Or(hook.Object, hook.Payload.Object, eventObject)
	// A test message, whose data is a word, holds no reservation.
	if isTest := hook.Data.Kind() == '"'; isTest || object != "" && object != "reservation" {
		return Webhook{}, nil
	}
	return Webhook{Documents: [][]byte{body}}, nil
}

// lenient lets through what is the mapping's to judge. Cloudbeds spells
// reservationID and reservationId in different events.
var lenient = json.JoinOptions(jsontext.AllowDuplicateNames(true), jsontext.AllowInvalidUTF8(true), json.MatchCaseInsensitiveNames(true))

// decode names the field at fault, and quotes nothing of the data.
func decode(data []byte, into any) error {
	err := json.Unmarshal(data, into, lenient)
	if mismatch, ok := errors.AsType[*json.SemanticError](err); ok && mismatch.JSONPointer != "" {
		return fmt.Errorf("%s: has an unexpected type or form", strings.ReplaceAll(string(mismatch.JSONPointer[1:]), "/", "."))
	} else if ok {
		return errors.New("the body is not the expected kind of JSON")
	} else if err != nil {
		return errors.New("the body is not valid JSON")
	}
	return nil
}

func encode(document any) ([]byte, error) { return json.Marshal(document, lenient) }

// scalar is a value that a vendor writes as text in one place and as a number in another.
type scalar string

func (s *scalar) UnmarshalJSONFrom(dec *jsontext.Decoder) error {
	token, err := dec.ReadToken()
	switch {
	case err != nil:
		return err
	case token.Kind() == '"' || token.Kind() == '0':
		*s = scalar(token.String())
	case token.Kind() != 'n':
		return errors.New("neither text nor a number")
	}
	return nil
}

// idPattern keeps an id safe to put in a URL's path, to store and to log.
var idPattern = regexp.MustCompile(`^[A-Za-z0-9_-]{1,64}$`)

func checkID(field, id string) error {
	if !idPattern.MatchString(id) {
		return fmt.Errorf("%s: must be 1 to 64 letters, digits, hyphens or underscores", field)
	}
	return nil
}
