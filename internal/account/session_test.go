package account_test

import (
	"errors"
	"fmt"
	"log/slog"
	"net/netip"
	"strings"
	"testing"
	"time"

	"github.com/twmb/franz-go/pkg/kfake"

	"latchkey/internal/account"
	"latchkey/internal/infra/embedded"
	"latchkey/internal/infra/inputerror"
	"latchkey/internal/infra/kafka"
	"latchkey/internal/infra/lock"
	"latchkey/internal/infra/secret"
	"latchkey/internal/infra/settings"
)

const operatorKey, email, password = "the operator's key", "desk@acme.example", "correct horse"

// site is two instances on one topic and one Redis, with a clock that a test moves.
type site struct {
	*testing.T
	*account.Directory
	here, there *account.Sessions
	theirStore  *settings.Store
	now         time.Time
	acme        account.Opened
}

func newSite(t *testing.T) *site {
	t.Parallel()
	s := &site{T: t, now: time.Date(2026, 3, 1, 12, 0, 0, 0, time.UTC)}
	cluster, err := kfake.NewCluster(kfake.NumBrokers(1), kfake.SeedTopics(1, "settings"))
	s.must(err)
	t.Cleanup(cluster.Close)
	redis := embedded.StartRedis()
	t.Cleanup(redis.Close)
	opts := settings.Options{
		Connection: kafka.Connection{Brokers: cluster.ListenAddrs()}, Topic: "settings",
		Locks: lock.Locks{Redis: redis.Client}, Logger: slog.New(slog.DiscardHandler),
	}
	opts.Client, err = opts.Connection.Dial(t.Context())
	s.must(err)
	t.Cleanup(opts.Client.Close)
	key, now := secret.Key("the log's key"), func() time.Time { return s.now }
	sessions := account.SessionOptions{Secret: key, OperatorKey: operatorKey, Redis: redis.Client}
	s.Directory, s.theirStore = account.NewDirectory(settings.New(opts), key, now), settings.New(opts)
	s.here, s.there = account.NewSessions(s.Directory, sessions), account.NewSessions(account.NewDirectory(s.theirStore, key, now), sessions)

	s.must(s.Found(t.Context()))
	details := account.Details{ID: "acme", Password: password}
	details.Email = email
	s.acme, err = s.Open(t.Context(), account.Operator, details)
	s.must(err)
	return s
}

func (s *site) must(err error) {
	s.Helper()
	if err != nil {
		s.Fatal(err)
	}
}

func (s *site) signIn(c account.Credentials) string {
	s.Helper()
	token, err := s.here.SignIn(s.Context(), c)
	s.must(err)
	return token
}

// live asks the other instance, once it has read the topic.
func (s *site) live(want bool, token, after string) {
	s.Helper()
	s.must(s.theirStore.Refresh(s.Context()))
	if _, err := s.there.Resume(token); (err == nil) != want {
		s.Errorf("after %s: %v, want the session live: %t", after, err, want)
	}
}

func (s *site) refuses(sessions *account.Sessions, c account.Credentials, want inputerror.Kind) {
	s.Helper()
	_, err := sessions.SignIn(s.Context(), c)
	if got, ok := errors.AsType[*inputerror.Error](err); !ok || got.Kind != want {
		s.Errorf("%+v: %v, want a refusal of kind %d", c, err, want)
	}
}

