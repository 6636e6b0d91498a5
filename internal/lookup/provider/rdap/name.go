package rdap

import (
	"errors"
	"strings"

	"golang.org/x/net/idna"
	"golang.org/x/net/publicsuffix"
)

// Name is a domain that can be registered, in lower-case ASCII.
type Name string

// ParseName returns the registered domain that a host's name is, or is under.
func ParseName(text string) (Name, error) {
	const longest = 253
	if len(text) > 4*longest {
		return "", errors.New("is too long for a domain name")
	}
	host, err := idna.Lookup.ToASCII(text)
	host = strings.TrimSuffix(host, ".")
	if err != nil || !isHostName(host) || len(host) > longest {
		return "", errors.New("must be a domain name, such as example.com")
	}
	suffix := registrySuffix(host)
	own, ok := strings.CutSuffix(host, "."+suffix)
	if !ok {
		return "", errors.New("must be a name under a public suffix, such as example.com, and not the suffix alone")
	}
	return Name(host[strings.LastIndexByte(own, '.')+1:]), nil
}

func isHostName(host string) bool {
	labels := strings.Split(host, ".")
	for _, label := range labels {
		if label == "" || len(label) > 63 || strings.Trim(label, "abcdefghijklmnopqrstuvwxyz0123456789-") != "" {
			return false
		}
	}
	// What ends in a number is an IP address.
	return strings.Trim(labels[len(labels)-1], "0123456789") != ""
}

// registrySuffix passes over the suffixes that a company has put on the public
// list: no registry knows of ada.github.io, only of github.io.
func registrySuffix(name string) string {
	for {
		suffix, icann := publicsuffix.PublicSuffix(name)
		_, parent, nested := strings.Cut(suffix, ".")
		switch {
		case icann || !nested:
			return suffix
		case suffix != name:
			name = suffix
		default:
			name = parent
		}
	}
}
