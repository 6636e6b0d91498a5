// Package lookup stores lookup reports: the results of the searches that an
// account has asked for about a person. A report is encrypted, expires, and can
// be read by every instance.
package lookup

import (
	"context"
	"encoding/json"
	"log/slog"
	"slices"
	"time"

	"latchkey/internal/account/lists"
	"latchkey/internal/infra/secret"
	"latchkey/internal/infra/settings"
	"latchkey/velocity"
)

// Every instance holds every report in memory, hence the limits.
const (
	// Retention is how long a report can be read.
	Retention = 30 * 24 * time.Hour
	// MaxReports is how many an account may have, of all kinds together.
	MaxReports = 10_000
	// MaxSize bounds a report's body, as JSON.
	MaxSize = 64 << 10

	sweepInterval = time.Hour
)

// row is a report as it is stored. The table's version covers it, and a body's
// format changes only by added fields, or under a new kind.
type row struct {
	Account   string    `json:"account"`
	ID        string    `json:"id"`
	Kind      string    `json:"kind"`
	CreatedAt time.Time `json:"created_at"`
	ExpiresAt time.Time `json:"expires_at"`
	// Email and Body are sealed. The address is in the canonical form of the release that stored it.
	Email []byte `json:"email,omitempty"`
	Body  []byte `json:"body"`
}

// Store holds the reports of every kind. It is safe for concurrent use.
type Store struct {
	settings *settings.Store
	rows     *settings.Table[row]
	key      secret.Key
	now      func() time.Time
}

// NewStore adds its table to the settings.
func NewStore(store *settings.Store, key secret.Key, now func() time.Time) *Store {
	return &Store{store, settings.NewTable[row](store, "inquiry", nil), key.For("inquiries"), now}
}

func canonical(email string) string {
	return velocity.Canonical(velocity.Kind(lists.Email), email, "")
}

// About returns an account's reports that have an e-mail address, oldest first.
// It includes those that have expired and are yet to be swept.
func (s *Store) About(account, email string) []Report[json.RawMessage] {
	found, address := []Report[json.RawMessage]{}, canonical(email)
	for _, r := range s.rows.Of(account) {
		if address != "" && canonical(s.key.Open(r.Email)) == address {
			found = append(found, reportOf(r, json.RawMessage(s.key.Open(r.Body))))
		}
	}
	slices.SortStableFunc(found, func(a, b Report[json.RawMessage]) int { return a.CreatedAt.Compare(b.CreatedAt) })
	return found
}

// Forget deletes an account's reports that have an e-mail address.
func (s *Store) Forget(ctx context.Context, account, email string) error {
	if len(s.About(account, email)) == 0 {
		return nil
	}
	// The lock keeps an update from putting one back.
	return s.settings.Change(ctx, account, func(ctx context.Context) error {
		var ids []string
		for _, r := range s.About(account, email) {
			ids = append(ids, r.ID)
		}
		return s.rows.Write(ctx, account, ids, nil)
	})
}

// Sweep deletes expired reports, at once and then every hour, until ctx ends.
func (s *Store) Sweep(ctx context.Context, logger *slog.Logger) {
	for {
		if err := s.deleteExpired(ctx); err != nil && ctx.Err() == nil {
			logger.Warn("expired reports could not be deleted yet", "reason", err)
		}
		select {
		case <-ctx.Done():
			return
		case <-time.After(sweepInterval):
		}
	}
}

func (s *Store) deleteExpired(ctx context.Context) error {
	ids, now := map[string][]string{}, s.now()
	for _, r := range s.rows.Where(func(r row) bool { return !now.Before(r.ExpiresAt) }) {
		ids[r.Account] = append(ids[r.Account], r.ID)
	}
	for account, expired := range ids {
		if err := s.rows.Write(ctx, account, expired, nil); err != nil {
			return err
		}
	}
	return nil
}
