package predict

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"time"

	"github.com/go-json-experiment/json/jsontext"

	"latchkey/event"
	"latchkey/internal/format/codec"
	"latchkey/scoring/cardknn"
)

// A cardField is a member of the request: an object with members, or a value to read.
type cardField struct {
	name    string
	members []cardField
	// read takes a value's first token. For an object it is called before the members.
	read func(r *cardRequest, t jsontext.Token) error
	// An optional object may be null or absent.
	optional bool
}

func cardFields() []cardField {
	type request = cardRequest
	return []cardField{
		cardValue("id", cardText, func(r *request) *string { return &r.id }),
		{name: "transaction", members: []cardField{
			cardValue("amount", cardNumber, func(r *request) *float64 { return &r.transaction.Amount }),
			cardValue("installments", cardCount, func(r *request) *float64 { return &r.transaction.Installments }),
			cardValue("requested_at", cardTime, func(r *request) *time.Time { return &r.transaction.RequestedAt }),
		}},
		{name: "customer", members: []cardField{
			cardValue("avg_amount", cardNumber, func(r *request) *float64 { return &r.transaction.CustomerAverage }),
			cardValue("tx_count_24h", cardCount, func(r *request) *float64 { return &r.transaction.Count24h }),
			{name: "known_merchants", read: (*request).readKnownMerchants},
		}},
		{name: "merchant", members: []cardField{
			cardValue("id", cardText, func(r *request) *string { return &r.merchant }),
			cardValue("mcc", cardText, func(r *request) *string { return &r.transaction.MCC }),
			cardValue("avg_amount", cardNumber, func(r *request) *float64 { return &r.transaction.MerchantAverage }),
		}},
		{name: "terminal", members: []cardField{
			cardValue("is_online", cardBool, func(r *request) *bool { return &r.transaction.Online }),
			cardValue("card_present", cardBool, func(r *request) *bool { return &r.transaction.CardPresent }),
			cardValue("km_from_home", cardNumber, func(r *request) *float64 { return &r.transaction.KmFromHome }),
		}},
		{name: "last_transaction", read: (*request).noteLast, optional: true, members: []cardField{
			cardValue("timestamp", cardTime, func(r *request) *time.Time { return &r.last.At }),
			cardValue("km_from_current", cardNumber, func(r *request) *float64 { return &r.last.KmAway }),
		}},
	}
}

func cardValue[T any](name string, parse func(jsontext.Token) (T, error), place func(*cardRequest) *T) cardField {
	return cardField{name: name, read: func(r *cardRequest, t jsontext.Token) (err error) {
		*place(r), err = parse(t)
		return err
	}}
}

// A cardRequest is reused, so decode must set or require everything that is scored.
type cardRequest struct {
	transaction    cardknn.Transaction
	last           cardknn.Previous
	id, merchant   string
	knownMerchants []string

	body  bytes.Buffer
	dec   jsontext.Decoder
	reply [64]byte
}

// A cardFieldError is what is wrong with the field at a dotted path.
type cardFieldError struct {
	path string
	err  error
}

func (e *cardFieldError) Error() string { return e.path + ": " + e.err.Error() }

func (e *cardFieldError) Unwrap() error { return e.err }

func (r *cardRequest) decode(body []byte, fields []cardField) error {
	r.transaction = cardknn.Transaction{}
	r.body = *bytes.NewBuffer(bytes.TrimPrefix(body, []byte("\ufeff")))
	r.dec.Reset(&r.body, jsontext.AllowDuplicateNames(true))

	if first, err := r.dec.ReadToken(); err != nil || first.Kind() != '{' {
		return errors.New("the body must be a JSON object")
	}
	if err := r.readMembers(fields); err != nil {
		if syntax, ok := errors.AsType[*jsontext.SyntacticError](err); ok {
			return fmt.Errorf("invalid JSON at byte %d: %w", syntax.ByteOffset, syntax.Err)
		}
		return err
	}
	if _, err := r.dec.ReadToken(); !errors.Is(err, io.EOF) {
		return errors.New("invalid JSON: more follows the object")
	}
	r.transaction.KnownMerchant = slices.Contains(r.knownMerchants, r.merchant)
	return nil
}

