package velocity

import "slices"

// set is a slice while it is small, as nearly all here are, and a map after.
type set[T comparable] struct {
	few  []T
	many map[T]bool
}

func (s *set[T]) has(x T) bool { return slices.Contains(s.few, x) || s.many[x] }

func (s *set[T]) size() int { return len(s.few) + len(s.many) }

// add reports whether x is new.
func (s *set[T]) add(x T) bool {
	switch {
	case s.has(x):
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
