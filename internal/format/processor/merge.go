package processor

import (
	"cmp"
	"encoding/json"
	"maps"
	"reflect"
	"slices"
	"strings"

	"latchkey/event"
)

// The attributes that the processors' own fields are kept as.
const (
	attrOutcomeType = "outcome_type"
	attrRiskScore   = "risk_score"
	attrDueBy       = "due_by"
	attrOtherCodes  = "other_codes"
	attrRefundOf    = "refund_of"
	attrReleased    = "released_amount"
)

// Merge returns what two reports of one event say together, or nil if the new
// report adds nothing. It has the codes of both, and the later due_by. Any other
// field comes from the fuller report that has it, whichever came first. It keeps
// the known report's time.
func Merge(known, report *event.Payment) *event.Payment {
	first, second := known, report
	// Adyen does not sign its details, so a second copy may only fill gaps.
	if known.EventSource == event.SourceStripe && compareDetail(report, known) > 0 {
		first, second = report, known
	}
	merged := *second
	merged.Attributes = maps.Clone(second.Attributes)
	// A payment's JSON leaves out what is empty, so reading it over another fills only the rest.
	fields, err := json.Marshal(first)
	if err != nil || json.Unmarshal(fields, &merged) != nil {
		return nil // Neither fails for a normalized event.
	}
	merged.Timestamp = known.Timestamp
	setOtherCodes(&merged, slices.Concat(codesOf(known), codesOf(report))...)
	if due := max(attributeText(known, attrDueBy), attributeText(report, attrDueBy)); due != "" {
		merged.Attributes[attrDueBy] = event.Attr(due)
	}
	if reflect.DeepEqual(&merged, known) {
		return nil
	}
	return &merged
}

// compareDetail puts a charge's report, which has the outcome, above its intent's.
// The card comes last, so that of two that differ the same one always holds.
func compareDetail(a, b *event.Payment) int {
	outcome := func(p *event.Payment) int { return min(len(attributeText(p, attrOutcomeType)+p.NetworkStatusCode), 1) }
	return cmp.Or(cmp.Compare(outcome(a), outcome(b)), cmp.Compare(a.CardFingerprint, b.CardFingerprint), cmp.Compare(a.CardLast4, b.CardLast4))
}

func attributeText(p *event.Payment, name string) string {
	value, _ := p.Attributes[name].Value().(string)
	return value
}

func codesOf(p *event.Payment) []string {
	return append(strings.Fields(attributeText(p, attrOtherCodes)), p.ProcessorStatusCode)
}

// isVague reports whether a code says only that a payment was declined.
func isVague(code string) bool {
	return code == "" || code == "generic_decline" || code == "card_declined"
}

// setOtherCodes keeps those of some codes that add to the payment's own.
func setOtherCodes(p *event.Payment, codes ...string) {
	codes = slices.DeleteFunc(codes, func(code string) bool {
		return isVague(code) || strings.EqualFold(code, p.ProcessorStatusCode) || len(strings.Fields(code)) != 1
	})
	slices.Sort(codes)
	if delete(p.Attributes, attrOtherCodes); len(codes) > 0 {
		setAttribute(p, attrOtherCodes, strings.Join(slices.Compact(codes), " "))
	}
}

// setAttribute leaves out an empty text.
func setAttribute[T string | float64](p *event.Payment, name string, value T) {
	if any(value) == "" {
		return
	}
	if p.Attributes == nil {
		p.Attributes = event.Attributes{}
	}
	p.Attributes[name] = event.Attr(value)
}