// readMembers reads to the end of the object that was just opened. Unknown
// members are skipped, and of two with one name the later wins.
func (r *cardRequest) readMembers(fields []cardField) error {
	var seen uint
	for {
		token, err := r.dec.ReadToken()
		if err != nil {
			return err
		}
		if token.Kind() == '}' {
			break
		}
		name, i := token.String(), 0
		for i < len(fields) && fields[i].name != name {
			i++
		}
		if i == len(fields) {
			if err := r.skipValue(); err != nil {
				return err
			}
			continue
		}
		seen |= 1 << i
		if err := r.readField(&fields[i]); err != nil {
			if inner, ok := errors.AsType[*cardFieldError](err); ok {
				return &cardFieldError{fields[i].name + "." + inner.path, inner.err}
			}
			return &cardFieldError{fields[i].name, err}
		}
	}
	for i := range fields {
		if seen&(1<<i) == 0 && !fields[i].optional {
			return &cardFieldError{fields[i].name, errors.New("is required")}
		}
	}
	return nil
}

func (r *cardRequest) readField(f *cardField) error {
	token, err := r.dec.ReadToken()
	if err != nil {
		return err
	}
	kind := token.Kind()
	if f.read != nil {
		err = f.read(r, token)
	}
	switch {
	case err != nil || f.members == nil || f.optional && kind == 'n':
		return err
	case kind != '{':
		return cardMismatch("an object", token)
	}
	return r.readMembers(f.members)
}

func (r *cardRequest) skipValue() error {
	for depth := r.dec.StackDepth(); ; {
		if _, err := r.dec.ReadToken(); err != nil || r.dec.StackDepth() == depth {
			return err
		}
		if r.dec.StackDepth() > codec.MaxDepth {
			return fmt.Errorf("nested deeper than the limit of %d", codec.MaxDepth)
		}
	}
}

func (r *cardRequest) noteLast(t jsontext.Token) error {
	r.transaction.Last = nil
	if t.Kind() == '{' {
		r.transaction.Last = &r.last
	}
	return nil
}

// readKnownMerchants takes null for an empty list, as Go clients send it.
func (r *cardRequest) readKnownMerchants(t jsontext.Token) error {
	r.knownMerchants = r.knownMerchants[:0]
	if t.Kind() == 'n' {
		return nil
	} else if t.Kind() != '[' {
		return cardMismatch("a list of strings", t)
	}
	for {
		item, err := r.dec.ReadToken()
		if err != nil || item.Kind() == ']' {
			return err
		}
		if item.Kind() != '"' {
			return cardMismatch("a list of strings only", item)
		}
		r.knownMerchants = append(r.knownMerchants, item.String())
	}
}

func cardText(t jsontext.Token) (string, error) {
	if t.Kind() != '"' {
		return "", cardMismatch("a string", t)
	}
	return t.String(), nil
}

func cardBool(t jsontext.Token) (bool, error) {
	if t.Kind() != 't' && t.Kind() != 'f' {
		return false, cardMismatch("true or false", t)
	}
	return t.Bool(), nil
}

func cardNumber(t jsontext.Token) (float64, error) {
	if t.Kind() != '0' {
		return 0, cardMismatch("a number", t)
	}
	x, err := strconv.ParseFloat(t.String(), 64)
	if err != nil {
		return 0, cardMismatch("a finite number", t)
	}
	return x, nil
}

func cardCount(t jsontext.Token) (float64, error) {
	x, err := cardNumber(t)
	if err != nil || x != math.Trunc(x) {
		return 0, cardMismatch("a whole number", t)
	}
	return x, nil
}

// cardTime takes a time without an offset to be UTC.
func cardTime(t jsontext.Token) (time.Time, error) {
	if t.Kind() == '"' {
		if at, err := event.ParseTime(t.String(), time.UTC); err == nil {
			return at, nil
		}
	}
	return time.Time{}, cardMismatch("an ISO 8601 time, like 2026-03-01T10:00:00Z", t)
}

func cardMismatch(want string, got jsontext.Token) error {
	switch got.Kind() {
	case '{':
		return fmt.Errorf("must be %s, got an object", want)
	case '[':
		return fmt.Errorf("must be %s, got a list", want)
	case '"':
		return fmt.Errorf("must be %s, got %.40q", want, got.String())
	}
	return fmt.Errorf("must be %s, got %.40s", want, got.String())
}
