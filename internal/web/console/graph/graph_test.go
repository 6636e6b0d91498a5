package graph_test

import (
	"context"
	"fmt"
	"log/slog"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"latchkey/event"
	"latchkey/internal/infra/memstore"
	"latchkey/internal/screening"
	"latchkey/internal/screening/config"
	"latchkey/internal/test/testenv/recount"
	"latchkey/internal/web/console/graph"
	"latchkey/scoring/cardknn"
	"latchkey/velocity"
)

// counting is a real state that counts the files read from it.
type counting struct {
	*velocity.State
	files int
}

func (c *counting) Read(ctx context.Context, refs ...event.Ref) ([]*velocity.Record, error) {
	c.files += len(refs)
	return c.State.Read(ctx, refs...)
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

var cards = cardknn.Builtin()

func screened(t *testing.T, events []event.Event) *counting {
	client, now := memstore.New(), time.Date(2026, 6, 1, 0, 0, 0, 0, time.UTC)
	t.Cleanup(func() { client.Close() })
	screener := screening.New(config.Default(), screening.Options{
		Redis: client, Prefix: "p", Log: "log", HashKey: []byte("key"), Retention: screening.DefaultRetention,
		Cards: cards, Files: true, Now: func() time.Time { return now }, Logger: slog.New(slog.DiscardHandler),
	})
	state := must(screener.Rebuild(t.Context(), "", func(context.Context, *velocity.State) error { return nil }))
	var arrivals []velocity.Arrival
	for i, e := range events {
		must(0, e.Normalize())
		arrivals = append(arrivals, velocity.Arrival{Event: e, Origin: velocity.Origin{Offset: int64(i)}, Received: now})
	}
	must(screener.Screen(t.Context(), state, arrivals))
	return &counting{State: state}
}

func (c *counting) around(t *testing.T, ref event.Ref) *graph.Graph {
	record := must(c.State.Read(t.Context(), ref))[0]
	c.files = 0
	return must(graph.Around(t.Context(), c, record))
}

// identifiersOf works out from the events alone what each reservation has had.
func identifiersOf(events []event.Event) map[event.Ref][]string {
	had := map[event.Ref][]string{}
	for _, e := range events {
		values := map[velocity.Kind]string{}
		switch e := e.(type) {
		case *event.Reservation:
			values = map[velocity.Kind]string{"email": e.Guest.Email, "phone": e.Guest.Phone, "device": e.Device.Fingerprint, "ip": e.Device.IPAddress}
		case *event.Payment:
			if card, links := velocity.CardOf(e); links {
				values["card"] = card
			}
		}
		had[e.Subject()] = append(had[e.Subject()], "")
		for kind, value := range values {
			had[e.Subject()] = append(had[e.Subject()], spelled(kind, value))
		}
	}
	return had
}

func spelled(kind velocity.Kind, value string) string {
	return string(kind) + " " + velocity.Canonical(kind, value, "US")
}

func TestAnyGraphIsTrueBoundedAndWithoutOverlaps(t *testing.T) {
	deepest := 0
	for seed := range uint64(6) {
		events := recount.Tangle(rand.New(rand.NewPCG(seed, 7)), 12+12*int(seed))
		state, had := screened(t, events), identifiersOf(events)
		for ref := range had {
			g := state.around(t, ref)
			if state.files > 18 {
				t.Fatalf("seed %d, %v: read %d files", seed, ref, state.files)
			}
			nodes, again := g.Nodes(), state.around(t, ref).Nodes()
			for i, n := range nodes {
				deepest = max(deepest, n.Column)
				if n.X != again[i].X || n.Y != again[i].Y || n.Link.Key != again[i].Link.Key {
					t.Fatalf("seed %d, %v: node %d moved between two looks", seed, ref, i)
				}
				if n.X < 0 || n.Y < 0 || n.X+graph.NodeWidth > g.Width || n.Y+graph.NodeHeight > g.Height || i > 0 && len(n.Left) == 0 {
					t.Fatalf("seed %d, %v: node %d is out of the picture, or adrift", seed, ref, i)
				}
				for _, other := range nodes[:i] {
					overlaps := max(n.X-other.X, other.X-n.X) < graph.NodeWidth && max(n.Y-other.Y, other.Y-n.Y) < graph.NodeHeight
					if overlaps || n.File != nil && other.File != nil && n.File.Ref == other.File.Ref {
						t.Fatalf("seed %d, %v: node %d overlaps or repeats another", seed, ref, i)
					}
				}
				if n.File == nil {
					checkIdentifier(t, n, ref.Account, had)
				}
			}
		}
	}
	if deepest != 4 {
		t.Errorf("no graph went beyond column %d", deepest)
	}
}

func checkIdentifier(t *testing.T, n *graph.Node, account string, had map[event.Ref][]string) {
	t.Helper()
	id, edges, holders := spelled(n.Link.Kind, n.Link.Value), slices.Concat(n.Left, n.Right), 0
	for _, other := range edges {
		if other.File.Ref.Account != account || !slices.Contains(had[other.File.Ref], id) {
			t.Fatalf("%v is joined to %s, which it never had", other.File.Ref, id)
		}
	}
	for ref, ids := range had {
		if ref.Account == account && slices.Contains(ids, id) {
			holders++
		}
	}
	if n.Link.More == 0 && len(edges)+n.More != holders {
		t.Fatalf("%s has %d edges and %d more, but %d reservations", id, len(edges), n.More, holders)
	}
}

func TestBusyAgentIsOneNodeWithItsChargebacks(t *testing.T) {
	start := time.Date(2026, 1, 1, 0, 0, 0, 0, time.UTC)
	events := []event.Event{&event.Payment{
		ReservationID: "A7", EventSource: "other", EventID: "cb", EventType: "chargeback", EventStatus: "success", Timestamp: start.AddDate(0, 1, 0),
	}}
	for i := range 600 {
		events = append(events, &event.Reservation{
			ConfirmationCode: fmt.Sprint("A", i), EventID: "e", Status: "CONFIRMED", Source: "agent", ListingID: "L",
			CheckInDate: "2026-01-20", CheckOutDate: "2026-01-22", CreatedAt: start.Add(time.Duration(i) * time.Minute),
			Guest: event.Guest{Email: "desk@agency.example"},
		})
	}
	state := screened(t, events)
	g := state.around(t, event.Ref{Account: "default", Reservation: "A300"})
	if len(g.Nodes()) != 3 || state.files != 1 || g.Columns[2][0].File.Ref.Reservation != "A7" {
		t.Fatalf("got %d nodes from %d files, want the reservation, its address and the chargeback", len(g.Nodes()), state.files)
	}
	if more := g.Columns[1][0].More; more < 540 || more > 660 {
		t.Errorf("got %d more, want about 598", more)
	}
}
