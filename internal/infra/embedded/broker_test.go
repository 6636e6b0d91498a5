package embedded_test

import (
	"log/slog"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/twmb/franz-go/pkg/kadm"
	"github.com/twmb/franz-go/pkg/kgo"

	"latchkey/internal/infra/embedded"
	"latchkey/internal/infra/kafka"
)

func options(dir string) embedded.BrokerOptions {
	return embedded.BrokerOptions{Listen: "127.0.0.1:0", Dir: dir, Logger: slog.New(slog.DiscardHandler)}
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func start(t *testing.T, opts embedded.BrokerOptions) *embedded.Broker {
	t.Helper()
	broker, err := embedded.StartBroker(opts)
	check(t, err)
	t.Cleanup(func() { broker.Close() })
	return broker
}

func dial(t *testing.T, c kafka.Connection, opts ...kgo.Opt) *kgo.Client {
	t.Helper()
	client, err := c.Dial(t.Context(), append(opts, kgo.DefaultProduceTopic("t"))...)
	check(t, err)
	t.Cleanup(client.Close)
	return client
}

// crash returns a copy of the folder as kill -9 would leave it.
func crash(t *testing.T, dir string) string {
	t.Helper()
	left := t.TempDir()
	check(t, os.CopyFS(left, os.DirFS(dir)))
	return left
}

func committed(t *testing.T, broker *embedded.Broker) (values []string) {
	t.Helper()
	client := dial(t, broker.Connection)
	ranges, err := kafka.Ranges(t.Context(), client, kafka.Written, "t")
	check(t, err)
	for records, err := range kafka.Scan(t.Context(), client, ranges...) {
		check(t, err)
		for _, r := range records {
			values = append(values, string(r.Value))
		}
	}
	return values
}

func TestOpenTransactionStaysUnreadAfterACrashAtAnyWrite(t *testing.T) {
	dir := t.TempDir()
	client := dial(t, start(t, options(dir)).Connection, kgo.TransactionalID("id"))
	_, err := kadm.NewClient(client).CreateTopic(t.Context(), 1, 1, nil, "t")
	check(t, err)
	for _, value := range []string{"kept", "open"} {
		check(t, client.BeginTransaction())
		check(t, client.ProduceSync(t.Context(), kgo.StringRecord(value)).FirstErr())
		if value == "kept" {
			check(t, client.EndTransaction(t.Context(), kgo.TryCommit))
		}
	}

	// The last index entry is whole, half written, or not written at all.
	for _, missing := range []int64{0, 7, 15} {
		left := crash(t, dir)
		index := filepath.Join(left, "partitions", "t-0", "0.idx")
		info, err := os.Stat(index)
		check(t, err)
		check(t, os.Truncate(index, info.Size()-missing))

		broker := start(t, options(left))
		if got := committed(t, broker); !broker.Crashed || !slices.Equal(got, []string{"kept"}) {
			t.Errorf("with %d bytes missing: crashed %v, and read %v", missing, broker.Crashed, got)
		}
		check(t, dial(t, broker.Connection).ProduceSync(t.Context(), kgo.StringRecord("next")).FirstErr())
		if got := committed(t, start(t, options(crash(t, left)))); !slices.Equal(got, []string{"kept", "next"}) {
			t.Errorf("with %d bytes missing and a second crash: read %v", missing, got)
		}
	}
}

func TestAbortedRecordsStayUnreadInAFetchThatFillsUp(t *testing.T) {
	broker := start(t, options(t.TempDir()))
	client := dial(t, broker.Connection, kgo.TransactionalID("id"), kgo.ProducerBatchCompression(kgo.NoCompression()))
	_, err := kadm.NewClient(client).CreateTopic(t.Context(), 1, 1, nil, "t")
	check(t, err)
	for i := range 20 {
		check(t, client.BeginTransaction())
		check(t, client.ProduceSync(t.Context(), kgo.StringRecord(strings.Repeat("x", 100<<10))).FirstErr())
		check(t, client.EndTransaction(t.Context(), i%2 == 0))
	}
	if got := len(committed(t, broker)); got != 10 {
		t.Errorf("read %d records, of which 10 were committed", got)
	}
}

func TestFolderIsRefusedWhenInUseOrFromALaterRelease(t *testing.T) {
	dir := t.TempDir()
	first := start(t, options(dir))
	if _, err := embedded.StartBroker(options(dir)); err == nil || !strings.Contains(err.Error(), "in use") {
		t.Errorf("a second broker got %v", err)
	}
	check(t, first.Close())
	second := start(t, options(dir))
	if check(t, second.Close()); second.Crashed {
		t.Error("a clean stop was taken for a crash")
	}
	check(t, os.WriteFile(filepath.Join(dir, "version"), []byte("2\n"), 0o600))
	if _, err := embedded.StartBroker(options(dir)); err == nil || !strings.Contains(err.Error(), "later release") {
		t.Errorf("a later format got %v", err)
	}
}

func TestBrokerLeavesLoopbackOnlyWithALogin(t *testing.T) {
	opts := options(t.TempDir())
	opts.Listen = "0.0.0.0:0"
	if _, err := embedded.StartBroker(opts); err == nil || !strings.Contains(err.Error(), "--sasl-user") {
		t.Errorf("got %v", err)
	}
}

func TestOnlyTheCurrentLoginIsAdmitted(t *testing.T) {
	opts := options(t.TempDir())
	for _, mechanism := range []string{"PLAIN", "SCRAM-SHA-256", "SCRAM-SHA-512"} {
		opts.SASL = kafka.SASL{Mechanism: mechanism, User: "pms", Password: "old"}
		check(t, start(t, opts).Close())
		old := opts.SASL
		opts.SASL.Password = "new"
		broker := start(t, opts)
		dial(t, broker.Connection)
		for _, login := range []kafka.SASL{old, {}} {
			if client, err := (kafka.Connection{Brokers: broker.Connection.Brokers, SASL: login}).Dial(t.Context()); err == nil {
				client.Close()
				t.Errorf("%+v was admitted", login)
			}
		}
		check(t, broker.Close())
	}
}
