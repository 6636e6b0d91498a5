package e2e

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"latchkey/internal/offline/backtest"
)

func TestRuleInShadowIsReportedAsItsBacktestForesaw(t *testing.T) {
	t.Parallel()
	s := embeddedStack(t)
	const rule = "rules: [{name: dear, when: price_total > 1200, outcome: decline, mode: %s}]"
	shadowed, live := s.configFile(fmt.Sprintf(rule, "shadow")), s.configFile(fmt.Sprintf(rule, "live"))
	events, _ := s.run(0, "simulate", "--seed", "11", "--reservations", "300")
	history := filepath.Join(t.TempDir(), "history.jsonl")
	s.must(os.WriteFile(history, []byte(events), 0o600))
	in := s.serve("--config", shadowed.path)
	s.run(0, "import", "--brokers", s.broker, history)
	s.awaitLag(0)

	// A person's decline gets no credit, and their mark is a label.
	c := in.operator()
	id := c.book("marked", "marked@example.com").at("id")
	c.do("POST /reservations/"+id+"/status", `{"supervised": "decline", "fraud": true}`)
	s.awaitLag(0)
	before := len(s.decisions())

	var files, topics backtest.Report
	var shadow backtest.ShadowReport
	decode := func(into any, args ...string) {
		out, _ := s.run(0, args...)
		s.must(json.Unmarshal([]byte(out), into))
	}
	decode(&files, "backtest", history, "--config", live.path, "--against", shadowed.path)
	decode(&topics, "backtest", "--brokers", s.broker, "--config", live.path)
	decode(&shadow, "shadow", "--brokers", s.broker, "--to", files.To)
	if topics.Examples != 301 || topics.Config.Caught != files.Config.Caught || topics.Config.Missed.Count != files.Config.Missed.Count+1 {
		t.Errorf("the topics gave %+v, and the files %+v", topics.Config.Effect, files.Config.Effect)
	}
	if after := len(s.decisions()); after != before {
		t.Errorf("%d decisions became %d", before, after)
	}

	rules := files.Config.Rules
	if shadow.Shadowed != 300 || shadow.Chargebacks != files.Fraud.Count || len(shadow.Differences) != rules[0].Hits ||
		shadow.Rules[0].Chargebacks != rules[0].Frauds || rules[0].Frauds == 0 || shadow.Configs[0].ConfigVersion != in.configVersion() {
		t.Errorf("shadow gave %+v, and the backtest %+v", shadow, rules)
	}
	if table, _ := s.run(0, "shadow", "--brokers", s.broker, "--format", "table"); !strings.Contains(table, shadow.Differences[0].ReservationID) {
		t.Errorf("the table is\n%s", table)
	}
	for _, topic := range []string{"nowhere", s.topics.Payments} {
		if _, messages := s.run(2, "shadow", "--brokers", s.broker, "--decisions-topic", topic); !strings.Contains(messages, topic) {
			t.Errorf("%s: %s", topic, messages)
		}
	}
}
