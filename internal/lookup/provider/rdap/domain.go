package rdap

import (
	"encoding/json"
	"errors"
	"slices"
	"strings"
	"time"

	"latchkey/internal/lookup/provider"
)

// domain is a server's answer.
type domain struct {
	ObjectClassName, LDHName string
	Status                   []string
	Events                   []struct{ EventAction, EventDate string }
	Entities                 []entity
	Links                    []link
	Nameservers              []struct{ LDHName string }
	SecureDNS                struct{ DelegationSigned *bool }
	Notices                  []struct {
		Title string
		Links []link
	}
	// Redacted is RFC 9537's list of what was withheld or replaced.
	Redacted []struct {
		Name struct{ Type, Description string }
	}
}

type link struct{ Rel, Href, Type string }

type entity struct {
	Roles     []string
	Card      card `json:"vcardArray"`
	PublicIDs []struct{ Type, Identifier string }
	Entities  []entity
}

// readDomain returns nil for a name that is not registered.
func readDomain(reply provider.Reply, name Name) (*domain, error) {
	if reply.Absent() {
		return nil, nil
	}
	var raw json.RawMessage
	if err := reply.Decode(&raw); err != nil {
		return nil, err
	}
	// There are many servers, and one member of the wrong type should not lose the rest.
	var d domain
	_ = json.Unmarshal(raw, &d)
	if d.ObjectClassName != "domain" {
		return nil, provider.ErrUndocumented
	} else if d.LDHName != "" && hostName(d.LDHName) != string(name) {
		return nil, errors.New("it answered about another domain")
	}
	return &d, nil
}

func hostName(text string) string { return strings.ToLower(strings.TrimSuffix(text, ".")) }

// related returns the address of the registrar's record, if there is one.
func (d *domain) related() string {
	for _, l := range d.Links {
		if l.Rel == "related" && (strings.HasPrefix(l.Type, mediaType) || l.Type == "" && strings.Contains(l.Href, "/domain/")) {
			return l.Href
		}
	}
	return ""
}

// terms returns the address of the server's terms of use, if it gives one.
func (d *domain) terms() string {
	for _, notice := range d.Notices {
		for _, l := range notice.Links {
			if l.Rel == "terms-of-service" || strings.Contains(strings.ToLower(notice.Title), "terms") {
				return provider.WebLink(l.Href)
			}
		}
	}
	return ""
}

// dateOf takes a time that has no offset, against the standard, for UTC.
func (d *domain) dateOf(action string) *time.Time {
	for _, e := range d.Events {
		for _, layout := range []string{time.RFC3339, "2006-01-02T15:04:05Z0700", "2006-01-02T15:04:05", time.DateOnly} {
			if t, err := time.Parse(layout, e.EventDate); err == nil && e.EventAction == action && t.Year() > 1 && t.Year() < 9999 {
				return new(t.UTC())
			}
		}
	}
	return nil
}

// withRole returns the first such entity, or one that is empty.
func withRole(entities []entity, role string) entity {
	for _, e := range entities {
		if slices.Contains(e.Roles, role) {
			return e
		}
	}
	return entity{}
}
