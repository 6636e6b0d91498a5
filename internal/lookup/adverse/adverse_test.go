package adverse

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"log/slog"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"latchkey/internal/infra/inputerror"
	"latchkey/internal/lookup"
	"latchkey/internal/lookup/provider/gdelt"
)

// memoryStore is a store in memory, which can run under a test's own clock.
type memoryStore struct{ sync.Map }

func (s *memoryStore) Add(_ context.Context, _, _ string, body Report) (lookup.Report[Report], error) {
	s.Store(body.Name, body)
	return lookup.Report[Report]{ID: body.Name, Body: body}, nil
}

func (s *memoryStore) Update(ctx context.Context, account, id string, body Report) error {
	_, err := s.Get(ctx, account, id)
	if stored, _ := json.Marshal(body); err == nil && len(stored) <= lookup.MaxSize {
		s.Store(id, body)
	}
	return err
}

func (s *memoryStore) Get(_ context.Context, _, id string) (lookup.Report[Report], error) {
	if body, ok := s.Load(id); ok {
		return lookup.Report[Report]{ID: id, Body: body.(Report)}, nil
	}
	return lookup.Report[Report]{}, inputerror.NotFound.New("gone")
}

// harness is a searcher whose news gives the answer to each call by its number.
type harness struct {
	*Searcher
	memoryStore
	t      *testing.T
	calls  int
	answer func(call int) ([]gdelt.Article, error)
}

func (h *harness) Search(context.Context, gdelt.Name, []string) ([]gdelt.Article, error) {
	h.calls++
	return h.answer(h.calls)
}

func withHarness(t *testing.T, test func(*harness)) {
	synctest.Test(t, func(t *testing.T) {
		h := &harness{t: t}
		h.Searcher = New(h, &h.memoryStore, time.Now, slog.New(slog.DiscardHandler))
		if _, err := h.Start(t.Context(), "inn", Subject{FirstName: "Ada", LastName: "King"}); err != nil {
			t.Fatal(err)
		}
		test(h)
	})
}

func (h *harness) runFor(span time.Duration) {
	ctx, cancel := context.WithTimeout(h.t.Context(), span)
	defer cancel()
	h.Run(ctx)
	time.Sleep(saveLimit)
}

func (h *harness) expect(name string, status Status, cause string) Report {
	h.t.Helper()
	r, err := h.Searcher.Get(h.t.Context(), "inn", name)
	if err != nil || r.Status != status || !strings.Contains(r.Error, cause) || (r.StopDate == nil) != (status == Pending) {
		h.t.Errorf("got %s %q, %v; want %s %q", r.Status, r.Error, err, status, cause)
	}
	return r
}

func busy(int) ([]gdelt.Article, error) {
	return nil, &inputerror.Error{Kind: inputerror.TooMany, Text: "GDELT: busy", Wait: 5 * time.Second}
}

func TestSearchWaitsOutTheProvidersPauses(t *testing.T) {
	withHarness(t, func(h *harness) {
		h.answer = func(call int) ([]gdelt.Article, error) {
			if call%2 == 1 {
				return busy(call)
			}
			return nil, nil
		}
		h.runFor(time.Minute)
		if r := h.expect("Ada King", Finished, ""); len(r.SearchedCategories) != 5 || r.StopDate.Sub(r.StartDate) != 25*time.Second {
			t.Errorf("got %+v", r)
		}
	})
}

func TestReportNeverStaysPending(t *testing.T) {
	withHarness(t, func(h *harness) { // Its instance has died.
		time.Sleep(deadline - time.Second)
		h.expect("Ada King", Pending, "")
		time.Sleep(time.Second)
		h.expect("Ada King", Failed, "not done in 15 minutes")
	})
	withHarness(t, func(h *harness) {
		h.answer = busy
		h.runFor(deadline)
		h.expect("Ada King", Failed, "GDELT: busy")
	})
	withHarness(t, func(h *harness) {
		h.answer = busy
		_, _ = h.Start(h.t.Context(), "inn", Subject{Name: "Next In Line"})
		h.runFor(time.Second)
		h.expect("Ada King", Failed, "the server stopped")
		h.expect("Next In Line", Failed, "the server stopped")
	})
}

func TestErasedNameIsSentNoMore(t *testing.T) {
	withHarness(t, func(h *harness) {
		h.answer = func(int) ([]gdelt.Article, error) { h.Clear(); return nil, nil }
		h.runFor(time.Minute)
		if _, back := h.Load("Ada King"); back || h.calls != 1 {
			t.Errorf("%d calls; the report is back: %v", h.calls, back)
		}
	})
}

func TestReportTooLargeToStoreKeepsWhatFits(t *testing.T) {
	withHarness(t, func(h *harness) {
		h.answer = func(call int) ([]gdelt.Article, error) {
			return []gdelt.Article{{URL: fmt.Sprint("https://news.test/", call, strings.Repeat("x", 20<<10))}}, nil
		}
		h.runFor(time.Minute)
		if r := h.expect("Ada King", Finished, ""); len(r.Findings) != 3 || !r.Truncated || len(r.RiskCategories) != 5 {
			t.Errorf("%d findings in %v", len(r.Findings), r.RiskCategories)
		}
	})
}

func TestOneAccountCannotFillTheQueue(t *testing.T) {
	withHarness(t, func(h *harness) {
		admitted := func(account string) (n int) {
			for ; ; n++ {
				_, err := h.Start(h.t.Context(), account, Subject{Name: "Ada King"})
				if refused, ok := errors.AsType[*inputerror.Error](err); ok && refused.Kind == inputerror.TooMany {
					return n
				}
			}
		}
		got := []int{admitted("inn"), admitted("lodge"), admitted("villa")}
		h.answer = func(int) ([]gdelt.Article, error) { return nil, nil }
		h.runFor(time.Minute)
		if got = append(got, admitted("inn")); fmt.Sprint(got) != "[9 10 0 10]" {
			t.Errorf("admitted %v", got)
		}
	})
}
