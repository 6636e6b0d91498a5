package cli

import (
	"encoding/csv"
	"encoding/json"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/linkedin/goavro/v2"

	"latchkey/event"
)

const header = "Confirmation Code,Status,Source,Listing ID,Number of Guests,Total Price,Check In Date,Check Out Date,Guest Email,Created At\n"

func row(code, price, created string) string {
	return code + ",CONFIRMED,direct,loft,2," + price + ",2026-04-01,2026-04-04,ada@example.com," + created + "\n"
}

func latchkey(t *testing.T, stdin string, args ...string) (status int, stdout, stderr string) {
	var out, errOut strings.Builder
	status = run(t.Context(), args, &console{strings.NewReader(stdin), &out, &errOut})
	return status, out.String(), errOut.String()
}

// priors returns "reservation=count" for each decision.
func priors(t *testing.T, lines string) string {
	t.Helper()
	var found []string
	for line := range strings.Lines(lines) {
		var d event.Decision
		if err := json.Unmarshal([]byte(line), &d); err != nil {
			t.Fatal(err)
		}
		found = append(found, d.ReservationID+"="+string('0'+rune(d.Features["prior_res_same_email_30d"])))
	}
	return strings.Join(found, " ")
}

func TestScoreTakesRowsInTimeOrderAndUndatedOnesInFileOrder(t *testing.T) {
	_, out, messages := latchkey(t, header+row("B", "1", "2026-03-02")+row("A", "1", "2026-03-01")+row("B", "1", "2026-03-02"), "score", "-")
	if got := priors(t, out); got != "A=0 B=1" || !strings.Contains(messages, "Skipped 1 repeat.") {
		t.Errorf("dated rows gave %s\n%s", got, messages)
	}
	_, out, messages = latchkey(t, header+row("Z", "1", "")+row("Y", "1", "")+row("X", "1", ""), "score", "-")
	if got := priors(t, out); got != "Z=0 Y=1 X=2" || !strings.Contains(messages, "warning: 3 rows without created_at") {
		t.Errorf("undated rows gave %s\n%s", got, messages)
	}
}

func TestReservationThatChangesBackEndsAsItLastWas(t *testing.T) {
	input := header
	for _, price := range []string{"100", "100", "9000", "100", "100"} {
		input += row("A", price, "2026-03-01")
	}
	_, out, _ := latchkey(t, input, "score", "-")
	if lines := strings.Split(strings.TrimSpace(out), "\n"); len(lines) != 3 || !strings.Contains(lines[2], `"price_total":100}`) {
		t.Errorf("got\n%s", out)
	}
}

func TestExitStatusSaysHowMuchWasDone(t *testing.T) {
	good, bad := row("A", "1", "2026-03-01"), row("B", "-6.38", "2026-03-01")
	missing := filepath.Join(t.TempDir(), "missing.csv")
	for _, tc := range []struct {
		stdin, args       string
		status, decisions int
		message           string
	}{
		{header + good, "score -", 0, 1, "Screened 1 event"},
		{header + bad + good, "score -", 1, 1, "standard input: row 2: total_price: must not be negative, got -6.38"},
		{header + good, "score - " + missing, 1, 1, "missing.csv: no such file"},
		{header + bad, "score -", 2, 0, "no event could be read"},
		{"a,b\n1,2\n", "score -", 2, 0, "standard input: "},
		{header + row("A", "1", "01/03/2026"), "score -", 2, 0, "--date-order"},
		{header + row("A", "1", "01/03/2026"), "score - --date-order dmy", 0, 1, ""},
		{header + good, "score - --config " + missing, 2, 0, "config: open"},
		{"", "score - --format xml", 2, 0, "--format"},
		{"", "score - --timezone Mars", 2, 0, "--timezone"},
		{header, "score -", 0, 0, "the input has no rows"},
		{"listing_timezone_name," + header + "America/New_York," + good, "score -", 0, 1, "give --timezone"},
		{"", "import -", 2, 0, "--brokers"},
		{"", "simulate --reservations=-1", 2, 0, "--reservations"},
		{"", "serve --role api", 2, 0, "--role api needs --redis"},
		{"", "serve --redis http://:hunter2@x", 2, 0, "--redis: must be a redis://"},
		{"", "serve --payments-topic reservations", 2, 0, "named for two purposes"},
		{"", "serve --state-retention 5h", 2, 0, "number of days"},
	} {
		status, out, messages := latchkey(t, tc.stdin, strings.Fields(tc.args)...)
		if status != tc.status || strings.Count(out, "\n") != tc.decisions || !strings.Contains(messages, tc.message) || strings.Contains(messages, "hunter2") {
			t.Errorf("%s: status %d, want %d and %q\n%s%s", tc.args, status, tc.status, tc.message, out, messages)
		}
	}
}

func TestCSVKeepsFormulasAsText(t *testing.T) {
	codes := []string{"@sum", "=cmd()", "-1", "+1"}
	input := header
	for _, code := range codes {
		input += row(code, "1", "2026-05-01")
	}
	_, out, _ := latchkey(t, input, "score", "-", "--format", "csv")
	rows, err := csv.NewReader(strings.NewReader(out)).ReadAll()
	if err != nil || len(rows) != 1+len(codes) {
		t.Fatalf("%v\n%s", err, out)
	}
	id, lead := slices.Index(rows[0], "reservation_id"), slices.Index(rows[0], "lead_time_days")
	slices.Sort(codes) // Rows of one instant are taken by id, so that none is late.
	for i, code := range codes {
		if cells := rows[1+i]; cells[id] != "'"+code || cells[lead] != "-30" {
			t.Errorf("%q became %q, with the lead time %q", code, cells[id], cells[lead])
		}
	}
}

func TestFlagsAreReadFromTheEnvironment(t *testing.T) {
	config := filepath.Join(t.TempDir(), "config.yaml")
	if err := os.WriteFile(config, []byte("ignore: [ada@example.com]"), 0o600); err != nil {
		t.Fatal(err)
	}
	t.Setenv("LATCHKEY_CONFIG", config)
	if _, out, _ := latchkey(t, header+row("A", "1", "2026-03-01")+row("B", "1", "2026-03-02"), "score", "-"); priors(t, out) != "A=0 B=0" {
		t.Errorf("got %s", out)
	}
}

func TestSchemaPrintsAvro(t *testing.T) {
	for _, name := range []string{"reservation", "payment", "decision"} {
		_, out, _ := latchkey(t, "", "schema", name)
		if codec, err := goavro.NewCodec(out); err != nil || !strings.HasPrefix(strings.ToLower(codec.CanonicalSchema()), `{"name":"latchkey.`+name) {
			t.Errorf("%s: %v\n%s", name, err, out)
		}
	}
}

func TestEveryCommandHasHelp(t *testing.T) {
	for _, command := range []string{"demo", "serve", "score", "import", "tail", "schema", "simulate"} {
		if status, out, messages := latchkey(t, "", command, "--help"); status != 0 || !strings.Contains(out, "Usage: latchkey "+command) || messages != "" {
			t.Errorf("%s --help: status %d\n%s%s", command, status, out, messages)
		}
	}
}
