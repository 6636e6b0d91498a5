// Package smallset has a set that needs no map while it is small.
package smallset

import "slices"

// Set is a slice for its first few members, and a map for the rest. The zero Set is empty.
type Set[T comparable] struct {
	few  []T
	many map[T]bool
}

// Has reports whether x is a member.
func (s *Set[T]) Has(x T) bool { return slices.Contains(s.few, x) || s.many[x] }

// Size returns the number of members.
func (s *Set[T]) Size() int { return len(s.few) + len(s.many) }

// Add reports whether x is new.
func (s *Set[T]) Add(x T) bool {
	switch {
	case s.Has(x):
		return false
	case len(s.few) < 24:
		s.few = append(s.few, x)
	case s.many == nil:
		s.many = map[T]bool{x: true}
	default:
		s.many[x] = true
	}
	return true
}
