package graph

import (
	"cmp"
	"context"
	"slices"

	"latchkey/event"
	"latchkey/velocity"
)

// walk is a graph in the making.
type walk struct {
	Graph
	source  Source
	account string
	met     map[string]bool  // the reservations of earlier hops, drawn or not
	known   map[string]*Node // identifiers by key, drawn or not
}

// hop fills the two columns after one of reservations.
func (w *walk) hop(ctx context.Context, column int, b budget) error {
	identifiers, err := w.identifiers(ctx, column, b)
	if err != nil || len(identifiers) == 0 {
		return err
	}
	var refs []event.Ref
	for _, id := range w.choose(identifiers, b.reservations) {
		refs = append(refs, event.Ref{Account: w.account, Reservation: id})
	}
	var records []*velocity.Record
	if len(refs) > 0 {
		if records, err = w.source.Read(ctx, refs...); err != nil {
			return err
		}
	}
	for _, record := range records {
		node, keys := &Node{Column: column + 2, File: record}, record.LinkKeys()
		for _, under := range identifiers {
			switch listed := holds(under.Link, record.Ref.Reservation); {
			case !record.IsEmpty() && (listed || slices.Contains(keys, under.Link.Key)):
				join(under, node)
			case listed: // It has expired or been erased since.
				under.More--
			}
		}
		if !record.IsEmpty() {
			w.Columns[column+2] = append(w.Columns[column+2], node)
		}
	}
	for _, under := range identifiers {
		for _, other := range under.Link.Others {
			w.met[other.ID] = true
		}
	}
	w.Columns[column+1] = identifiers
	return nil
}

func holds(l velocity.Link, id string) bool {
	for _, other := range l.Others {
		if other.ID == id {
			return true
		}
	}
	return false
}

// join keeps an identifier's count of what it has no edge to.
func join(left, right *Node) {
	if slices.Contains(left.Right, right) {
		return
	}
	left.Right, right.Left = append(left.Right, right), append(right.Left, left)
	for _, n := range []*Node{left, right} {
		n.More = max(n.More-1, 0)
	}
}

// identifiers returns the new ones that a column's reservations share with
// others, those that lead to a chargeback first.
func (w *walk) identifiers(ctx context.Context, column int, b budget) (found []*Node, err error) {
	var from []*Node
	var records []*velocity.Record
	for _, n := range w.Columns[column] {
		if column == 0 || w.leadsOn(n) {
			from, records = append(from, n), append(records, n.File)
		}
	}
	if len(from) == 0 {
		return nil, nil
	}
	links, err := w.source.Links(ctx, b.reservations+2, records...)
	if err != nil {
		return nil, err
	}
	holders := map[*Node][]*Node{}
	for i, n := range from {
		for _, l := range links[i] {
			switch under := w.known[l.Key]; {
			case len(l.Others) == 0 && column == 0:
				w.Alone = append(w.Alone, l)
			case len(l.Others) == 0:
			case under == nil:
				under = &Node{Column: column + 1, Link: l, More: len(l.Others) + l.More + 1}
				w.known[l.Key], holders[under], found = under, []*Node{n}, append(found, under)
			case under.Column > column:
				holders[under] = append(holders[under], n)
			}
		}
	}
	slices.SortStableFunc(found, func(a, b *Node) int { return cmp.Compare(rank(a.Link), rank(b.Link)) })
	if column == 0 {
		w.Undrawn = max(len(found)-b.identifiers, 0)
	}
	found = found[:min(len(found), b.identifiers)]
	for _, under := range found {
		for _, n := range holders[under] {
			join(n, under)
		}
	}
	return found, nil
}

// leadsOn reports whether a reservation has an identifier to follow. One that
// was reached only through a crowd is not followed.
func (w *walk) leadsOn(n *Node) bool {
	return slices.ContainsFunc(n.Left, func(under *Node) bool { return !isCrowded(under.Link) }) &&
		slices.ContainsFunc(n.File.LinkKeys(), func(key string) bool { return w.known[key] == nil })
}

func rank(l velocity.Link) int {
	switch {
	case isCrowded(l):
		return 2
	case l.Others[0].Chargeback:
		return 0
	}
	return 1
}

// choose gives each identifier one reservation, then takes the chargebacks, and
// then the rest in turns.
func (w *walk) choose(identifiers []*Node, most int) (ids []string) {
	for pass := range 3 {
		for turn := 0; turn < most+2 && (pass > 0 || turn == 0); turn++ {
			for _, under := range identifiers {
				if turn >= len(under.Link.Others) {
					continue
				}
				other := under.Link.Others[turn]
				wanted := other.Chargeback || pass != 1 && turn < plainEach
				if isCrowded(under.Link) {
					wanted = other.Chargeback && turn < crowdChargebacks
				}
				if wanted && len(ids) < most && !w.met[other.ID] && !slices.Contains(ids, other.ID) {
					ids = append(ids, other.ID)
				}
			}
		}
	}
	return ids
}
