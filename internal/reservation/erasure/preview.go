package erasure

import (
	"context"
	"hash/maphash"
	"slices"
	"time"

	"latchkey/event"
	"latchkey/internal/account/lists"
	"latchkey/internal/screening"
	"latchkey/velocity"
)

const maxLatest = 20

// Tally counts what an erasure changes.
type Tally struct {
	Reservations int `json:"reservations"`
	// BlockEntries stay, without their hints and notes. The rest go.
	BlockEntries int `json:"block_entries"`
	AllowEntries int `json:"allow_entries"`
	HeldNotices  int `json:"held_notices"`
	Reports      int `json:"reports"`
}

// IsZero reports whether there is nothing to erase.
func (t Tally) IsZero() bool { return t == Tally{} }

// Preview is what to know before erasing: an address may be an agent's, and a stay may lie ahead.
type Preview struct {
	Tally
	// StaysNotOver are not canceled, and check out today (UTC) or later.
	StaysNotOver int `json:"stays_not_over"`
	// GuestNames counts the different ones, as the lists tell names apart.
	GuestNames int `json:"guest_names"`
	// Latest are the last booked.
	Latest []Stay `json:"latest,omitempty"`
}

// Stay tells one reservation from the others.
type Stay struct {
	ID               string     `json:"id"`
	ConfirmationCode string     `json:"confirmation_code"`
	GuestName        string     `json:"guest_name"`
	Status           string     `json:"status"`
	CheckInDate      event.Date `json:"check_in_date"`
	CheckOutDate     event.Date `json:"check_out_date"`
}

// Preview says what erasing an address would take, and changes nothing.
func (o *Office) Preview(ctx context.Context, account, email string) (Preview, error) {
	p, err := o.find(ctx, account, email)
	if err != nil {
		return Preview{}, err
	}
	return o.survey(ctx, p)
}

// survey also narrows the person's ids to the reservations that are still there.
func (o *Office) survey(ctx context.Context, p *person) (Preview, error) {
	var v Preview
	var ids []string
	today := o.opts.Reservations.Now().UTC().Truncate(24 * time.Hour)
	names, seed := map[uint64]struct{}{}, maphash.MakeSeed()
	err := p.walk(ctx, func(record *velocity.Record, _ []event.Event) error {
		ids = append(ids, record.Ref.Reservation)
		r := record.Reservation
		if r == nil {
			return nil
		}
		if r.Status != event.StatusCanceled && !r.CheckOutDate.Day().Before(today) {
			v.StaysNotOver++
		}
		name := screening.GuestName(r.Guest)
		if spelling := lists.SpellName(name); spelling != "" {
			names[maphash.String(seed, spelling)] = struct{}{}
		}
		if len(v.Latest) < maxLatest {
			v.Latest = append(v.Latest, Stay{r.ID, r.ConfirmationCode, name, r.Status, r.CheckInDate, r.CheckOutDate})
		}
		return nil
	})
	if err != nil {
		return Preview{}, err
	}
	p.ids, v.Reservations, v.GuestNames, v.HeldNotices = ids, len(ids), len(names), len(p.held)
	v.Reports = len(o.opts.Reports.About(p.account, p.email))
	for _, entry := range slices.DeleteFunc(p.mentions.Entries(), func(e lists.Entry) bool { return e.Erased }) {
		if entry.List == lists.Block {
			v.BlockEntries++
		} else {
			v.AllowEntries++
		}
	}
	return v, nil
}
