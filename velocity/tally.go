package velocity

import "slices"

// Tally counts the payment events of one kind.
type Tally struct {
	PaymentKind
	Count int
}

// tallyPayment counts a payment event, in place of any earlier version of it.
func (h *history) tallyPayment(f *fact) {
	replaced, latest := h.seen.payments.put(f)
	if !latest {
		return
	}
	p := f.Payment
	h.Payments, h.OtherCodes = slices.Clone(h.Payments), slices.Clone(h.OtherCodes)
	h.count(p, 1)
	if p.Card != "" {
		h.seen.cards.add(p.Card)
	}
	if replaced != nil {
		h.count(replaced.Payment, -1)
		if card := replaced.Payment.Card; card != "" && card != p.Card {
			h.recountCards()
		}
	}
	h.Cards = h.seen.cards.size()

	if p.RefundOf != nil && (replaced == nil || replaced.Payment.RefundOf == nil) {
		h.seen.refunds = append(h.seen.refunds, f.subject())
	}
	if h.seen.refunds != nil {
		h.Releases = countReleases(h.seen.refunds, h.seen.payments.index())
	}
}

func (h *history) count(p *paymentFact, n int) {
	h.Payments = addTally(h.Payments, p.Kind, n)
	for _, code := range p.OtherCodes {
		h.OtherCodes = addTally(h.OtherCodes, PaymentKind{Code: code}, n)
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

func (h *history) recountCards() {
	h.seen.cards = set[identifier]{}
	for _, f := range h.seen.payments.index() {
		if f.Payment.Card != "" {
			h.seen.cards.add(f.Payment.Card)
		}
	}
}
