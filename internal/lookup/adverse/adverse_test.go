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

// shelf is a store in memory, which can run under a test's own clock.
type shelf struct{ sync.Map }

func (s *shelf) Add(_ context.Context, _, _ string, body Report) (lookup.Report[Report], error) {
	s.Store(body.Name, body)
	return lookup.Report[Report]{ID: body.Name, Body: body}, nil
}

func (s *shelf) Update(ctx context.Context, account, id string, body Report) error {
	_, err := s.Get(ctx, account, id)
	if stored, _ := json.Marshal(body); err == nil && len(stored) <= lookup.MaxSize {
		s.Store(id, body)
	}
	return err
}

func (s *shelf) Get(_ context.Context, _, id string) (lookup.Report[Report], error) {
	if body, ok := s.Load(id); ok {
		return lookup.Report[Report]{ID: id, Body: body.(Report)}, nil
	}
	return lookup.Report[Report]{}, inputerror.NotFound.New("gone")
}

// desk is a searcher whose news gives the answer to each call by its number.
type desk struct {
	*Searcher
	shelf
	t      *testing.T
	calls  int
	answer func(call int) ([]gdelt.Article, error)
}

func (d *desk) Search(context.Context, gdelt.Name, []string) ([]gdelt.Article, error) {
	d.calls++
	return d.answer(d.calls)
}

func withDesk(t *testing.T, test func(*desk)) {
	synctest.Test(t, func(t *testing.T) {
		d := &desk{t: t}
		d.Searcher = New(d, &d.shelf, time.Now, slog.New(slog.DiscardHandler))
		if _, err := d.Start(t.Context(), "inn", Subject{FirstName: "Ada", LastName: "King"}); err != nil {
			t.Fatal(err)
		}
		test(d)
	})
}

func (d *desk) runFor(span time.Duration) {
	ctx, cancel := context.WithTimeout(d.t.Context(), span)
	defer cancel()
	d.Run(ctx)
	time.Sleep(saveLimit)
}

func (d *desk) expect(name string, status Status, cause string) Report {
	d.t.Helper()
	r, err := d.Searcher.Get(d.t.Context(), "inn", name)
	if err != nil || r.Status != status || !strings.Contains(r.Error, cause) || (r.StopDate == nil) != (status == Pending) {
		d.t.Errorf("got %s %q, %v; want %s %q", r.Status, r.Error, err, status, cause)
	}
	return r
}

func busy(int) ([]gdelt.Article, error) {
	return nil, &inputerror.Error{Kind: inputerror.TooMany, Text: "GDELT: busy", Wait: 5 * time.Second}
}

func TestSearchWaitsOutTheProvidersPauses(t *testing.T) {
	withDesk(t, func(d *desk) {
		d.answer = func(call int) ([]gdelt.Article, error) {
			if call%2 == 1 {
				return busy(call)
			}
			return nil, nil
		}
		d.runFor(time.Minute)
		if r := d.expect("Ada King", Finished, ""); len(r.SearchedCategories) != 5 || r.StopDate.Sub(r.StartDate) != 25*time.Second {
			t.Errorf("got %+v", r)
		}
	})
}

func TestReportNeverStaysPending(t *testing.T) {
	withDesk(t, func(d *desk) { // Its instance has died.
		time.Sleep(deadline - time.Second)
		d.expect("Ada King", Pending, "")
		time.Sleep(time.Second)
		d.expect("Ada King", Failed, "not done in 15 minutes")
	})
	withDesk(t, func(d *desk) {
		d.answer = busy
		d.runFor(deadline)
		d.expect("Ada King", Failed, "GDELT: busy")
	})
	withDesk(t, func(d *desk) {
		d.answer = busy
		_, _ = d.Start(d.t.Context(), "inn", Subject{Name: "Next In Line"})
		d.runFor(time.Second)
		d.expect("Ada King", Failed, "the server stopped")
		d.expect("Next In Line", Failed, "the server stopped")
	})
}

func TestErasedNameIsSentNoMore(t *testing.T) {
	withDesk(t, func(d *desk) {
		d.answer = func(int) ([]gdelt.Article, error) { d.Clear(); return nil, nil }
		d.runFor(time.Minute)
		if _, back := d.Load("Ada King"); back || d.calls != 1 {
			t.Errorf("%d calls; the report is back: %v", d.calls, back)
		}
	})
}

func TestReportTooLargeToStoreKeepsWhatFits(t *testing.T) {
	withDesk(t, func(d *desk) {
		d.answer = func(call int) ([]gdelt.Article, error) {
			return []gdelt.Article{{URL: fmt.Sprint("https://news.test/", call, strings.Repeat("x", 20<<10))}}, nil
		}
		d.runFor(time.Minute)
		if r := d.expect("Ada King", Finished, ""); len(r.Findings) != 3 || !r.Truncated || len(r.RiskCategories) != 5 {
			t.Errorf("%d findings in %v", len(r.Findings), r.RiskCategories)
		}
	})
}

func TestOneAccountCannotFillTheQueue(t *testing.T) {
	withDesk(t, func(d *desk) {
		admitted := func(account string) (n int) {
			for ; ; n++ {
				_, err := d.Start(d.t.Context(), account, Subject{Name: "Ada King"})
				if refused, ok := errors.AsType[*inputerror.Error](err); ok && refused.Kind == inputerror.TooMany {
					return n
				}
			}
		}
		got := []int{admitted("inn"), admitted("lodge"), admitted("villa")}
		d.answer = func(int) ([]gdelt.Article, error) { return nil, nil }
		d.runFor(time.Minute)
		if got = append(got, admitted("inn")); fmt.Sprint(got) != "[9 10 0 10]" {
			t.Errorf("admitted %v", got)
		}
	})
}
