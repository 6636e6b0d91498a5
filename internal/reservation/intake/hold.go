package intake

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"slices"
	"time"

	"latchkey/event"
	"latchkey/internal/format/processor"
	"latchkey/internal/infra/inputerror"
)

// A processor's account may take payments for other things than bookings, which
// never find a reservation. They wait only for as long as a processor retries,
// and may not use the room that disputes need.
const (
	disputeWait, otherWait = 400 * 24 * time.Hour, 3 * 24 * time.Hour
	disputeRoom, otherRoom = 20_000, 10_000
)

// Held is a notice that waits for its reservation.
type Held struct {
	ID string `json:"id"`
	processor.Notice
	ReceivedAt time.Time `json:"received_at"`
	ExpiresAt  time.Time `json:"expires_at"`
}

// Held returns an account's notices that wait, oldest first.
func (in *Intake) Held(account string) []Held {
	held := in.held.Of(account)
	slices.SortStableFunc(held, func(a, b Held) int { return a.ReceivedAt.Compare(b.ReceivedAt) })
	return held
}

// Drop forgets notices that wait, without placing them.
func (in *Intake) Drop(ctx context.Context, account string, held []Held) error {
	ids := make([]string, len(held))
	for i, h := range held {
		ids[i] = h.ID
	}
	return in.held.Write(ctx, account, ids, nil)
}

func (in *Intake) hold(ctx context.Context, n processor.Notice) error {
	raw, err := json.Marshal(n)
	if err != nil {
		return err
	}
	sum, account, now := sha256.Sum256(raw), n.Payment.AccountID, in.now().UTC().Truncate(time.Microsecond)
	wait, room, full := otherWait, otherRoom, inputerror.Invalid
	if n.Payment.EventType == event.TypeDispute || n.Payment.EventType == event.TypeChargeback {
		wait, room, full = disputeWait, disputeRoom, inputerror.TooMany
	}
	h := Held{ID: hex.EncodeToString(sum[:12]), Notice: n, ReceivedAt: now, ExpiresAt: now.Add(wait)}
	if _, ok := in.held.Get(account, h.ID); ok {
		return nil
	} else if len(raw) > event.MaxSize {
		return inputerror.TooLarge.New("it is over the limit of 256 KiB for an event")
	} else if in.held.Count(account) >= room {
		return full.New("the account has reached the limit of %d notices without a reservation", room)
	}
	return in.held.Put(ctx, account, h.ID, h)
}

// heldWith returns the notices that wait and share one of a processor's ids, oldest first.
func (in *Intake) heldWith(account, source string, ids []string) []Held {
	held := in.held.Where(func(h Held) bool {
		return h.Payment.AccountID == account && h.Payment.EventSource == source &&
			slices.ContainsFunc(h.Related, func(related string) bool { return slices.Contains(ids, related) })
	})
	slices.SortFunc(held, func(a, b Held) int {
		return cmp.Or(a.Payment.Timestamp.Compare(b.Payment.Timestamp), cmp.Compare(a.ID, b.ID))
	})
	return held
}

// release places what was waiting for a notice that has just been placed, and
// then what was waiting for those: an intent leads to its charges, and a charge to its disputes.
func (in *Intake) release(ctx context.Context, placed processor.Notice, id string) error {
	settled := map[string]bool{}
	for ids := placed.Related; len(ids) > 0; {
		waiting := in.heldWith(placed.Payment.AccountID, placed.Payment.EventSource, ids)
		ids = nil
		for _, h := range waiting {
			if settled[h.ID] {
				continue
			}
			if err := in.settle(ctx, h, id); err != nil {
				return err
			}
			settled[h.ID], ids = true, append(ids, h.Related...)
		}
	}
	return nil
}

// settle places a held notice and then forgets it. Placing it twice is a repeat,
// so any instance may do so at any time.
func (in *Intake) settle(ctx context.Context, h Held, id string) error {
	err := in.place(ctx, h.Notice, id)
	if _, refused := errors.AsType[*inputerror.Error](err); refused {
		in.warnDropped(h.Payment.AccountID, h.Notice, err)
	} else if err != nil {
		return err
	}
	return in.held.Delete(ctx, h.Payment.AccountID, h.ID)
}

// Sweep looks for held notices' reservations until ctx ends, since a booking or
// a charge may come by any way. The longer one has waited, the less often.
func (in *Intake) Sweep(ctx context.Context) {
	ticker := time.NewTicker(500 * time.Millisecond)
	defer ticker.Stop()
	var tidied time.Time
	for due := map[string]time.Time{}; ; {
		select {
		case <-ctx.Done():
			return
		case <-ticker.C:
		}
		next, now := map[string]time.Time{}, in.now()
		var away error // Once Kafka or Redis fails, the rest wait for the next turn.
		for _, h := range in.held.Where(func(Held) bool { return true }) {
			if next[h.ID] = due[h.ID]; away != nil || now.Before(due[h.ID]) {
				continue
			}
			if away = in.look(ctx, h); away == nil {
				next[h.ID] = now.Add(min(now.Sub(h.ReceivedAt)/20, 5*time.Minute))
			}
		}
		due = next
		if away == nil && now.Sub(tidied) >= time.Hour && in.forgetOldSessions(ctx) == nil {
			tidied = now
		}
	}
}

var errNeverFound = errors.New("no reservation was found for it in the time that it may wait; put reservation_id in the payment's metadata")

// look places a held notice if its reservation is known by now, or ends its wait if that is over.
func (in *Intake) look(ctx context.Context, h Held) error {
	ctx, cancel := context.WithTimeout(ctx, 30*time.Second)
	defer cancel()
	if _, waits := in.held.Get(h.Payment.AccountID, h.ID); !waits {
		return nil // It was released with another.
	}
	id, err := in.find(ctx, &h.Notice)
	if err != nil || id == "" && in.now().Before(h.ExpiresAt) {
		return err
	}
	if id == "" && h.Opens {
		// Its card still counts, and its disputes can find it.
		id = cmp.Or(h.Reference, cmp.Or(in.sessionOf(&h.Notice).References...))
	}
	if id == "" {
		in.warnDropped(h.Payment.AccountID, h.Notice, errNeverFound)
		return in.held.Delete(ctx, h.Payment.AccountID, h.ID)
	} else if err := in.settle(ctx, h, id); err != nil {
		return err
	}
	return in.release(ctx, h.Notice, id)
}
