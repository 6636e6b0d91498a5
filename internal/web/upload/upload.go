// Package upload takes a file from a person, shows how it is read, lets them
// correct that, and imports it into their account.
//
// An upload is sealed in Redis, so that any instance can answer for it. Only the
// sending is one instance's work, and it may be begun again at any point: what
// the account has already is not sent twice.
package upload

import (
	"context"
	"fmt"
	"log/slog"
	"path"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/twmb/franz-go/pkg/kgo"

	"latchkey/internal/infra/inputerror"
	"latchkey/internal/infra/kafka"
	"latchkey/internal/infra/redisconn"
	"latchkey/internal/infra/secret"
	"latchkey/internal/screening/config"
	"latchkey/velocity"
)

// The limits bound what one file costs a server that is also screening.
const (
	// MaxSize is the most bytes of a file as it is uploaded.
	MaxSize = 32 << 20
	// MaxUnpacked is the most that a gzip file or a workbook may unpack to.
	MaxUnpacked = 128 << 20
	// MaxEvents is the most events and refused rows of a file.
	MaxEvents = 200_000
	// MaxHeld is how many files an account may have that are not imported yet.
	MaxHeld = 5
	// Lifetime is how long an upload is kept after its last change.
	Lifetime = time.Hour

	// maxResults is how many finished imports an account can look back on.
	maxResults = 10
	// maxAtOnce is how many files one instance previews at a time, and how many it imports.
	maxAtOnce = 2
)

// ErrUnknown is the input error for an upload that the account does not have.
var ErrUnknown = inputerror.NotFound.New("that upload has expired or was discarded. Choose the file again: what was imported from it is not imported twice")

// ErrTooLarge is the input error for a file over [MaxSize].
var ErrTooLarge = inputerror.TooLarge.New("a file may have at most %d MiB. Split it, gzip it, or use latchkey import", MaxSize>>20)

var errTooLong = inputerror.TooLarge.New("a file may give at most %d events. Split it, or use latchkey import", MaxEvents)

// Options configure a [Service].
type Options struct {
	Redis  redisconn.Client
	Prefix string
	// Key is the same on every instance.
	Key    secret.Key
	Config func() *config.Config
	Client *kgo.Client
	Topics kafka.Topics
	// State fails unless it holds all that has been screened.
	State func(context.Context) (*velocity.State, error)
	// Settle returns once all that is on the input topics has been screened.
	Settle func(context.Context) error
	Now    func() time.Time
	Logger *slog.Logger
}

// Service holds the uploads of all accounts. It is safe for concurrent use.
type Service struct {
	opts                Options
	previews, importing turns

	// life ends the imports that this instance is running.
	life    context.Context
	end     context.CancelFunc
	running sync.WaitGroup
	ending  sync.Mutex // keeps an import from starting while Run waits for the others
}

// New returns a service, which can be used before Run is called.
func New(opts Options) *Service {
	s := &Service{opts: opts, previews: make(turns, maxAtOnce), importing: make(turns, maxAtOnce)}
	s.life, s.end = context.WithCancel(context.Background())
	return s
}

// Run waits for ctx to end, and then stops this instance's imports.
func (s *Service) Run(ctx context.Context) {
	<-ctx.Done()
	s.ending.Lock()
	s.end()
	s.ending.Unlock()
	s.running.Wait()
}

// Upload is a file of one account, and what has been done with it.
type Upload struct {
	ID      string    `json:"id"`
	Account string    `json:"account"`
	Name    string    `json:"name"`
	Size    int       `json:"size"`
	Added   time.Time `json:"added"`
	// Sheets are a workbook's.
	Sheets   []string `json:"sheets,omitempty"`
	Settings Settings `json:"settings"`
	Progress Progress `json:"progress"`
}

// Add holds a file. The same file under the same name is the same upload, and keeps its settings.
func (s *Service) Add(ctx context.Context, account, name string, content []byte) (*Upload, error) {
	if len(content) > MaxSize {
		return nil, ErrTooLarge
	}
	name = strings.ToValidUTF8(fmt.Sprintf("%.120s", path.Base(strings.ReplaceAll(name, `\`, "/"))), "?")
	u := &Upload{ID: s.idOf(account, name, content), Account: account, Name: name, Size: len(content), Added: s.opts.Now()}
	var packed []byte
	err := s.previews.take(ctx, func() (err error) {
		packed, u.Sheets, err = admit(content)
		return err
	})
	if err != nil {
		return nil, err
	}
	return u, s.locked(ctx, account, func(ctx context.Context) error {
		others, err := s.all(ctx, account)
		if err != nil {
			return err
		}
		if i := slices.IndexFunc(others, func(other *Upload) bool { return other.ID == u.ID }); i >= 0 {
			if others[i].Progress.Stage.holdsFile() {
				*u = *others[i]
				return s.save(ctx, u, packed)
			}
			u.Settings = others[i].Settings
			others = slices.Delete(others, i, i+1)
		}
		if err := s.makeRoom(ctx, others); err != nil {
			return err
		}
		return s.save(ctx, u, packed)
	})
}

// makeRoom forgets the oldest results, but never a file that somebody may be working on.
func (s *Service) makeRoom(ctx context.Context, newestFirst []*Upload) error {
	var held, results int
	for _, u := range newestFirst {
		if u.Progress.Stage.holdsFile() {
			held++
		} else if results++; results >= maxResults {
			if err := s.remove(ctx, u); err != nil {
				return err
			}
		}
	}
	if held >= MaxHeld {
		return inputerror.TooMany.New("%d files are waiting already. Import or discard one of them first", held)
	}
	return nil
}

// Get returns an upload, with its progress as of now.
func (s *Service) Get(ctx context.Context, account, id string) (*Upload, error) {
	u, err := s.load(ctx, account, id)
	if err == nil {
		s.countScreened(ctx, u)
	}
	return u, err
}

// List returns an account's uploads, the newest first.
func (s *Service) List(ctx context.Context, account string) ([]*Upload, error) {
	uploads, err := s.all(ctx, account)
	s.countScreened(ctx, uploads...)
	return uploads, err
}

// Discard deletes an upload, if there is one. An import of it stops, and what was sent stays.
func (s *Service) Discard(ctx context.Context, account, id string) error {
	return s.locked(ctx, account, func(ctx context.Context) error { return s.remove(ctx, &Upload{Account: account, ID: id}) })
}

// turns lets so many calls work at once.
type turns chan struct{}

func (t turns) take(ctx context.Context, work func() error) error {
	select {
	case t <- struct{}{}:
		defer func() { <-t }()
		return work()
	case <-ctx.Done():
		return ctx.Err()
	}
}
