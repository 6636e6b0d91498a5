package velocity

import (
	"context"
	"time"

	"latchkey/event"
	"latchkey/velocity/internal/index"
)

func indexesOf(s *State, account string) index.Reader {
	return index.Reader{Space: s.keys, Account: account}
}

// Search returns a page of the reservations that have been decided, and how
// many there are on all pages.
func (s *State) Search(ctx context.Context, account string, q Search) (records []*Record, total int, err error) {
	return s.readPage(ctx, account, func() (index.Page, error) { return indexesOf(s, account).Search(ctx, &q) })
}

// Waiting returns a page of the reservations that wait for a verdict, and how many there are on all pages.
func (s *State) Waiting(ctx context.Context, account string, q Waiting) (records []*Record, total int, err error) {
	return s.readPage(ctx, account, func() (index.Page, error) { return indexesOf(s, account).Waiting(ctx, &q) })
}

// readPage returns the records on a page of an index. If a posting there is out
// of date, it corrects the indexes and reads the page again.
func (s *State) readPage(ctx context.Context, account string, read func() (index.Page, error)) ([]*Record, int, error) {
	for {
		page, err := read()
		if err != nil {
			return nil, 0, err
		}
		refs := make([]event.Ref, len(page.Postings))
		for i, posting := range page.Postings {
			refs[i] = event.Ref{Account: account, Reservation: index.ReservationOf(posting)}
		}
		records, err := s.Read(ctx, refs...)
		if err != nil {
			return nil, 0, err
		}
		corrections := index.NewWriter(s.keys)
		for i, posting := range page.Postings {
			if h := records[i].history; h.Posting() != posting {
				corrections.Drop(account, posting)
				corrections.Replace(h, 0)
			}
		}
		if corrections.IsEmpty() {
			return records, page.Total, nil
		}
		if err := corrections.Write(ctx); err != nil {
			return nil, 0, err
		}
	}
}

// Labels returns those that an account's reservations have had, in order.
func (s *State) Labels(ctx context.Context, account string) ([]Label, error) {
	return indexesOf(s, account).Labels(ctx)
}

// Count answers each query, in one round trip.
func (s *State) Count(ctx context.Context, account string, queries ...CountQuery) ([]int, error) {
	return indexesOf(s, account).Count(ctx, queries)
}

// Span returns when an account's first and last reservations were booked, or zero times.
func (s *State) Span(ctx context.Context, account string) (first, last time.Time, err error) {
	return indexesOf(s, account).Span(ctx)
}
