package config

import (
	"bytes"
	"cmp"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"io"
	"slices"
	"strings"

	"latchkey/internal/signals/watchlist"
)

// watchlistSettings is one list, from OFAC's files or from a table with a header.
type watchlistSettings struct {
	Name     string         `yaml:"name"`
	Kind     watchlist.Kind `yaml:"kind"`
	OFAC     []string       `yaml:"ofac"`
	File     string         `yaml:"file"`
	Encoding string         `yaml:"encoding"`
	States   []string       `yaml:"states"`
	Screen   *bool          `yaml:"screen"`
}

func (w watchlistSettings) kind() watchlist.Kind {
	if w.Kind == "" && w.OFAC != nil {
		return watchlist.Sanctions
	}
	return w.Kind
}

// isScreened is by default only for sanctions, as the law often limits the use of other records.
func (w watchlistSettings) isScreened() bool {
	return *cmp.Or(w.Screen, new(w.kind() == watchlist.Sanctions))
}

// source checks all but the files.
func (w watchlistSettings) source(key string) (s watchlist.Source, err error) {
	s = watchlist.Source{Name: strings.TrimSpace(w.Name), Kind: w.kind(), Screened: w.isScreened()}
	isSanctions := s.Kind == watchlist.Sanctions
	switch {
	case s.Name == "" || len(s.Name) > 100:
		return s, faultf(key+".name", "is required, and may have 100 bytes")
	case (len(w.OFAC) == 0) == (w.File == ""):
		return s, faultf(key, "needs either ofac, for OFAC's files, or file, for a table of your own")
	case !slices.Contains(watchlist.Kinds(), s.Kind):
		return s, faultf(key+".kind", "must be sanctions, sex_offenders or evictions, got %.20q", w.Kind)
	case w.File == "" && !isSanctions:
		return s, faultf(key+".kind", "must be sanctions for OFAC's files")
	case w.File == "" && w.Encoding != "":
		return s, faultf(key+".encoding", "is only for file")
	case isSanctions && len(w.States) > 0:
		return s, faultf(key+".states", "is not for sanctions, which hold everywhere")
	case !isSanctions && len(w.States) == 0:
		return s, faultf(key, "needs states: those whose records it holds, like [CA, NV], or [US] for all; a search of another state is then refused, and not taken for clear")
	}
	for i, text := range w.States {
		state := watchlist.ParseState(text)
		if strings.EqualFold(text, watchlist.AllStates) {
			state = watchlist.AllStates
		} else if state == "" {
			return s, faultf(fmt.Sprintf("%s.states[%d]", key, i), "must be %s, or US for all of them, got %.20q", watchlist.StateFormat, text)
		}
		s.States = append(s.States, state)
	}
	return s, nil
}

func (f *files) watchlists(all []watchlistSettings) (set watchlist.Set, err error) {
	for i, w := range all {
		key := fmt.Sprintf("watchlists[%d]", i)
		source, err := w.source(key)
		if err != nil {
			return nil, err
		} else if slices.ContainsFunc(set, func(l *watchlist.List) bool { return l.Name == source.Name }) {
			return nil, faultf(key+".name", "is that of an earlier list")
		}
		version := sha256.New()
		entries, err := f.entries(key, w, version)
		if err != nil {
			return nil, err
		}
		source.Version = hex.EncodeToString(version.Sum(nil)[:6])
		set = append(set, watchlist.New(source, entries))
	}
	return set, nil
}

// entries writes each file that it reads to version.
func (f *files) entries(key string, w watchlistSettings, version io.Writer) (entries []watchlist.Entry, err error) {
	read := func(key, name string, into func(io.Reader) error) error {
		return f.readUpTo(watchlist.MaxFileSize, key, name, func(content []byte) error {
			_, _ = version.Write(content) // A hash takes anything.
			return into(bytes.NewReader(content))
		})
	}
	if w.File != "" {
		err = read(key+".file", w.File, func(r io.Reader) (err error) {
			entries, err = watchlist.ReadTable(r, w.Encoding)
			return err
		})
		return entries, err
	}
	var ofac watchlist.OFAC
	for i, name := range w.OFAC {
		if err := read(fmt.Sprintf("%s.ofac[%d]", key, i), name, ofac.Read); err != nil {
			return nil, err
		}
	}
	if entries, err = ofac.Entries(); err != nil {
		return nil, faultf(key+".ofac", "%v", err)
	}
	return entries, nil
}
