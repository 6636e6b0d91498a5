package contact

import (
	"slices"
	"strings"
)

// provider is a mail service big enough that a domain one slip from its own is
// far more often a mistake than someone's own.
type provider struct {
	name string
	// home is its suffix. If it is worldwide, it has others under many countries.
	home      string
	worldwide bool
	// exact is for a name that is short or a word, so that real names lie one slip away.
	exact bool
}

var providers = []provider{
	{name: "gmail", home: "com"},
	{name: "googlemail", home: "com"},
	{name: "icloud", home: "com"},
	{name: "hotmail", home: "com", worldwide: true},
	{name: "outlook", home: "com", worldwide: true},
	{name: "yahoo", home: "com", worldwide: true},
	{name: "protonmail", home: "com", worldwide: true},
	{name: "yandex", home: "ru", worldwide: true},
	{name: "wanadoo", home: "fr", worldwide: true},
	{name: "comcast", home: "net"},
	{name: "sbcglobal", home: "net"},
	{name: "bellsouth", home: "net"},
	{name: "verizon", home: "net"},
	{name: "btinternet", home: "com"},
	{name: "t-online", home: "de"},
	{name: "laposte", home: "net"},
	{name: "rediffmail", home: "com"},
	{name: "seznam", home: "cz"},
	{name: "aol", home: "com", worldwide: true, exact: true},
	{name: "live", home: "com", worldwide: true, exact: true},
	{name: "msn", home: "com", exact: true},
	{name: "ymail", home: "com", exact: true},
}

// isNeighbour knows the real names that are one slip from a provider's.
func isNeighbour(name string) bool {
	return slices.Contains([]string{"mail", "email", "ymail", "tmail", "gomail", "cloud", "online", "hostmail", "outlooks", "poste"}, name)
}

// suggestDomain returns the domain that one in lower case was probably meant to be, or "".
func suggestDomain(written string) string {
	domain := repunctuate(written)
	name, suffix, _ := strings.Cut(domain, ".")
	meant := domain
	if i := slices.IndexFunc(providers, func(p provider) bool { return p.name == name }); i >= 0 {
		meant = name + "." + providers[i].mend(suffix)
	} else if p := providerNear(name); p != nil && !isNeighbour(name) && p.serves(p.mend(suffix)) {
		meant = p.name + "." + p.mend(suffix)
	} else if isHostName(domain) && !hasTopLevel(domain) {
		meant = mendTopLevel(domain)
	}
	if meant == written || !isHostName(meant) || !hasTopLevel(meant) {
		return ""
	}
	return meant
}

// repunctuate mends a comma for a dot, a dot too many, and a provider's missing one.
func repunctuate(domain string) string {
	domain = strings.Trim(strings.ReplaceAll(strings.ReplaceAll(domain, ",", "."), "..", "."), ".")
	if !strings.Contains(domain, ".") {
		for _, p := range providers {
			if domain == p.name+p.home || domain == p.name && !p.worldwide {
				return p.name + "." + p.home
			}
		}
	}
	return domain
}

func providerNear(name string) *provider {
	for i := range providers {
		if p := &providers[i]; !p.exact && isSlip(name, p.name) {
			return p
		}
	}
	return nil
}

// mend takes a real country's suffix for a slip only where it is com less a letter.
func (p *provider) mend(suffix string) string {
	if suffix == p.home {
		return suffix
	}
	exists := hasTopLevel("name." + suffix)
	switch {
	case p.home == "com" && (suffix == "co" || suffix == "cm" || suffix == "om"):
		return "com"
	case p.name == "gmail" && isCommonSuffix(suffix):
		return "com" // People give it their country's suffix, under which it has no mailboxes.
	case !exists && isOneEdit(suffix, p.home):
		return p.home
	case !exists:
		return strings.TrimPrefix(mendTopLevel("name."+suffix), "name.")
	}
	return suffix
}

func (p *provider) serves(suffix string) bool {
	return suffix == p.home || p.worldwide && isCommonSuffix(suffix) && suffix != "org" && suffix != "net"
}

// isCommonSuffix takes com, net, org, and a country's with or without co or com before it.
func isCommonSuffix(suffix string) bool {
	country := strings.TrimPrefix(strings.TrimPrefix(suffix, "com."), "co.")
	return len(country) == 2 || suffix == "com" || suffix == "net" || suffix == "org"
}

// mendTopLevel is for a domain whose last label does not exist.
func mendTopLevel(domain string) string {
	dot := strings.LastIndexByte(domain, '.') + 1
	for _, common := range []string{"com", "net", "org"} {
		if isOneEdit(domain[dot:], common) {
			return domain[:dot] + common
		}
	}
	return domain
}

// isOneEdit reports whether one letter was added, dropped, changed, or swapped with the next.
func isOneEdit(typed, meant string) bool {
	a, b := difference(typed, meant)
	return len(a)+len(b) > 0 && (len(a) <= 1 && len(b) <= 1 || len(a) == 2 && len(b) == 2 && a[0] == b[1] && a[1] == b[0])
}

// isSlip is isOneEdit, for the edits that hands and eyes make. Any other letter
// at the start, or in place of one, more likely makes another name.
func isSlip(typed, meant string) bool {
	if len(typed) > len(meant)+1 || len(typed) < len(meant)-1 || !isOneEdit(typed, meant) {
		return false
	}
	switch a, b := difference(typed, meant); {
	case len(a) == 1 && len(b) == 1:
		return areNeighbourKeys(a[0], b[0]) || typed[0] == meant[0] && lookAlike(a+b)
	case len(a) == 1 && typed[0] != meant[0]:
		return areNeighbourKeys(typed[0], meant[0])
	}
	return true
}

// difference cuts off what two texts share at their starts and their ends.
func difference(a, b string) (restOfA, restOfB string) {
	for a != "" && b != "" && a[0] == b[0] {
		a, b = a[1:], b[1:]
	}
	for a != "" && b != "" && a[len(a)-1] == b[len(b)-1] {
		a, b = a[:len(a)-1], b[:len(b)-1]
	}
	return a, b
}

func lookAlike(pair string) bool {
	return slices.ContainsFunc([]string{"aeiouy", "il1", "o0", "ck", "sz"}, func(alike string) bool { return strings.Trim(pair, alike) == "" })
}

// areNeighbourKeys knows the QWERTY layout, in which each row starts half a key right of the one above.
func areNeighbourKeys(a, b byte) bool {
	const width, keys = 12, "1234567890- qwertyuiop  asdfghjkl   zxcvbnm"
	i, j := strings.IndexByte(keys, a), strings.IndexByte(keys, b)
	gap := max(i, j) - min(i, j)
	return i >= 0 && j >= 0 && (gap == 1 || gap == width-1 || gap == width)
}
