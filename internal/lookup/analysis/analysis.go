// Package analysis scores a transaction that has no reservation yet, from its
// contact details and the account's counters and lists. It writes nothing.
package analysis

import (
	"cmp"
	"context"
	"crypto/hmac"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"math"
	"slices"
	"time"

	"latchkey/event"
	"latchkey/internal/infra/secret"
	"latchkey/internal/screening"
	"latchkey/internal/screening/config"
	"latchkey/internal/signals/mx"
	"latchkey/velocity"
)

// The highest scores that pass, and that ask for review.
const passUpTo, reviewUpTo = 30, 70

// Analyzer is safe for concurrent use.
type Analyzer struct {
	Config   func() *config.Config
	Screener *screening.Screener
	// Lists is as in [screening.Options].
	Lists func(account, phoneRegion string) func(event.Event) []velocity.Hit
	// Mail is nil unless the operator has turned the check on.
	Mail *mx.Checker
	Key  secret.Key
	Now  func() time.Time
}

// Result is a transaction's score, with what it rests on and what it could not.
type Result struct {
	Score    int    `json:"score"`
	Status   string `json:"status"`
	CacheKey string `json:"cacheKey"`
	// Reasons are the heaviest first.
	Reasons   []Reason    `json:"reasons"`
	Unchecked []Unchecked `json:"unchecked"`
}

// Reason is one signal that was found. Its text holds no personal data.
type Reason struct {
	Code   string  `json:"code"`
	Text   string  `json:"text"`
	Weight float64 `json:"weight"`
}

// Unchecked is something that the score says nothing about.
type Unchecked struct {
	Check  string `json:"check"`
	Reason string `json:"reason"`
}

func (r *Result) note(holds bool, code string, weight float64, text string) {
	if holds {
		r.Reasons = append(r.Reasons, Reason{code, text, weight})
	}
}

func (r *Result) skip(holds bool, check, reason string) bool {
	if holds {
		r.Unchecked = append(r.Unchecked, Unchecked{check, reason})
	}
	return holds
}

// Analyze fails if the counters cannot be read, as a score without them would mislead.
func (a *Analyzer) Analyze(ctx context.Context, account string, t Transaction) (*Result, error) {
	cfg := a.Config()
	r := &Result{CacheKey: a.cacheKey(account, cfg, t), Reasons: []Reason{}, Unchecked: []Unchecked{}}
	if err := a.weighHistory(ctx, r, account, t); err != nil {
		return nil, err
	}
	a.weighEmail(ctx, r, cfg, t)
	weighPhone(r, t)
	weighIP(r, cfg, t)
	r.skip(t.billingCountry == "", "billing_country", t.noBillingCountry)
	r.skip(t.hasZip, "billing_zip", "only the card's issuer can verify billingZip")
	r.skip(t.hasTokens, "session", "sessionToken and productToken are another vendor's; send deviceFingerprint")
	allowed := a.weighLists(r, cfg, account, t)

	slices.SortStableFunc(r.Reasons, func(a, b Reason) int { return cmp.Compare(b.Weight, a.Weight) })
	if allowed {
		r.Reasons = slices.Insert(r.Reasons, 0, Reason{Code: "allow_list", Text: "on the allow list, which overrides the other reasons"})
	} else {
		r.Score = scoreOf(r.Reasons)
	}
	r.Status = statusOf(r.Score)
	return r, nil
}

// scoreOf takes each weight for the chance that its signal alone is right, as the booking rules do.
func scoreOf(reasons []Reason) int {
	honest := 1.0
	for _, reason := range reasons {
		honest *= 1 - reason.Weight
	}
	return int(math.Round(100 * (1 - honest)))
}

func statusOf(score int) string {
	switch {
	case score <= passUpTo:
		return "pass"
	case score <= reviewUpTo:
		return "review"
	}
	return "decline"
}

// cacheKey is keyed, so that it can be stored or logged without naming anyone.
func (a *Analyzer) cacheKey(account string, cfg *config.Config, t Transaction) string {
	mac := hmac.New(sha256.New, a.Key)
	fmt.Fprintf(mac, "%q", []string{account, cfg.Version, t.email, t.phone, t.ip.String(), t.device, t.card, t.billingCountry})
	return hex.EncodeToString(mac.Sum(nil)[:16])
}
