package booking

import (
	"strings"
	"testing"

	"latchkey/scoring/contact"
)

func listsOf(t testing.TB, domains, threats string) *contact.Lists {
	t.Helper()
	l := new(contact.Lists)
	if err := l.ReadDisposableDomains(strings.NewReader(domains)); err != nil {
		t.Fatal(err)
	}
	if err := l.ReadIPThreats("ours", contact.Listed, strings.NewReader(threats)); err != nil {
		t.Fatal(err)
	}
	return l
}
