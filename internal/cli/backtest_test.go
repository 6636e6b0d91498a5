package cli

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"golang.org/x/net/html"

	"latchkey/internal/offline/backtest"
)

func file(t *testing.T, name, text string) string {
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func runBacktest(t *testing.T, stdin string, args ...string) (r backtest.Report) {
	t.Helper()
	status, out, messages := latchkey(t, stdin, append([]string{"backtest", "-"}, args...)...)
	if err := json.Unmarshal([]byte(out), &r); err != nil || status != 0 {
		t.Fatalf("status %d, %v\n%s", status, err, messages)
	}
	return r
}

// paid reads lines like "A charge success 03-01 100 EUR" into payment events.
func paid(lines ...string) (events string) {
	for i, line := range lines {
		f := append(strings.Fields(line), "")
		id, _ := json.Marshal(f[0])
		events += fmt.Sprintf(`{"reservation_id":%s,"event_source":"other","event_id":"e%d","event_type":%q,"event_status":%q,`+
			`"timestamp":"2026-%sT10:00:00Z","amount":%s,"currency":%q}`+"\n", id, i, f[1], f[2], f[3], f[4], f[5])
	}
	return events
}

const rulesOnly = "models: {str_fraud: {max_outcome: approve}, booking: {max_outcome: approve}}\n"

func TestLaterDecisionCatchesOnlyBeforeTheChargeback(t *testing.T) {
	config := file(t, "c.yaml", rulesOnly+"rules: [{name: trouble, when: payment_failure_count > 0 || has_chargeback == 1, outcome: flag}]")
	r := runBacktest(t, paid(
		"caught authorization success 03-01 100", "caught charge success 03-01 100", "caught charge failure 03-08 5", "caught chargeback success 03-20 100",
		"missed charge success 03-01 20", "missed charge success 03-02 10", "missed chargeback success 03-05 30", "missed charge failure 03-08 5",
		"stopped charge success 03-01 7", "stopped charge failure 04-08 5", "stopped charge success 04-09 1",
	), "--config", config, "--to", "2026-03-01")
	if got := fmt.Sprint(r.Config.Caught, r.Config.Missed, r.Config.Stopped); got != "{1 100} {1 30} {1 8}" {
		t.Errorf("caught, missed and stopped: %s", got)
	}
}

func TestEachPaymentIsAnExampleInTheBaseCurrency(t *testing.T) {
	config := file(t, "c.yaml", rulesOnly+"rates: {EUR: 2}\ntraining: {events: payment}\nrules: [{name: large, when: amount > 100, outcome: review}]")
	r := runBacktest(t, paid(
		"A charge success 03-01 60 EUR", "A charge success 03-02 10", "A charge failure 03-02 500", "A refund success 03-02 5", "A chargeback success 04-01 60",
		"B charge success 03-02 101", "B charge success 03-02 101 ZZZ", "B charge success 03-03 999",
	), "--config", config, "--to", "2026-03-02")
	if got := fmt.Sprint(r.Examples, r.Config.Caught, r.Config.Missed, r.Config.Stopped); got != "5 {2 120} {1 10} {1 101}" ||
		!strings.Contains(fmt.Sprint(r.Warnings), "Amounts in ZZZ count as 0") {
		t.Errorf("examples, caught, missed and stopped: %s; %q", got, r.Warnings)
	}
}

func TestBacktestWarnsOfWhatWouldMislead(t *testing.T) {
	var lines []string
	for i := range 20 {
		lines = append(lines, fmt.Sprint("F", i, " charge success 03-01 1"), fmt.Sprint("F", i, " chargeback success 03-11 1"))
	}
	history := paid(append(lines, "G charge success 04-25 1", "stray chargeback success 05-01 1")...)
	for args, want := range map[string]string{
		"--to 2026-04-01":                   `^\[\]$`,
		"--to 2026-04-25":                   `^\[Chargebacks may be yet to come for 1 reservation .* within the 10 days .*fraud\.\]$`,
		"--from 2026-04-01 --to 2026-04-30": `There are no labels`,
		"--from 2026-05-01":                 `No reservation was made .* from 2026-03-01 to 2026-05-01.* Left out 1 fraud`,
	} {
		if got := fmt.Sprint(runBacktest(t, history, strings.Fields(args)...).Warnings); !regexp.MustCompile(want).MatchString(got) {
			t.Errorf("%s: %s", args, got)
		}
	}
}

func TestBacktestSaysHowMuchWasDone(t *testing.T) {
	good := paid("A charge success 03-01 1")
	input := file(t, "in.jsonl", good)
	for _, tc := range []struct {
		stdin, args string
		status      int
		message     string
	}{
		{good, "- --format table --html " + filepath.Join(t.TempDir(), "r.html"), 0, "Wrote "},
		{header, "- --format table --html " + filepath.Join(t.TempDir(), "r.html"), 0, "Backtested 0 reservations"},
		{good + paid("B charge success 03-01 -1"), "-", 1, "row 2: amount"},
		{good, "- --from 1/3/2026", 2, "--from: must be a date like"},
		{good, "- --from 2026-03-02 --to 2026-03-01", 2, "--to must not be before --from"},
		{good, "- --format csv", 2, "--format: must be table or json"},
		{good, "- --against " + file(t, "bad.yaml", "rulez: []"), 2, "--against: config "},
		{good, "- --html " + filepath.Join(t.TempDir(), "no", "r.html"), 2, "--html: "},
		{"", input + " --html " + input, 2, "is already one of the command's files"},
		{good, "- --html " + input, 2, "holds something else"},
	} {
		status, out, messages := latchkey(t, tc.stdin, strings.Fields("backtest "+tc.args)...)
		if status != tc.status || !strings.Contains(messages, tc.message) || (out == "") != (status == exitFailed) {
			t.Errorf("%s: status %d, want %d and %q\n%s%s", tc.args, status, tc.status, tc.message, out, messages)
		}
	}
}

func TestUsersTextStaysTextAndThePageStandsAlone(t *testing.T) {
	const id, reason = `<script>alert("id")</script>`, `<img src=x>\e[2J\u202e`
	page := filepath.Join(t.TempDir(), "r.html")
	config := file(t, "<b>\x1b[31m.yaml", `rules: [{name: all, when: amount > 0, outcome: decline, reason: "`+reason+`"}]`)
	status, table, messages := latchkey(t, paid(id+" charge success 03-01 1", id+" chargeback success 03-09 1", "B charge success 03-01 1"),
		"backtest", "-", "--config", config, "--against", file(t, "old.yaml", ""), "--format", "table", "--html", page)
	source, err := os.ReadFile(page)
	if status != 0 || err != nil || !strings.Contains(table, id) || strings.ContainsAny(table+string(source), "\x1b\u202e") {
		t.Fatalf("status %d, %v\n%s%s", status, err, table, messages)
	}
	root, err := html.Parse(strings.NewReader(string(source)))
	if err != nil {
		t.Fatal(err)
	}
	var text string
	plots := 0
	for n := range root.Descendants() {
		switch {
		case n.Type == html.TextNode:
			text += n.Data
		case n.Data == "svg":
			plots++
		case n.Data == "script" || n.Data == "img":
			t.Errorf("the page has a %s", n.Data)
		}
		for _, a := range n.Attr {
			if a.Key == "src" || a.Key == "href" || strings.Contains(a.Val, "NaN") || strings.Contains(a.Val, "Inf") {
				t.Errorf("the page has %s=%q", a.Key, a.Val)
			}
		}
	}
	if plots != 3 || !strings.Contains(text, id) || !strings.Contains(text, "<img src=x>") || strings.Contains(text, "url(") {
		t.Errorf("%d plots, and the text %s", plots, text)
	}
}
