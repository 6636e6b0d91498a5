// Package graph finds the reservations within two hops of one, and lays them out.
//
// Reservations and identifiers take turns, in five columns by their distance
// from the first. Every edge so joins two columns that are side by side, and
// none can pass behind a node.
package graph

import (
	"context"

	"latchkey/event"
	"latchkey/velocity"
)

// Source is a [screening.State].
type Source interface {
	Links(ctx context.Context, others int, records ...*velocity.Record) ([][]velocity.Link, error)
	Read(ctx context.Context, refs ...event.Ref) ([]*velocity.Record, error)
}

// Node is a reservation in an even column, and an identifier in an odd one.
type Node struct {
	Column int
	// File is a reservation's.
	File *velocity.Record
	// Link is an identifier's. More counts its reservations that it has no edge
	// to, and is an estimate if Link.More is not 0.
	Link velocity.Link
	More int
	// Left and Right are the nodes that it has an edge to.
	Left, Right []*Node
	// X and Y are its top left corner.
	X, Y int
}

// Graph is a reservation's surroundings.
type Graph struct {
	// Columns has the reservation itself first, and each from top to bottom.
	Columns [5][]*Node
	// Alone has the reservation's identifiers that link nothing.
	Alone []velocity.Link
	// Undrawn counts those that link something, and found no room.
	Undrawn       int
	Width, Height int
}

// A hop's budget bounds the picture, and the files that are read for it.
type budget struct{ identifiers, reservations int }

const (
	// crowd is how many others make an identifier an agent's or an office's. Their
	// bookings say nothing of each other, so only a few chargebacks are drawn.
	crowd            = 100
	crowdChargebacks = 3
	// plainEach is as many as any other identifier brings in, unless they have chargebacks.
	plainEach = 6
)

func isCrowded(l velocity.Link) bool { return len(l.Others)+l.More > crowd }

// Around reads at most 18 files, in four round trips, however many are linked.
func Around(ctx context.Context, source Source, record *velocity.Record) (*Graph, error) {
	w := &walk{source: source, account: record.Ref.Account, met: map[string]bool{record.Ref.Reservation: true}, known: map[string]*Node{}}
	w.Columns[0] = []*Node{{File: record}}
	for i, b := range []budget{{8, 10}, {6, 8}} {
		if err := w.hop(ctx, 2*i, b); err != nil {
			return nil, err
		}
	}
	w.arrange()
	return &w.Graph, nil
}
