package watchlist

import (
	"cmp"
	"slices"
	"strings"

	"latchkey/internal/infra/inputerror"
	"latchkey/internal/signals/names"
)

// Set is some lists, in the config's order.
type Set []*List

func (s Set) where(keep func(*List) bool) Set {
	return slices.DeleteFunc(slices.Clone(s), func(l *List) bool { return !keep(l) })
}

// Screened returns the lists that every reservation is held to.
func (s Set) Screened() Set { return s.where(func(l *List) bool { return l.Screened }) }

// Of returns the lists of a kind that cover a state, which may be empty for any.
// Having none is an [inputerror.NotSetUp], as a search of nothing would read as clear.
func (s Set) Of(kind Kind, state string) (Set, error) {
	all := s.where(func(l *List) bool { return l.Kind == kind })
	covering := all.where(func(l *List) bool { return state == "" || l.covers(state) })
	switch {
	case len(all) == 0:
		return nil, inputerror.NotSetUp.New("no list of the kind %s is set up: add one under watchlists in the config", kind)
	case len(covering) == 0:
		return nil, inputerror.NotSetUp.New("no list of the kind %s covers %s: add one under watchlists in the config, with it among its states", kind, state)
	}
	return covering, nil
}

func (l *List) covers(state string) bool {
	return l.Kind == Sanctions || slices.Contains(l.States, state) || slices.Contains(l.States, AllStates) && strings.HasPrefix(state, AllStates+"-")
}

// Sources describes the lists.
func (s Set) Sources() []Source {
	sources := make([]Source, len(s))
	for i, l := range s {
		sources[i] = l.Source
	}
	return sources
}

// Search returns the entries that match any of the queries, each once, the most alike first.
func (s Set) Search(queries ...Query) (matches []Match) {
	for _, l := range s {
		for _, q := range queries {
			matches = append(matches, l.search(q)...)
		}
	}
	return ranked(matches)
}

func ranked(matches []Match) []Match {
	rank := func(m Match) float64 {
		if m.BirthDateMatched {
			return m.Score + 1
		}
		return m.Score
	}
	slices.SortStableFunc(matches, func(a, b Match) int { return cmp.Compare(rank(b), rank(a)) })
	seen := map[*Entry]bool{}
	return slices.DeleteFunc(matches, func(m Match) bool {
		repeated := seen[m.origin]
		seen[m.origin] = true
		return repeated
	})
}

// FullName joins the parts of a name, of which any may be empty.
func FullName(parts ...string) string {
	return strings.Join(strings.Fields(strings.Join(parts, " ")), " ")
}

// CheckName refuses a name that could match nothing, or is too long to be searched whole.
func CheckName(check *inputerror.Check, field, name string) {
	check.That(strings.TrimSpace(name) != "", field, "is required")
	if check.Text(field, name, 200); check.Err == nil {
		words := len(names.Words(name))
		check.That(words > 0, field, "must have letters")
		check.That(words <= maxQueryWords, field, "must have at most %d words, got %d", maxQueryWords, words)
	}
}

// CheckBirth reads a birth date that may be empty.
func CheckBirth(check *inputerror.Check, field, text string) Birth {
	if check.Text(field, text, 50); check.Err != nil {
		return nil
	}
	born, err := ParseBirth(text)
	check.That(err == nil, field, "%v", err)
	return born
}
