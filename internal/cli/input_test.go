package cli

import (
	"os"
	"strings"
	"testing"
)

func TestInputsThatWouldMisleadAreNamed(t *testing.T) {
	t.Chdir(t.TempDir())
	const stay = "events: reservation, fields: {check_in_date: arrives, nights: {value: 1}, "
	const payments = "reservation_id,event_source,event_id,event_type,event_status\n"
	for name, content := range map[string]string{
		"a.csv": "key,ref,arrives\n7,R1,2026-05-01\n", "b.csv": "key,ref,arrives\n8,R2,2026-05-01\n",
		"by-code.csv": payments + "R1,other,p,charge,success\n", "by-id.csv": payments + "7,other,p,charge,success\n",
		"keyed.yaml": "sources: [{name: s, " + stay + "id: key, confirmation_code: ref}}]",
		"rows.yaml":  "sources: [{name: s, " + stay + "confirmation_code: {expr: row()}}}]",
		"none.yaml":  "sources: [{name: s, when: {expr: key > 99}, " + stay + "confirmation_code: ref}}]",
	} {
		if err := os.WriteFile(name, []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	for _, c := range []struct {
		command, words string
		said           bool
	}{
		{"score a.csv by-code.csv --config keyed.yaml", "1 payment joined to no booking", true},
		{"score a.csv by-id.csv --config keyed.yaml", "joined to no booking", false},
		{"convert a.csv b.csv --config rows.yaml", "makes its ids with row()", true},
		{"convert a.csv --config rows.yaml", "makes its ids with row()", false},
		{"convert a.csv --config none.yaml", "every row was passed over", true},
		{"train by-id.csv --out model.txt", "training: {events: payment}", true},
	} {
		if _, _, messages := latchkey(t, "", strings.Fields(c.command)...); strings.Contains(messages, c.words) != c.said {
			t.Errorf("%s said %s", c.command, messages)
		}
	}
}
