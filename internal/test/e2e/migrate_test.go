package e2e

import (
	"bytes"
	"fmt"
	"net/http"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/twmb/franz-go/pkg/kadm"
	"github.com/twmb/franz-go/pkg/kgo"

	"latchkey/event"
	"latchkey/internal/infra/kafka"
	"latchkey/internal/test/testenv/recount"
)

// beforeMoving returns the same installation on the embedded parts.
func (s *stack) beforeMoving() *stack {
	old := *s
	old.embedded, old.broker = true, freeAddress(s.t)
	old.env = slices.DeleteFunc(slices.Clone(s.env), func(v string) bool {
		return strings.HasPrefix(v, "LATCHKEY_BROKERS=") || strings.HasPrefix(v, "LATCHKEY_REDIS=")
	})
	old.set("KAFKA_LISTEN", old.broker)
	return &old
}

func (s *stack) withAdmin(do func(*kadm.Client) error) {
	s.t.Helper()
	client := s.dial()
	defer client.Close()
	s.must(do(kadm.NewClient(client)))
}

// alterTopic takes a setting written as name=value.
func (s *stack) alterTopic(topic, setting string) {
	s.t.Helper()
	name, value, _ := strings.Cut(setting, "=")
	client := s.dial()
	defer client.Close()
	_, err := kadm.NewClient(client).AlterTopicConfigs(s.t.Context(), []kadm.AlterConfig{{Name: name, Value: &value}}, topic)
	s.must(err)
	s.await(func() error {
		configs, err := kafka.Configs(s.t.Context(), client, topic)
		if err == nil && configs[topic][name] != value {
			err = fmt.Errorf("%s is still %s", name, configs[topic][name])
		}
		return err
	})
}

// transact leaves gaps in a partition's offsets.
func (s *stack) transact(end kgo.TransactionEndTry, records ...*kgo.Record) {
	s.t.Helper()
	client, err := kafka.Connection{Brokers: []string{s.broker}}.Dial(s.t.Context(), kgo.RecordPartitioner(kgo.ManualPartitioner()), kgo.TransactionalID("pms"))
	s.must(err)
	defer client.Close()
	s.must(client.BeginTransaction())
	s.must(client.ProduceSync(s.t.Context(), records...).FirstErr())
	s.must(client.EndTransaction(s.t.Context(), end))
}

func TestMigrationOfAKilledServerLosesNothingAndRepeatsNothing(t *testing.T) {
	t.Parallel()
	s := realStack(t)
	s.set("ALLOW_PRIVATE_WEBHOOKS", "true")
	old, r := s.beforeMoving(), s.newReceiver()
	in := old.serve("--batch-size", "8")
	host := in.operator().open(`{"name": "Host"}`)
	r.hook(host, "screening", "/screening")
	r.hook(host, "listing", "/listing")
	host.do("POST /listings", loft)
	host.book("delivered", "ada@example.com")
	host.do("POST /reservations/delivered/status?sync=1", `{"supervised": "decline"}`)
	host.eventually("/accounts/webhooks/deliveries?state=delivered", "total=3")
	old.transact(kgo.TryAbort, old.reservation(booking("aborted", "eve@example.com", march(1))))
	old.transact(kgo.TryCommit, old.reservation([]byte("first")))
	l := old.newLoad(11, 3)
	l.send()
	old.awaitLag(0)
	r.down.Store(true)
	host.book("pending", "eve@example.com")
	host.eventually("/accounts/webhooks/deliveries?subject=pending", "items.0.last_status=502")
	s.says(2, "migrate", "stop its latchkey serve first")
	l.send()
	in.kill()

	// This server is only a broker, so that some events are sure to be undecided.
	broker := old.serve("--group", "idle"+s.name, "--reservations-topic", s.name+"-1", "--payments-topic", s.name+"-2", "--decisions-topic", s.name+"-3",
		"--reviews-topic", s.name+"-4", "--deliveries-topic", s.name+"-5", "--dead-letters-topic", s.name+"-6")
	old.transact(kgo.TryCommit, old.reservation([]byte("last")))
	old.produce(old.reservation([]byte(stay("undecided", "bob@example.com", `, "account_id": "`+host.account+`"`))))
	old.scatter(l.rng, nil, l.waves[2])
	published := old.committed(s.topics.Decisions)
	broker.kill()

	s.says(0, "migrate", "Copied and read back")
	if !slices.EqualFunc(s.committed(s.topics.Decisions), published, bytes.Equal) {
		t.Error("the decisions differ from the folder's")
	}
	r.down.Store(false)
	host = host.on(s.serve())
	host.do("GET /listings/loft", "", "name=The Loft")
	host.do("GET /reservations/delivered", "", "screening.supervised=decline")
	host.do("POST /listings", strings.Replace(loft, `"loft"`, `"barn"`, 1))
	host.book("after", "ada@example.com")
	host.eventually("/accounts/webhooks/deliveries?state=delivered", "total=7")
	r.expect("/screening", "#=5")
	r.expect("/listing", "#=2")

	s.says(0, "migrate", "already been migrated")
	decisions := s.decisions()
	if got := recount.Latest(decisions)[event.Ref{Account: host.account, Reservation: "after"}].Features["prior_res_same_email_30d"]; got != 1 {
		t.Errorf("a new booking has %v priors, want 1", got)
	}
	if causes := s.own("delivered"); len(causes) != 2 {
		t.Errorf("a booking and its verdict were decided as %v", causes)
	}
	recount.Check(t, l.events, slices.DeleteFunc(decisions, func(d *event.Decision) bool { return d.AccountID == host.account }))
	records, letters := s.committed(s.topics.Reservations), s.deadLetters()
	for _, letter := range letters {
		if !bytes.Equal(records[letter.Offset], letter.Value) {
			t.Errorf("the letter for %q points at %q", letter.Value, records[letter.Offset])
		}
	}
	if len(letters) != 4 {
		t.Errorf("%d dead letters, want 4", len(letters))
	}
}

