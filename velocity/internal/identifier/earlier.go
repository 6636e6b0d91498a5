package identifier

import (
	"slices"
	"strings"

	"golang.org/x/net/idna"
)

// EarlierForms returns what [Canonical] gave before state version 3, both for a
// value as it is written and for those of its other spellings that can be told
// from it. It serves keyed hashes that are stored outside Redis, which no
// rebuild can renew. The result lacks today's form, and is most often empty.
func EarlierForms(kind Kind, value, region string) (forms []string) {
	value = strings.TrimSpace(value)
	current := Canonical(kind, value, region)
	add := func(form string) {
		if form != "" && form != current && !slices.Contains(forms, form) {
			forms = append(forms, form)
		}
	}
	switch kind {
	case Email:
		add(earlierMailbox(value))
		if local, domain := splitAddress(value); current != "" && providerOf(domain) != nil {
			for _, alias := range providerOf(domain).domains {
				add(earlierMailbox(local + "@" + alias))
				add(current[:strings.LastIndexByte(current, '@')+1] + alias)
			}
		}
	case Phone:
		if !isE164(value) {
			asRead, _ := readPhone(value, region)
			add(asRead)
		}
		add(otherSpelling(current))
	}
	return forms
}

// earlierMailbox must never change. It has the IDNA step that the lists applied.
func earlierMailbox(address string) string {
	at := strings.LastIndexByte(address, '@')
	if at < 1 {
		return ""
	}
	local, domain := withoutTag(strings.ToLower(address[:at])), address[at+1:]
	if !isASCII(domain) && len(domain) <= maxDomainBytes {
		if ascii, err := idna.Lookup.ToASCII(domain); err == nil {
			domain = ascii
		}
	}
	if domain = strings.TrimSuffix(strings.ToLower(domain), "."); domain == "gmail.com" || domain == "googlemail.com" {
		local, domain = strings.ReplaceAll(local, ".", ""), "gmail.com"
	}
	if domain == "" {
		return ""
	}
	return local + "@" + domain
}
