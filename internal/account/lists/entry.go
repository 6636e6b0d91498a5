// Package lists stores each account's block and allow lists, and matches the
// identifiers of an event against them.
package lists

import (
	"crypto/hmac"
	"crypto/sha256"
	"encoding/hex"
	"strings"
	"time"

	"latchkey/internal/infra/secret"
)

// List is one of an account's two lists.
type List string

// The lists.
const (
	Block List = "block"
	Allow List = "allow"
)

// Kind says what an entry's value is.
type Kind string

// The kinds of entry.
const (
	Email  Kind = "email"
	Domain Kind = "domain"
	Phone  Kind = "phone"
	Card   Kind = "card"
	IP     Kind = "ip"
	Device Kind = "device"
	Name   Kind = "name"
)

// Kinds lists the kinds of entry.
func Kinds() []Kind { return []Kind{Email, Domain, Phone, Card, IP, Device, Name} }

// Identifier is a value in any spelling.
type Identifier struct {
	Kind  Kind   `json:"kind"`
	Value string `json:"value"`
}

// Addition asks for an entry.
type Addition struct {
	Identifier
	Note string `json:"note"`
	// ExpiresAt is an ISO 8601 date or time, in UTC unless it says otherwise, or empty.
	ExpiresAt string `json:"expires_at"`
}

// Entry is as the API shows it.
type Entry struct {
	ID   string `json:"id"`
	List List   `json:"list"`
	Kind Kind   `json:"kind"`
	// Hint is a domain or a range itself, and a masked part of any other value.
	Hint      string     `json:"hint"`
	Note      string     `json:"note"`
	ExpiresAt *time.Time `json:"expires_at"`
	Author    string     `json:"author"`
	CreatedAt time.Time  `json:"created_at"`
	// CanceledBy is the allow entry that has a block entry's own value, if any.
	CanceledBy string `json:"canceled_by,omitempty"`
	// Erased says that an erasure has taken a block entry's hint and note.
	Erased bool `json:"erased,omitempty"`
}

// row is an entry as it is stored, and is never written to. It matches as well
// without its hint and its note, which are all that it says of a person.
type row struct {
	List List   `json:"list"`
	Kind Kind   `json:"kind"`
	Hash string `json:"hash"`
	// Wide is a domain or a range. These name no one person.
	Wide string `json:"wide,omitempty"`
	Hint string `json:"hint,omitempty"`
	// Note is sealed, as it may well repeat the value.
	Note      []byte    `json:"note,omitempty"`
	ExpiresAt time.Time `json:"expires_at,omitzero"`
	Author    string    `json:"author,omitempty"`
	CreatedAt time.Time `json:"created_at"`
}

func idOf(list List, hash string) string { return string(list) + "_" + hash }

func (r *row) id() string { return idOf(r.List, r.Hash) }

// inForce is false for nil.
func (r *row) inForce(now time.Time) bool {
	return r != nil && (r.ExpiresAt.IsZero() || now.Before(r.ExpiresAt))
}

// hashOf takes in the account, so that two accounts' ids show nothing in common.
// Neither a kind nor a spelling holds a zero byte.
func hashOf(key secret.Key, account string, kind Kind, spelling string) string {
	mac := hmac.New(sha256.New, key)
	mac.Write([]byte(strings.Join([]string{account, string(kind), spelling}, "\x00")))
	return hex.EncodeToString(mac.Sum(nil)[:16])
}