func TestSessionEndsWithWhatOpenedItAndStaysEnded(t *testing.T) {
	s, ctx := newSite(t), t.Context()
	withKey, keyID := account.Credentials{Key: s.acme.APIKey}, s.Keys("acme")[0].ID
	update := func(standing account.Standing, edit func(*account.Details)) {
		_, err := s.Update(ctx, account.Operator, "acme", standing, func(d *account.Details) error { edit(d); return nil })
		s.must(err)
	}
	changeKey := func(change account.KeyChange) {
		_, err := s.UpdateKey(ctx, "acme", keyID, change)
		s.must(err)
	}

	keyed, worded := s.signIn(withKey), s.signIn(account.Credentials{Login: strings.ToUpper(email), Password: password})
	update(account.Standing{}, func(d *account.Details) { d.Name = "Acme" })
	changeKey(account.KeyChange{Description: new("renamed")})
	s.live(true, keyed, "a new description")
	s.live(true, worded, "a new name")
	update(account.Standing{}, func(d *account.Details) { d.Password = "another horse" })
	s.live(false, worded, "a new password")
	s.live(true, keyed, "a new password")

	for _, enabled := range []bool{false, true} {
		changeKey(account.KeyChange{Enabled: &enabled})
		s.live(false, keyed, fmt.Sprint("enabled=", enabled))
	}
	keyed = s.signIn(withKey)
	for _, suspended := range []bool{true, false} {
		update(account.Standing{Suspended: &suspended}, func(*account.Details) {})
		s.live(false, keyed, fmt.Sprint("suspended=", suspended))
	}

	keyed, other := s.signIn(withKey), s.signIn(withKey)
	session, err := s.here.Resume(keyed)
	s.must(err)
	s.must(s.here.SignOut(ctx, session))
	s.live(false, keyed, "signing out")
	s.live(true, other, "another's signing out")
	s.must(s.DeleteKey(ctx, "acme", keyID))
	s.live(false, other, "the key's deletion")
}

func TestSessionsAndPassesExpireAndAreNotEachOther(t *testing.T) {
	s := newSite(t)
	pass := s.here.Pass()
	token, err := s.here.Redeem(pass)
	s.must(err)
	s.live(false, pass, "taking a pass for a session")
	if _, err := s.here.Redeem(token); err == nil {
		t.Error("a session could be renewed as a pass")
	}
	s.now = s.now.Add(12*time.Hour - time.Second)
	s.live(true, token, "almost 12 hours")
	s.now = s.now.Add(2 * time.Second)
	s.live(false, token, "12 hours")
	if _, err := s.here.Redeem(pass); err == nil {
		t.Error("a pass outlasted 12 hours")
	}
}

func TestFailuresAreLimitedAcrossInstancesButNeverLockOutAKey(t *testing.T) {
	s := newSite(t)
	s.must(s.theirStore.Refresh(t.Context()))
	instances := []*account.Sessions{s.here, s.there}
	from := func(format string, n int) netip.Addr { return netip.MustParseAddr(fmt.Sprintf(format, n)) }

	right := account.Credentials{Login: email, Password: password, From: from("192.0.2.%d", 200)}
	for i := range 10 {
		if i == 9 {
			s.signIn(right) // It does not count.
		}
		s.refuses(instances[i%2], account.Credentials{Login: email, Password: "guess", From: from("192.0.2.%d", i)}, inputerror.Unauthenticated)
	}
	s.refuses(s.here, right, inputerror.TooMany)

	for i := range 30 {
		s.refuses(instances[i%2], account.Credentials{Key: "lk_guess", From: from("2001:db8::%x", i)}, inputerror.Unauthenticated)
	}
	neighbour := from("2001:db8::%x", 999)
	s.refuses(s.here, account.Credentials{Key: "lk_guess", From: neighbour}, inputerror.TooMany)
	s.refuses(s.here, account.Credentials{Login: "other@example.com", From: neighbour}, inputerror.TooMany)
	s.refuses(s.here, account.Credentials{Key: "lk_guess", From: from("2001:db8:%x::", 1)}, inputerror.Unauthenticated)
	s.live(true, s.signIn(account.Credentials{Key: s.acme.APIKey, From: neighbour}), "all those failures")
	s.live(true, s.signIn(account.Credentials{Key: operatorKey, From: neighbour}), "all those failures")
}

func TestAccountsThatShareAnAddressAreToldApartByPassword(t *testing.T) {
	s := newSite(t)
	details := account.Details{ID: "twin", Password: "the twin's own"}
	details.Email = email
	_, err := s.Open(t.Context(), account.Operator, details)
	s.must(err)
	session, err := s.here.Resume(s.signIn(account.Credentials{Login: email, Password: details.Password, Name: "Rui"}))
	if err != nil || session.Account() != "twin" || session.Author() != "Rui (password)" {
		t.Errorf("got %+v, %v", session, err)
	}
	s.refuses(s.here, account.Credentials{Login: "acme", Password: details.Password}, inputerror.Unauthenticated)
	s.refuses(s.here, account.Credentials{Login: account.Operator}, inputerror.Unauthenticated) // It has no password.
	s.refuses(s.here, account.Credentials{Key: operatorKey, Name: "a\nb"}, inputerror.Invalid)
}