func TestMigrationThatBreaksOffKeepsServeAwayAndGoesOn(t *testing.T) {
	t.Parallel()
	s := realStack(t)
	old := s.beforeMoving()
	s.says(2, "migrate", "holds no topics")
	in := old.serve()
	l := old.newLoad(12, 1)
	l.send()
	ancient := old.reservation(booking("ancient", "old@example.com", march(1)))
	ancient.Timestamp = time.Now().AddDate(-5, 0, 0)
	old.produce(ancient)
	decided := len(old.decisions())
	in.stop()
	s.says(2, "migrate --payments-topic misspelt", "give the topic flags that serve had")
	s.says(2, "migrate", "would delete the oldest records", "--add-config retention.ms=-1")
	s.alterTopic(s.topics.Reservations, "retention.ms=-1")

	s.alterTopic(s.topics.Reservations, "max.message.bytes=100")
	s.says(2, "migrate", "MESSAGE_TOO_LARGE", "Run the same command again")
	s.finds("fault log: has not finished")
	waiting := s.launch()
	s.await(func() error {
		if _, reason := waiting.call(http.MethodGet, "/ready", "", ""); !strings.Contains(reason, "run latchkey migrate again") {
			return fmt.Errorf("/ready says %s", reason)
		}
		return nil
	})
	s.alterTopic(s.topics.Reservations, "max.message.bytes=1048588")
	s.says(0, "migrate")
	waiting.awaitStatus("/ready", http.StatusOK)
	if got := len(s.decisions()); got != decided || len(s.deadLetters()) != 1 {
		t.Errorf("%d decisions, want %d", got, decided)
	}

	in = old.serve()
	in.operator().book("late", "ada@example.com")
	in.stop()
	s.says(2, "migrate", "has been written to since")
}

func TestMigrationRefusesATargetThatIsNotEmpty(t *testing.T) {
	t.Parallel()
	s := realStack(t)
	old := s.beforeMoving()
	in := old.serve()
	old.produce(old.reservation(booking("A", "ada@example.com", march(1))))
	in.stop()
	s.run(0, "import", "--partitions", "1", s.saved(string(booking("B", "ada@example.com", march(1)))))
	s.says(2, "migrate", "the target is not empty: "+s.topics.Reservations)
	s.finds("warning topics: " + s.topics.Settings)
	s.serve().stop()
	s.says(2, "migrate", "belongs to another Latchkey")
}
