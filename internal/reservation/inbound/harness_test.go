package inbound

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"time"

	"github.com/goccy/go-yaml"
	"github.com/twmb/franz-go/pkg/kfake"
	"github.com/twmb/franz-go/pkg/kgo"

	"latchkey/event"
	"latchkey/internal/format/mapping"
	"latchkey/internal/format/pms"
	"latchkey/internal/infra/embedded"
	"latchkey/internal/infra/inputerror"
	"latchkey/internal/infra/kafka"
	"latchkey/internal/infra/lock"
	"latchkey/internal/infra/secret"
	"latchkey/internal/infra/settings"
	"latchkey/internal/reservation"
	"latchkey/internal/screening"
	"latchkey/internal/screening/config"
	"latchkey/internal/test/testenv/pmsapi"
	"latchkey/velocity"
)

const account, sharedSecret = "harbour", "correct-horse-battery"

// site is an instance on a broker and a Redis of its own, with a stand-in for the vendors and a clock that a test moves.
type site struct {
	*testing.T
	*Receiver
	vendors *pmsapi.Server
	client  *kgo.Client
	locks   lock.Locks
	catalog mapping.Catalog
	now     time.Time
	log     bytes.Buffer
}

func newSite(t *testing.T) *site {
	t.Parallel()
	s := &site{T: t, vendors: pmsapi.Start(t), now: time.Now()}
	cluster, err := kfake.NewCluster(kfake.NumBrokers(1), kfake.SeedTopics(1, "settings", "reservations", "payments"))
	s.must(err)
	t.Cleanup(cluster.Close)
	redis := embedded.StartRedis()
	t.Cleanup(redis.Close)
	s.client, err = kafka.Connection{Brokers: cluster.ListenAddrs()}.Dial(t.Context())
	s.must(err)
	t.Cleanup(s.client.Close)
	s.locks = lock.Locks{Redis: redis.Client}

	state, err := screening.New(config.Default(), screening.Options{
		Redis: redis.Client, Prefix: "test", Log: "log", HashKey: []byte("key"), Retention: screening.DefaultRetention, Files: true,
		Now: time.Now, Logger: slog.New(slog.DiscardHandler),
	}).Rebuild(t.Context(), "", func(context.Context, *velocity.State) error { return nil })
	s.must(err)
	s.start(Options{
		Sources: func() mapping.Catalog { return s.catalog }, Key: secret.Key("key").For("test"), AllowPrivate: true,
		Now: func() time.Time { return s.now }, Logger: slog.New(slog.NewTextHandler(&s.log, nil)),
		Reservations: &reservation.Service{
			Client: s.client, Topics: kafka.Topics{Reservations: "reservations", Payments: "payments"}, Locks: s.locks, Now: time.Now,
			State: func(context.Context) (*velocity.State, error) { return state, nil },
		},
	})
	return s
}

// start replaces the instance with one that knows only what the settings topic holds.
func (s *site) start(opts Options) {
	store := settings.New(settings.Options{Client: s.client, Topic: "settings", Locks: s.locks, Logger: opts.Logger})
	s.Receiver = New(store, opts)
	s.must(store.Refresh(s.Context()))
}

func (s *site) must(err error) {
	s.Helper()
	if err != nil {
		s.Fatal(err)
	}
}

// configure gives the config its sources.
func (s *site) configure(sources string) {
	s.Helper()
	var definitions []mapping.Definition
	s.must(yaml.Unmarshal([]byte(sources), &definitions))
	catalog, err := mapping.NewCatalog(definitions)
	s.must(err)
	s.catalog = catalog
}

// connect gives a source the credentials that the stand-in takes.
func (s *site) connect(name string) {
	s.Helper()
	given := map[string]pms.Credentials{
		"guesty":    {Secret: "whsec_c2VjcmV0", ClientID: pmsapi.GuestyClientID, ClientSecret: pmsapi.GuestyClientSecret, BaseURL: s.vendors.URL},
		"mews":      {ClientToken: pmsapi.MewsClientToken, AccessToken: pmsapi.MewsAccessToken, BaseURL: s.vendors.URL},
		"cloudbeds": {APIKey: pmsapi.CloudbedsKey, BaseURL: s.vendors.URL},
	}[name]
	if given.Secret == "" {
		given.Secret = sharedSecret
	}
	_, err := s.Connect(s.Context(), account, name, given)
	s.must(err)
}

func (s *site) authenticate(account, name, token string) error {
	_, err := s.Authenticate(account, name, httptest.NewRequestWithContext(s.Context(), http.MethodPost, "/?token="+token, nil), nil)
	return err
}

func (s *site) send(name, body string) (Tally, error) {
	return s.Receive(s.Context(), s.connection(account, name), []byte(body))
}

func (s *site) expect(name, body string, want Tally) {
	s.Helper()
	if got, err := s.send(name, body); got != want || err != nil {
		s.Errorf("got %+v, %v; want %+v", got, err, want)
	}
}

func (s *site) expectRefusal(err error, kind inputerror.Kind, text string) (wait time.Duration) {
	s.Helper()
	refused, ok := errors.AsType[*inputerror.Error](err)
	if !ok || refused.Kind != kind || !strings.Contains(refused.Text, text) {
		s.Fatalf("got %#v, want a refusal of the kind %d with %q", err, kind, text)
	}
	return refused.Wait
}

func (s *site) expectPending(name string, want int) {
	s.Helper()
	if status, err := s.Status(account, name); status.Pending != want || err != nil {
		s.Errorf("got %+v, %v; want %d pending", status, err, want)
	}
}

// values returns all that a topic holds.
func (s *site) values(topic string) (values [][]byte) {
	s.Helper()
	ranges, err := kafka.Ranges(s.Context(), s.client, kafka.Written, topic)
	s.must(err)
	for records, err := range kafka.Scan(s.Context(), s.client, ranges...) {
		s.must(err)
		for _, record := range records {
			values = append(values, record.Value)
		}
	}
	return values
}

// expectStatuses returns the events of the reservations topic, which must have these statuses.
func (s *site) expectStatuses(want string) (all []event.Reservation) {
	s.Helper()
	var statuses []string
	for _, value := range s.values("reservations") {
		var r event.Reservation
		s.must(json.Unmarshal(value, &r))
		all, statuses = append(all, r), append(statuses, r.Status)
	}
	if got := strings.Join(statuses, " "); got != want {
		s.Fatalf("the topic has %q, want %q", got, want)
	}
	return all
}
