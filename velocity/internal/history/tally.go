package history

import (
	"slices"

	"latchkey/velocity/internal/identifier"
	"latchkey/velocity/internal/smallset"
)

// Tally counts the payment events of one kind.
type Tally struct {
	PaymentKind
	Count int
}

// tallyPayment counts a payment event, in place of any earlier version of it.
func (snap *Snapshot) tallyPayment(f *Fact) {
	replaced, latest := snap.seen.payments.put(f)
	if !latest {
		return
	}
	p := f.Payment
	snap.Payments, snap.OtherCodes = slices.Clone(snap.Payments), slices.Clone(snap.OtherCodes)
	snap.count(p, 1)
	if p.Card != "" {
		snap.seen.cards.Add(p.Card)
	}
	if replaced != nil {
		snap.count(replaced.Payment, -1)
		if card := replaced.Payment.Card; card != "" && card != p.Card {
			snap.recountCards()
		}
	}
	snap.Cards = snap.seen.cards.Size()

	if p.RefundOf != nil && (replaced == nil || replaced.Payment.RefundOf == nil) {
		snap.seen.refunds = append(snap.seen.refunds, f.Subject())
	}
	if snap.seen.refunds != nil {
		snap.Releases = countReleases(snap.seen.refunds, snap.seen.payments.index())
	}
}

func (snap *Snapshot) count(p *paymentFact, n int) {
	snap.Payments = addTally(snap.Payments, p.Kind, n)
	for _, code := range p.OtherCodes {
		snap.OtherCodes = addTally(snap.OtherCodes, PaymentKind{Code: code}, n)
	}
}

func addTally(tallies []Tally, kind PaymentKind, n int) []Tally {
	i := slices.IndexFunc(tallies, func(t Tally) bool { return t.PaymentKind == kind })
	if i < 0 {
		return append(tallies, Tally{kind, n})
	}
	tallies[i].Count += n
	if tallies[i].Count == 0 {
		return slices.Delete(tallies, i, i+1)
	}
	return tallies
}

func (snap *Snapshot) recountCards() {
	snap.seen.cards = smallset.Set[identifier.ID]{}
	for _, f := range snap.seen.payments.index() {
		if f.Payment.Card != "" {
			snap.seen.cards.Add(f.Payment.Card)
		}
	}
}
