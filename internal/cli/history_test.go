package cli

import (
	"encoding/csv"
	"log/slog"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/twmb/franz-go/pkg/kgo"

	"latchkey/event"
	"latchkey/internal/format/codec"
	"latchkey/internal/infra/embedded"
	"latchkey/internal/infra/kafka"
)

func TestScoreShowsTheConfigsOwnFeaturesAndRules(t *testing.T) {
	config := filepath.Join(t.TempDir(), "config.yaml")
	if err := os.WriteFile(config, []byte(`
counters: [{name: earlier_mean, events: reservation, by: guest.email, aggregate: mean, of: total_price, window: 30d, delay: 1h}]
features: [{name: cause, value: total_price - 100}]
rules:
  - {name: dear, when: total_price > 2 * earlier_mean, outcome: flag, reason: "=twice the usual\e[2J"}
  - {name: any price, when: total_price > 0, outcome: review, mode: shadow}
`), 0o600); err != nil {
		t.Fatal(err)
	}
	input := header + row("A", "100", "2026-03-01") + row("B", "250.5", "2026-03-02")
	_, out, messages := latchkey(t, input, "score", "-", "--config", config, "--format", "csv")
	rows, err := csv.NewReader(strings.NewReader(out)).ReadAll()
	if err != nil || len(rows) != 3 {
		t.Fatalf("%v\n%s%s", err, out, messages)
	}
	for i, want := range []string{
		"business_rules,shadow_rules,shadow_outcome,earlier_mean,features.cause", ",any price,review,,0", "dear,any price,flag,100,150.5",
	} {
		if got := strings.Join(rows[i][len(rows[i])-5:], ","); got != want {
			t.Errorf("row %d ends in %s, want %s", i, got, want)
		}
	}
	if why := rows[2][slices.Index(rows[0], "reasons")]; !strings.HasPrefix(why, "'=twice") {
		t.Errorf("the reason is %q", why)
	}
	_, out, messages = latchkey(t, input, "score", "-", "--config", config, "--format", "table")
	if !strings.Contains(out, "=twice the usual") || strings.Contains(out+messages, "\x1b") ||
		!strings.Contains(strings.Join(strings.Fields(messages), " "), "2 any price (shadow) 1 dear") {
		t.Errorf("got\n%s%s", out, messages)
	}
}

func TestHistoryComesFromFilesOrFromTheTopics(t *testing.T) {
	for args, want := range map[string]string{"score": "name the files", "score - --brokers 127.0.0.1:1": "not both"} {
		if status, _, messages := latchkey(t, "", strings.Fields(args)...); status != 2 || !strings.Contains(messages, want) {
			t.Errorf("%s: status %d\n%s", args, status, messages)
		}
	}
	t.Setenv("LATCHKEY_BROKERS", "127.0.0.1:1")
	if status, _, messages := latchkey(t, header+row("A", "1", "2026-03-01"), "score", "-"); status != 0 {
		t.Errorf("a file, with brokers in the environment: status %d\n%s", status, messages)
	}
}

func TestTopicsAreReplayedWithTheirVerdictsAndListings(t *testing.T) {
	must := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	broker, err := embedded.StartBroker(embedded.BrokerOptions{Listen: "127.0.0.1:0", Dir: t.TempDir(), Logger: slog.New(slog.DiscardHandler)})
	must(err)
	defer broker.Close()
	address := broker.Connection.Brokers[0]
	if status, _, messages := latchkey(t, "", "score", "--brokers", address); status != 2 || !strings.Contains(messages, "no topic reservations") {
		t.Errorf("without topics: status %d\n%s", status, messages)
	}
	latchkey(t, header+row("B", "1", "2026-03-02T12:00:00Z")+row("A", "1", "2026-03-01T12:00:00Z"), "import", "-", "--brokers", address)
	if _, out, messages := latchkey(t, "", "score", "--brokers", address); priors(t, out) != "A=0 B=1" {
		t.Errorf("after an import, got\n%s%s", out, messages)
	}

	client, err := broker.Connection.Dial(t.Context())
	must(err)
	defer client.Close()
	topics := kafka.Topics{Reviews: "latchkey-reviews", Settings: "latchkey-settings", Partitions: 1, Retention: time.Hour}
	_, err = topics.Create(t.Context(), client, topics.Reviews, topics.Settings)
	must(err)
	verdict, err := codec.EventJSON(&event.ReviewEvent{ReservationID: "A", EventID: "v", Timestamp: time.Now(), Verdict: event.Decline})
	must(err)
	must(client.ProduceSync(t.Context(),
		&kgo.Record{Topic: topics.Reviews, Value: verdict},
		&kgo.Record{Topic: "payment-events", Value: []byte("junk")},
		&kgo.Record{Topic: topics.Settings, Key: []byte("listing/default/loft"), Value: []byte(`{"version":1,"value":{"location":{"time_zone_name":"Asia/Tokyo"}}}`)},
	).FirstErr())
	status, out, messages := latchkey(t, "", "score", "--brokers", address)
	if status != 0 || strings.Count(out, `"booking_hour":21`) != 3 || !strings.Contains(out, `"supervised":"decline"`) ||
		!strings.Contains(messages, "left out 1 unusable record; the first is payment-events") {
		t.Errorf("status %d\n%s%s", status, out, messages)
	}
}
