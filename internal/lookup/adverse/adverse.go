// Package adverse searches the news for a person's name near words about crime.
// The provider's rate limit makes a search take half a minute, so it runs in the
// background and stores a lookup report that any instance can read.
package adverse

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"strings"
	"sync"
	"time"

	"latchkey/internal/infra/inputerror"
	"latchkey/internal/lookup"
	"latchkey/internal/lookup/provider/gdelt"
)

// Kind tells this package's lookup reports from the others.
const Kind = "adverse_media"

const (
	// deadline is when every reader takes a pending report for failed. Its search
	// gives up earlier, so this is seen only if the instance died, and never undone.
	deadline    = 15 * time.Minute
	searchLimit = deadline - time.Minute
	// The longest queue can be searched within the limit, and no account can fill it.
	maxQueued, maxQueuedByOne = 20, 10
	saveLimit                 = 3 * time.Second
)

var (
	errOff     = inputerror.NotSetUp.New("adverse media needs GDELT, which is off; start Latchkey with --providers %s", gdelt.ID)
	errStopped = errors.New("the server stopped before the search was done; ask again")
	errLate    = fmt.Errorf("the search was not done in %.0f minutes; ask again", deadline.Minutes())
)

// News finds articles with a name and any of some keywords. After a
// [inputerror.TooMany] it is asked again; any other error fails the report.
type News interface {
	Search(ctx context.Context, name gdelt.Name, keywords []string) ([]gdelt.Article, error)
}

// Store is [lookup.Reports].
type Store interface {
	Add(ctx context.Context, account, email string, body Report) (lookup.Report[Report], error)
	Update(ctx context.Context, account, id string, body Report) error
	Get(ctx context.Context, account, id string) (lookup.Report[Report], error)
}

// Subject is a person or a company.
type Subject struct {
	Name      string `json:"name"`
	FirstName string `json:"first_name"`
	LastName  string `json:"last_name"`
	// Email only ties the report to an export or an erasure. It is sent nowhere.
	Email string `json:"email"`
}

type job struct {
	account, id string
	name        gdelt.Name
	report      Report
}

// Searcher starts reports and reads them. It is safe for concurrent use.
type Searcher struct {
	news   News
	store  Store
	clock  func() time.Time
	logger *slog.Logger
	queue  chan job

	mu     sync.Mutex
	queued map[string]int // by account, with the one that is being searched
	total  int
}

// New returns a searcher that only reads reports if news is nil.
func New(news News, store Store, now func() time.Time, logger *slog.Logger) *Searcher {
	return &Searcher{news: news, store: store, clock: now, logger: logger, queue: make(chan job, maxQueued), queued: map[string]int{}}
}

func (s *Searcher) now() time.Time { return s.clock().UTC().Truncate(time.Millisecond) }

// Start returns a pending report, which [Searcher.Run] goes on with.
func (s *Searcher) Start(ctx context.Context, account string, subject Subject) (Report, error) {
	written := strings.TrimSpace(cmp.Or(strings.TrimSpace(subject.Name), subject.FirstName+" "+subject.LastName))
	var check inputerror.Check
	check.That(written != "", "name", "is required, or else first_name and last_name")
	check.Text("name", written, 200)
	check.Email("email", subject.Email)
	if check.Err != nil {
		return Report{}, check.Err
	}
	name, err := gdelt.ParseName(written)
	switch {
	case err != nil:
		return Report{}, inputerror.Invalid.New("name: %v", err)
	case s.news == nil:
		return Report{}, errOff
	case !s.enter(account):
		return Report{}, &inputerror.Error{Kind: inputerror.TooMany, Text: "too many adverse-media searches are waiting; try again later", Wait: 30 * time.Second}
	}
	stored, err := s.store.Add(ctx, account, subject.Email, newReport(written, s.now()))
	if err != nil {
		s.leave(account)
		return Report{}, err
	}
	s.queue <- job{account, stored.ID, name, stored.Body}
	return s.shown(stored), nil
}

// Get returns one of an account's reports. Having none is an [inputerror.NotFound],
// or an [inputerror.NotSetUp] while none can be started.
func (s *Searcher) Get(ctx context.Context, account, id string) (Report, error) {
	stored, err := s.store.Get(ctx, account, id)
	if _, isAbsent := errors.AsType[*inputerror.Error](err); isAbsent && s.news == nil {
		err = errOff
	}
	return s.shown(stored), err
}

func (s *Searcher) shown(stored lookup.Report[Report]) Report {
	r := stored.Body
	if end := r.StartDate.Add(deadline); r.Status == Pending && !s.now().Before(end) {
		r.stop(end, errLate)
	}
	r.ID = stored.ID
	return r
}

// enter takes a place in the queue, if there is one.
func (s *Searcher) enter(account string) bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.total == maxQueued || s.queued[account] == maxQueuedByOne {
		return false
	}
	s.total++
	s.queued[account]++
	return true
}

func (s *Searcher) leave(account string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.total--
	if s.queued[account]--; s.queued[account] == 0 {
		delete(s.queued, account)
	}
}
