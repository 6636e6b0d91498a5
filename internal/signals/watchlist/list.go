// Package watchlist searches sanctions lists, and the operator's own lists of sex
// offenders and evictions, by name. A match means only that two names are alike,
// and is for a person to look into.
package watchlist

import (
	"errors"
	"hash/maphash"
	"slices"
)

// Kind is what a list is of.
type Kind string

// The kinds of list.
const (
	Sanctions    Kind = "sanctions"
	SexOffenders Kind = "sex_offenders"
	Evictions    Kind = "evictions"
)

// Kinds returns them all.
func Kinds() []Kind { return []Kind{Sanctions, SexOffenders, Evictions} }

// Type is what an entry names.
type Type string

// The types of entry.
const (
	Individual Type = "individual"
	Entity     Type = "entity"
	Vessel     Type = "vessel"
	Aircraft   Type = "aircraft"
)

// A list is held in memory, hence the limits.
const (
	// MaxFileSize bounds a file, and the text that it unpacks to.
	MaxFileSize = 256 << 20
	maxEntries  = 2_000_000
	maxAliases  = 500
)

var errNoEntries = errors.New("it has no entries, and would clear everyone")

// Entry is one record of a list. Background checks store it as JSON.
type Entry struct {
	// ID is OFAC's number, the list's own id, or else the row's number.
	ID      string   `json:"id"`
	Name    string   `json:"name"`
	Type    Type     `json:"type"`
	Aliases []string `json:"aliases,omitempty"`
	// WeakAliases are the nicknames in OFAC's remarks. They match only as a whole.
	WeakAliases []string `json:"weak_aliases,omitempty"`
	// BirthDates are as the list writes them.
	BirthDates []string `json:"birth_dates,omitempty"`
	// State is an ISO 3166-2 code.
	State     string   `json:"state,omitempty"`
	Programs  []string `json:"programs,omitempty"`
	Addresses []string `json:"addresses,omitempty"`
	Remarks   string   `json:"remarks,omitempty"`
	// Details are the list's other columns.
	Details []Detail `json:"details,omitempty"`

	born Birth
}

// Detail is a cell under its header.
type Detail struct {
	Name  string `json:"name"`
	Value string `json:"value"`
}

// Source describes a list.
type Source struct {
	Name string `json:"name"`
	Kind Kind   `json:"kind"`
	// States are those whose records it holds, as ISO 3166-2 codes or [AllStates]. Sanctions have none.
	States []string `json:"states,omitempty"`
	// Screened says that every reservation is held to it.
	Screened bool `json:"screened"`
	Entries  int  `json:"entries"`
	// Version changes with its files' content.
	Version string `json:"version"`
}

// List is a source's entries, ready to be searched. It is safe for concurrent use.
type List struct {
	Source
	entries []Entry
	index   *index
	cleared *cleared
}

// New indexes entries, of which there must be some.
func New(source Source, entries []Entry) *List {
	source.Entries = len(entries)
	return &List{source, entries, newIndex(entries), &cleared{seed: maphash.MakeSeed()}}
}

// Query is a person to look for.
type Query struct {
	Name string
	Born Birth
	// State, as an ISO 3166-2 code, leaves out the entries that are of another.
	State string
	// Browse is for one who searches by hand: a single word finds every name
	// that has it, and vessels and aircraft are found too.
	Browse bool
}

// Match is an entry that a query may be about.
type Match struct {
	Source string `json:"source"`
	Kind   Kind   `json:"kind"`
	Entry
	// MatchedName is the entry's name or alias that is most like the query.
	MatchedName string `json:"matched_name"`
	// Score is how alike they are, up to 1. It is no probability.
	Score float64 `json:"score"`
	// BirthDateMatched is false when either side has none.
	BirthDateMatched bool `json:"birth_date_matched"`

	origin *Entry
}

func (l *List) search(q Query) []Match {
	c := l.index.newComparison(q)
	return l.matches(q, c, l.index.candidates(&c.query, c.pieces))
}

// matches compares the query with some of the index's names, which are in order.
func (l *List) matches(q Query, c *comparison, candidates []int32) (matches []Match) {
	last := int32(-1)
	for _, i := range candidates {
		n := &l.index.names[i]
		e := &l.entries[n.entry]
		bonus, possible := q.Born.evidence(e.born)
		if !possible || q.State != "" && e.State != "" && e.State != q.State || !q.Browse && (e.Type == Vessel || e.Type == Aircraft) {
			continue
		}
		score := c.score(n, bonus)
		if score == 0 || n.entry == last && score <= matches[len(matches)-1].Score {
			continue
		} else if n.entry == last {
			matches = slices.Delete(matches, len(matches)-1, len(matches))
		}
		matches, last = append(matches, Match{l.Name, l.Kind, *e, n.text, score, bonus > 0, e}), n.entry
	}
	return matches
}
