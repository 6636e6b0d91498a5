package e2e

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"

	"latchkey/event"
	"latchkey/internal/test/testenv/recount"
)

// configFile is a config that a test changes under running instances.
type configFile struct {
	*stack
	path string
}

func (s *stack) configFile(text string) configFile {
	f := configFile{s, filepath.Join(s.t.TempDir(), "latchkey.yaml")}
	f.write(text)
	return f
}

func (f configFile) write(text string) { f.must(os.WriteFile(f.path, []byte(text), 0o600)) }

func (in *instance) configVersion() string {
	return in.operator().do("GET /metadata", "").at("config_version")
}

// awaitReload returns the version that replaces the one before the change.
func (in *instance) awaitReload(change func()) (version string) {
	in.t.Helper()
	before := in.configVersion()
	change()
	in.await(func() error {
		if version = in.configVersion(); version == before {
			return fmt.Errorf("the config is still %s", version)
		}
		return nil
	})
	return version
}

func (in *instance) awaitMetric(line string) {
	in.t.Helper()
	in.await(func() error {
		if !strings.Contains(in.awaitStatus("/metrics", http.StatusOK), "\n"+line+"\n") {
			return fmt.Errorf("the metrics lack %s", line)
		}
		return nil
	})
}

func TestConfigIsReloadedAndABadOneLeavesTheOldInUse(t *testing.T) {
	t.Parallel()
	s := embeddedStack(t)
	file := s.configFile("")
	in := s.serve("--config", file.path)
	c := in.operator()
	book := func(code string, wants ...string) {
		t.Helper()
		c.do("GET /reservations/"+c.book(code, code+"@example.com").at("id")+"/status", "", wants...)
	}
	book("A", "outcome=approve", "business_rules.#=0")

	version := in.awaitReload(func() {
		file.write("rules:\n  - {name: all, when: nights > 0, outcome: decline, reason: closed for winter}\n")
	})
	book("B", "outcome=decline", "business_rules.0=all", "reason=closed for winter")

	file.write("rules:\n  - name: all\n    when: nigths > 0\n    outcome: review\n")
	in.awaitMetric("latchkey_config_refused 1")
	book("C", "outcome=decline")
	c.do("GET /reservations/C/summary", "", "details.config_version="+version)
	if !strings.Contains(in.log(), "line 3: rules[0].when") {
		t.Error("the log does not say what is wrong")
	}

	file.write("")
	in.await(func() error {
		if !strings.Contains(in.log(), "the config is empty") {
			return errors.New("an emptied config has not been refused")
		}
		return nil
	})

	in.awaitReload(func() {
		file.write("rules:\n  - {name: all, when: nights > 0, outcome: review, mode: shadow}\n")
		s.must(in.cmd.Process.Signal(syscall.SIGHUP))
	})
	book("D", "outcome=approve", "business_rules.#=0")
	for _, line := range []string{
		"latchkey_config_refused 0", `latchkey_rule_matches_total{mode="live",rule="all"} 2`, `latchkey_shadow_decisions_total{live="approve",shadow="review"} 1`,
	} {
		in.awaitMetric(line)
	}
}

// ledger is the payments that a test has sent.
type ledger struct {
	*stack
	rng  *rand.Rand
	sent []*event.Payment
}

func (l *ledger) send(n int) {
	var events []event.Event
	for _, p := range recount.Payments(l.rng, fmt.Sprint("p", len(l.sent), "-"), n) {
		l.sent, events = append(l.sent, p), append(events, p)
	}
	l.scatter(l.rng, nil, recount.Scramble(l.rng, events))
}

// probe sends payments one at a time, and compares each one's counters with a recount of all before it.
func (l *ledger) probe() {
	l.t.Helper()
	l.awaitLag(0)
	from := len(l.sent)
	for range 8 {
		l.send(1)
		l.awaitLag(0)
	}
	decisions := l.decisions()
	for i := from; i < len(l.sent); i++ {
		own := slices.IndexFunc(decisions, func(d *event.Decision) bool { return d.EventID == l.sent[i].EventID })
		l.must(recount.CheckCounters(decisions[own], l.sent[i], l.sent[:i+1]))
	}
}

func TestNewCountersAreFilledFromTheLogUnderLoadAndAfterACrash(t *testing.T) {
	t.Parallel()
	s := embeddedStack(t)
	file, l := s.configFile(""), &ledger{stack: s, rng: rand.New(rand.NewPCG(1, 6))}
	s.set("CONFIG", file.path)
	in := s.serve("--batch-size", "8")
	l.send(300)
	in.awaitReload(func() { file.write(recount.CountersConfig); l.send(600) })
	l.probe()

	l.send(300)
	in.kill()
	s.serve()
	l.probe()
}

func TestCountersMissNothingThatAnInstanceWithAnOlderConfigDecided(t *testing.T) {
	t.Parallel()
	s := realStack(t)
	s.set("BATCH_SIZE", "8")
	l, late := &ledger{stack: s, rng: rand.New(rand.NewPCG(2, 6))}, s.configFile("")
	behind := s.serve("--config", late.path)
	l.send(200)
	ahead := s.serve("--config", s.configFile(recount.CountersConfig).path)
	l.send(400)
	l.awaitLag(0)
	if version := behind.awaitReload(func() { late.write(recount.CountersConfig); l.send(200) }); version != ahead.configVersion() {
		t.Errorf("the same file has the versions %s and %s", version, ahead.configVersion())
	}
	l.probe()

	behind.awaitReload(func() { late.write("{}") })
	l.send(400)
	behind.stop()
	l.probe()
}
