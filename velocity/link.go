package velocity

import (
	"context"

	"latchkey/event"
	"latchkey/velocity/internal/counter"
	"latchkey/velocity/internal/identifier"
)

// maxLinks bounds the identifiers that are shown of one reservation. The newest are taken.
const maxLinks = 24

func (r *Record) shownLinks() []identifier.ID {
	return r.history.Links[max(len(r.history.Links)-maxLinks, 0):]
}

// LinkKeys returns the keys of the links that [State.Links] would, and reads nothing.
func (r *Record) LinkKeys() (keys []string) {
	for _, id := range r.shownLinks() {
		keys = append(keys, string(id))
	}
	return keys
}

// Links returns, for each record, its identifiers with up to so many others under
// each. Its cost does not depend on how busy they are.
func (s *State) Links(ctx context.Context, others int, records ...*Record) ([][]Link, error) {
	links := make([][]Link, len(records))
	reads := counter.NewLinkReads(s.keys, s.store.counting(s.store.policy.Load()), others)
	for i, record := range records {
		values, err := record.spellings()
		if err != nil {
			return nil, err
		}
		ids := record.shownLinks()
		links[i] = make([]Link, len(ids))
		for n, id := range ids {
			links[i][n].Value = values[id]
			reads.Add(ctx, &links[i][n], record.history, id)
		}
	}
	if err := reads.Run(ctx); err != nil {
		return nil, err
	}
	return links, nil
}

// spellings returns the record's identifiers as its events last wrote them.
func (r *Record) spellings() (map[identifier.ID]string, error) {
	facts, err := r.openFacts()
	values := map[identifier.ID]string{}
	for _, fact := range facts {
		switch e := fact.Opened.(type) {
		case *event.Reservation:
			if fact.Booking == nil {
				continue
			}
			for i, id := range fact.Booking.Identifiers() {
				values[id] = [...]string{e.Guest.Email, e.Guest.Phone, e.Device.Fingerprint, e.Device.IPAddress}[i]
			}
		case *event.Payment:
			values[fact.Payment.Card], _ = CardOf(e)
		}
	}
	return values, err
}

// Under returns the ids of the reservations that have ever had an identifier,
// the last booked first: up to limit of them, or all if it is 0. It takes no
// notice of what the policy ignores.
func (s *State) Under(ctx context.Context, account string, kind Kind, value string, limit int) (ids []string, err error) {
	under := s.store.identify(kind, value)
	if under == "" {
		return nil, ErrNotIdentifier
	}
	return counter.Under(ctx, s.keys, account, under, limit)
}
