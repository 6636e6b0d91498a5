package cli

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"latchkey/internal/offline/train"
)

// charges returns one an hour from 1 March. Every nth is large, and charged back in May.
func charges(total, nth int) string {
	var csv strings.Builder
	csv.WriteString("timestamp,event_id,reservation_id,event_source,event_type,event_status,amount\n")
	for i := range total {
		amount := 10 + i%50
		if i%nth == 0 {
			amount += 500
			fmt.Fprintf(&csv, "2026-05-01T00:00:00Z,b%d,R%[1]d,other,chargeback,success,%d\n", i, amount)
		}
		fmt.Fprintf(&csv, "%s,c%d,R%[2]d,other,charge,success,%d\n", time.Date(2026, 3, 1, i, 0, 0, 0, time.UTC).Format(time.RFC3339), i, amount)
	}
	return csv.String()
}

func inNewFolder(t *testing.T, files map[string]string) {
	t.Chdir(t.TempDir())
	for name, text := range files {
		if err := os.WriteFile(name, []byte(text), 0o640); err != nil {
			t.Fatal(err)
		}
	}
}

const byAmount = "training: {events: payment, features: [amount]}\n"

func TestTrainWritesTheModelThatTheConfigAwaits(t *testing.T) {
	inNewFolder(t, map[string]string{"c.yaml": byAmount + "models: {str_fraud: {file: m.txt}}"})
	args := []string{"train", "-", "--config", "c.yaml", "--out", "./m.txt", "--review-capacity", "10%"}
	status, out, messages := latchkey(t, charges(500, 10), args...)
	var first train.Report
	if err := json.Unmarshal([]byte(out), &first); err != nil || status != 0 || !strings.Contains(messages, "which this run is to write") {
		t.Fatalf("status %d, %v\n%s", status, err, messages)
	}
	if first.Verdict != train.Better || first.New.Caught != 10 || first.New.Reviewed != 10 || first.Period.Frauds != 50 {
		t.Errorf("got %s", out)
	}

	// A reader that has the old file open keeps it whole. A refused row does not stop the rest.
	before, _ := os.Stat("m.txt")
	status, out, _ = latchkey(t, charges(500, 10)+"never,x,R,other,charge,success,1\n", append(args, "--format", "table")...)
	after, _ := os.Stat("m.txt")
	if status != 1 || os.SameFile(before, after) || !strings.Contains(out, "CURRENT ("+first.Version+")") || !strings.Contains(out, "is not better") {
		t.Errorf("status %d\n%s", status, out)
	}
}

func TestTrainExportsWithoutTraining(t *testing.T) {
	inNewFolder(t, map[string]string{"c.yaml": byAmount})
	status, out, _ := latchkey(t, charges(100, 24), "train", "-", "--config", "c.yaml", "--from", "2026-03-02", "--to", "2026-03-03", "--export", "-")
	const start = "account_id,reservation_id,event_id,time,split,label,amount\ndefault,R24,c24,2026-03-02T00:00:00Z,fit,1,534\n"
	if status != 0 || !strings.HasPrefix(out, start) || !strings.HasSuffix(out, "default,R71,c71,2026-03-03T23:00:00Z,held_out,0,31\n") {
		t.Errorf("status %d\n%s", status, out)
	}
}

func TestTrainRefusesAndLeavesEveryFileAlone(t *testing.T) {
	files := map[string]string{
		"few.csv": charges(500, 50), "c.yaml": byAmount, "old.txt": "tree: the live model",
		"rate.yaml": "training:\n  learning_rate: 0", "monotone.yaml": "training:\n  monotone: {amount: 1}", "other.yaml": "models: {str_fraud: {file: other.txt}}",
	}
	inNewFolder(t, files)
	for args, want := range map[string]string{
		"--config c.yaml --out old.txt --export t.csv": "too few frauds to train on: 10 among the 500 reservations",
		"--out m.txt --from 2027-01-01":                "the history runs from 2026-03-01 to 2026-05-01",
		"--config c.yaml":                              "give --out",
		"--out few.csv":                                "--out: few.csv is already one of the command's files",
		"--export c.yaml":                              "--export: c.yaml holds something else",
		"--out m.txt --export ./m.txt":                 "--export: ./m.txt is already",
		"--out none/m.txt":                             "--out: cannot write in",
		"--out .":                                      "is a folder",
		"--out m.txt --review-capacity lots":           "--review-capacity: must be a share",
		"--out m.txt --config rate.yaml":               "line 2: training.learning_rate: must be from 0.001 to 1, got 0",
		"--out m.txt --config monotone.yaml":           `line 2: training.monotone: "amount" is not among`,
		"--out m.txt --config other.yaml":              "other.txt: no such file",
	} {
		if status, out, messages := latchkey(t, "", strings.Fields("train few.csv "+args)...); status != 2 || out != "" || !strings.Contains(messages, want) {
			t.Errorf("%s: status %d, want 2 and %s\n%s", args, status, want, messages)
		}
	}
	names, _ := filepath.Glob("*")
	for _, name := range names {
		if text, _ := os.ReadFile(name); string(text) != files[name] || len(text) == 0 {
			t.Errorf("%s was written", name)
		}
	}
}
