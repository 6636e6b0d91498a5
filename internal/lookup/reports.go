package lookup

import (
	"context"
	"crypto/rand"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"time"

	"latchkey/internal/infra/inputerror"
)

// Report is one lookup report, with what has been found so far.
type Report[T any] struct {
	// ID is 64 hexadecimal digits.
	ID        string    `json:"id"`
	Kind      string    `json:"kind"`
	CreatedAt time.Time `json:"created_at"`
	ExpiresAt time.Time `json:"expires_at"`
	Body      T         `json:"body"`
}

func reportOf[T any](r row, body T) Report[T] {
	return Report[T]{r.ID, r.Kind, r.CreatedAt, r.ExpiresAt, body}
}

// Reports are a store's reports of one kind. T is stored as JSON, and an export shows it so.
type Reports[T any] struct {
	store *Store
	kind  string
}

// Of returns a store's reports of one kind, such as "background_check".
func Of[T any](store *Store, kind string) Reports[T] { return Reports[T]{store, kind} }

// Add stores a new report. email, which may be empty, is the address by which an
// export or an erasure finds it. Past [MaxReports] or [MaxSize] it is refused.
func (rs Reports[T]) Add(ctx context.Context, account, email string, body T) (Report[T], error) {
	s, id := rs.store, make([]byte, 32)
	_, _ = rand.Read(id) // It never fails.
	now := s.now().UTC().Truncate(time.Millisecond)
	r := row{Account: account, ID: hex.EncodeToString(id), Kind: rs.kind, CreatedAt: now, ExpiresAt: now.Add(Retention)}
	if address := canonical(email); address != "" {
		r.Email = s.key.Seal(address)
	}
	if s.rows.Count(account) >= MaxReports {
		if err := s.deleteExpired(ctx); err != nil {
			return Report[T]{}, err
		}
	}
	// Without a lock, requests that race may pass the limit by a few.
	if s.rows.Count(account) >= MaxReports {
		return Report[T]{}, inputerror.TooMany.New("the account has reached the limit of %d reports in %d days", MaxReports, Retention/(24*time.Hour))
	}
	return reportOf(r, body), rs.put(ctx, r, body)
}

// Update replaces a report's body. One that has expired or been erased stays
// gone, and the error is an [inputerror.NotFound].
func (rs Reports[T]) Update(ctx context.Context, account, id string, body T) error {
	return rs.store.settings.Change(ctx, account, func(ctx context.Context) error {
		r, err := rs.row(account, id)
		if err != nil {
			return err
		}
		return rs.put(ctx, r, body)
	})
}

// Get returns a report, even one that another instance has only just added, or
// an [inputerror.NotFound]. Another instance's update may take a moment to show.
func (rs Reports[T]) Get(ctx context.Context, account, id string) (Report[T], error) {
	r, err := rs.row(account, id)
	if err != nil {
		if err = rs.store.settings.Refresh(ctx); err == nil {
			r, err = rs.row(account, id)
		}
	}
	if err != nil {
		return Report[T]{}, err
	}
	var body T
	if err := json.Unmarshal([]byte(rs.store.key.Open(r.Body)), &body); err != nil {
		return Report[T]{}, fmt.Errorf("reading a stored report: %w", err)
	}
	return reportOf(r, body), nil
}

func (rs Reports[T]) row(account, id string) (row, error) {
	if r, ok := rs.store.rows.Get(account, id); ok && r.Kind == rs.kind && rs.store.now().Before(r.ExpiresAt) {
		return r, nil
	}
	return row{}, inputerror.NotFound.New("there is no such report; one is kept for %d days", Retention/(24*time.Hour))
}

func (rs Reports[T]) put(ctx context.Context, r row, body T) error {
	raw, err := json.Marshal(body)
	if err != nil {
		return fmt.Errorf("encoding a report: %w", err)
	} else if len(raw) > MaxSize {
		return inputerror.TooLarge.New("the report is over the limit of %d KiB", MaxSize>>10)
	}
	r.Body = rs.store.key.Seal(string(raw))
	return rs.store.rows.Put(ctx, r.Account, r.ID, r)
}
