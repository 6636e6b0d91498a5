package counter

import "latchkey/velocity/internal/history"

// Erase adds a fact that erases its reservation, or comes after one that did.
// It returns the entry's index, and queries for the reservations that counted it.
//
// written is the reservation as an earlier attempt at the same fact wrote it to the sets.
// That attempt lost its race to the erasure, which knew nothing of those members. It may be nil.
func (sets *Sets) Erase(h *history.History, f *history.Fact, origin history.Origin, written *history.Snapshot, place int) (index int, affected []Query) {
	snap := history.NewSnapshot(h.ReservationID)
	switch {
	case !h.Erased:
		for _, e := range h.Entries {
			if e.Fact != nil {
				snap.Fold(e.Fact)
				sets.dropAttempt(h.Ref.Account, &snap, e.Fact)
			}
		}
	case written != nil:
		snap = *written
	default:
		snap.Fold(f) // An instance may have died in such an attempt.
	}
	sets.Forget(h, &snap, f)
	affected = sets.Affected(&Change{AccountID: h.Ref.Account, Was: &history.Snapshot{}, Now: &snap, Place: place})
	return h.Add(history.Entry{Fact: f.Scrubbed(), Origins: []history.Origin{origin}}), affected
}

// Forget drops a fact's attempt, and every member that a history can have had in any standing.
func (sets *Sets) Forget(h *history.History, snap *history.Snapshot, f *history.Fact) {
	sets.dropAttempt(h.Ref.Account, snap, f)
	for _, id := range snap.Links {
		set := sets.set(h.Ref.Account, id)
		for _, role := range []history.Role{history.RoleUnbooked, history.RoleInquiry, history.RoleUndatedInquiry, history.RoleBooking, history.RoleUndatedBooking, history.RoleChargeback, history.RoleCanceled} {
			for _, text := range membersOf(snap, id, history.Standing{Role: role, Listings: len(snap.Listings)}) {
				set.drop(text)
			}
		}
	}
}

// dropAttempt tries each customer's set, as what is ignored may have changed since.
func (sets *Sets) dropAttempt(account string, snap *history.Snapshot, f *history.Fact) {
	for _, id := range customersOf(snap, f) {
		if customer := customerPrefix + id; id != "" {
			sets.set(account, customer).drop(encodeMember(customer, history.RoleAttempt, 0, attemptMember(snap, f)))
			sets.set(account, customer).drop(string(history.RoleFirstSeen))
		}
	}
}
