package deploy

import (
	"encoding/json"
	"fmt"
	"maps"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"latchkey/internal/test/testenv"
)

// busyScrape returns /metrics once every family has a series, since one with
// labels has none until it is used.
func busyScrape(t *testing.T) string {
	site := newSite(t)
	l := composed(t)
	// An api instance with no consumer beside it gives a real 5xx.
	l.args = []string{"serve", "--role=api"}
	api := site.start(l)
	if status, _ := api.get("/ready"); status != http.StatusServiceUnavailable {
		t.Fatalf("/ready answers %d with no state", status)
	}
	api.get("/bookings/R-1/monitor")

	// A source's topic has its series from the start, though nothing is on it.
	config := filepath.Join(t.TempDir(), "config.yaml")
	must(t, os.WriteFile(config, []byte("sources: [{name: pms, preset: hostaway, topic: unused-pms-topic}]"), 0o600))
	l = composed(t)
	l.args = []string{"serve", "--config", config}
	in := site.start(l)
	in.awaitOK("/ready")
	// One address books past the cap on a count.
	var rows strings.Builder
	rows.WriteString("confirmation_code,status,source,listing_id,number_of_guests,total_price,check_in_date,check_out_date,created_at,guest.email\n")
	for i := range 1010 {
		created := time.Date(2026, 3, 1, 0, i, 0, 0, time.UTC).Format(time.RFC3339)
		fmt.Fprintf(&rows, "R-%d,CONFIRMED,direct,loft,2,450,2026-03-08,2026-03-11,%s,agent@example.com\n", i, created)
	}
	if out, err := in.run(rows.String(), "import", "-"); err != nil {
		t.Fatalf("import: %v\n%s", err, out)
	}
	var text string
	route := scrapeConfig(t).Jobs[0].Path
	in.awaitOK(route)
	await(t, func() (bool, string) {
		_, text = in.get(route)
		return strings.Contains(text, "latchkey_capped_total{"), "no count was capped"
	})
	_, more := api.get(route)
	return text + more
}

// parseScrape adds what Prometheus itself does: up, job and instance.
func parseScrape(text, job string) exposed {
	e := exposed{}
	for _, line := range all(`^([^#\n].*)`, text+"up 1\n") {
		name := all(`^(\w+)`, line)[0]
		if e[name] == nil {
			e[name] = map[string][]string{"job": {job}, "instance": nil}
		}
		for _, pair := range all(`(\w+="[^"]*)"`, line) {
			label, value, _ := strings.Cut(pair, `="`)
			e[name][label] = append(e[name][label], value)
		}
	}
	return e
}

type alert struct {
	Alert, Expr, For string
	Labels           struct{ Severity string }
	Annotations      struct{ Summary string }
}

func alerts(t *testing.T) []alert {
	type group struct {
		Name  string
		Rules []alert
	}
	return decode[struct{ Groups []group }](t, read(t, "prometheus/alerts.yml")).Groups[0].Rules
}

func TestMonitoringNamesOnlyWhatServeExposes(t *testing.T) {
	t.Parallel()
	text, job := busyScrape(t), scrapeConfig(t).Jobs[0].Name
	e := parseScrape(text, job)

	t.Run("alerts", func(t *testing.T) {
		for _, a := range alerts(t) {
			e.check(t, a.Expr, all(`\$labels\.(\w+)`, a.Annotations.Summary))
		}
	})

	t.Run("dashboard", func(t *testing.T) {
		var dashboard struct {
			Panels []struct {
				Title   string
				Targets []struct{ Expr, LegendFormat string }
			}
		}
		file := read(t, "grafana/dashboard.json")
		must(t, json.Unmarshal([]byte(file), &dashboard))
		e.check(t, one(t, `label_values\((\w+), job\)`, file), nil)
		variables := strings.NewReplacer("$job", job, "$__rate_interval", "1m", "$__range", "3h")
		for _, panel := range dashboard.Panels {
			if len(panel.Targets) == 0 {
				t.Errorf("the panel %q has no query", panel.Title)
			}
			for _, target := range panel.Targets {
				e.check(t, variables.Replace(target.Expr), all(`{{(\w+)}}`, target.LegendFormat))
			}
		}
	})

	t.Run("manual", func(t *testing.T) {
		want := map[string]bool{}
		for _, family := range all(`^# TYPE (latchkey_.*)`, text) {
			name, kind, _ := strings.Cut(family, " ")
			series := e[name]
			if kind == "histogram" {
				series = e[name+"_count"]
			}
			labels := slices.DeleteFunc(slices.Sorted(maps.Keys(series)), func(l string) bool { return l == "job" || l == "instance" })
			want[strings.Join(append([]string{name, kind}, labels...), " ")] = true
		}
		for _, row := range all("^\\| (`latchkey_[^|]*\\|[^|]*\\|[^|]*)", read(t, "../docs/operate/monitoring.md")) {
			words := all(`(\w+)`, row)
			slices.Sort(words[2:])
			got := strings.Join(words, " ")
			if !want[got] {
				t.Errorf("the table has %s, and /metrics does not", got)
			}
			delete(want, got)
		}
		for row := range want {
			t.Errorf("the table lacks %s", row)
		}
	})
}

func TestEveryAlertIsExplainedAndTried(t *testing.T) {
	var names []string
	for _, a := range alerts(t) {
		names = append(names, a.Alert+"` | "+a.Labels.Severity)
		if !strings.Contains(read(t, "prometheus/alerts_test.yml"), `alertname="`+a.Alert+`"`) {
			t.Errorf("no case in alerts_test.yml fires %s", a.Alert)
		}
	}
	if rows := all("^\\| `(Latchkey\\w+` \\| \\w+)", read(t, "../docs/operate/monitoring.md")); !slices.Equal(rows, names) {
		t.Errorf("the manual explains\n%q, and the alerts are\n%q", rows, names)
	}
}

func TestAlertsFireWhenTheyShould(t *testing.T) {
	t.Parallel()
	promtool := testenv.Program(t, "promtool")
	for _, args := range [][]string{{"check", "config", "prometheus/prometheus.yml"}, {"test", "rules", "prometheus/alerts_test.yml"}} {
		if out, err := exec.CommandContext(t.Context(), promtool, args...).CombinedOutput(); err != nil {
			t.Errorf("promtool %v: %v\n%s", args, err, out)
		}
	}
}
