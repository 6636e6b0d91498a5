package config

import (
	"io"
	"path/filepath"

	"latchkey/internal/signals/contact"
)

// maxDatabaseSize leaves room for the largest that MaxMind sells.
const maxDatabaseSize = 1 << 30

func (f *files) lists(s *settings) (*contact.Lists, error) {
	lists := new(contact.Lists)
	for _, name := range s.Lists.DisposableDomains {
		if err := f.read("lists.disposable_domains", name, lists.ReadDisposableDomains); err != nil {
			return nil, err
		}
	}
	if err := f.threats("lists.ip_threats", s.Lists.IPThreats, contact.Listed, lists); err != nil {
		return nil, err
	}
	if err := f.threats("lists.tor_exits", s.Lists.TorExits, contact.Tor, lists); err != nil {
		return nil, err
	}
	for _, name := range s.Lists.IPDatabases {
		if err := f.readUpTo(maxDatabaseSize, "lists.ip_databases", name, lists.AddDatabase); err != nil {
			return nil, err
		}
	}
	return lists, nil
}

// threats names each list without its folder, since every account sees the name.
func (f *files) threats(key string, names []string, kind contact.ThreatKind, lists *contact.Lists) error {
	for _, name := range names {
		if err := f.read(key, name, func(r io.Reader) error { return lists.ReadIPThreats(filepath.Base(name), kind, r) }); err != nil {
			return err
		}
	}
	return nil
}
