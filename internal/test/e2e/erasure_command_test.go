package e2e

import (
	"encoding/csv"
	"encoding/json"
	"fmt"
	"strconv"
	"strings"
	"testing"

	"github.com/twmb/franz-go/pkg/kgo"

	"latchkey/internal/test/testenv"
)

func (s *stack) includes(text string, wants ...string) {
	s.t.Helper()
	for _, want := range wants {
		if !strings.Contains(text, want) {
			s.t.Errorf("%q is not in:\n%s", want, text)
		}
	}
}

func TestEraseCommandShowsAnAgentsBookingsAndErasesOnlyWhenTold(t *testing.T) {
	t.Parallel()
	s := embeddedStack(t)
	c := s.serve().operator()
	s.set("URL", c.url)
	// More than are read at once. Each name is spelled in two ways.
	var records []*kgo.Record
	for i := range 300 {
		name := fmt.Sprintf([]string{"Guest %c\x1b[2J", "%c\x1b[2j, GUEST"}[i%2], 'a'+i%7)
		guest, _ := json.Marshal(name)
		records = append(records, s.reservation([]byte(strings.Replace(string(booking(fmt.Sprint("R", i), "desk@agent.example", march(1+i%28))),
			`"guest": {`, `"guest": {"full_name": `+string(guest)+`, `, 1))))
	}
	s.produce(records...)
	c.book("ahead", "desk@agent.example")

	shown, _ := s.run(0, "erase", "desk@agent.example", "--dry-run", "--yes")
	s.includes(shown, "301 reservations, with 8 guest names and 1 stay not over", "and 281 more", "may be an agent's")
	if again, why := s.run(2, "erase", "desk@agent.example"); again != shown || !strings.Contains(why, "give --yes") || strings.Contains(shown, "\x1b") {
		t.Errorf("without a terminal:\n%q\n%s", again, why)
	}
	_, why := s.run(2, "erase", "desk@agent.example", "--yes", "--api-key", "lk_wrong")
	s.includes(why, "key")
	c.do("GET /reservations", "", "total=301")

	out, _ := s.run(0, "erase", "desk@agent.example", "--yes")
	s.includes(out, shown, "Erased 301 reservations.")
	c.do("GET /reservations", "", "total=0")
	out, _ = s.run(0, "erase", "desk@agent.example")
	s.includes(out, "nothing to erase")
}

func TestEraseCommandAsksOnATerminal(t *testing.T) {
	t.Parallel()
	script := testenv.Program(t, "script")
	s := embeddedStack(t)
	c := s.serve().operator()
	c.book("A", zoraAddress)
	for _, turn := range [][2]string{{"", "1"}, {"no", "1"}, {"Y", "0"}} {
		line := fmt.Sprintf("%s erase %s --url %s --data %s; true", binary.Path(t), zoraAddress, c.url, s.data)
		s.includes(s.peer(turn[0]+"\n", script, "--quiet", "--command", line, "/dev/null"), "Erase 1 reservation for good? [y/N]")
		c.do("GET /reservations", "", "total="+turn[1])
	}
}

// leavesOf gives each value of decoded JSON under its path.
func leavesOf(value any, path string, into map[string]any) {
	switch v := value.(type) {
	case nil:
	case map[string]any:
		for name, member := range v {
			leavesOf(member, path+"."+name, into)
		}
	case []any:
		for i, item := range v {
			leavesOf(item, fmt.Sprint(path, ".", i), into)
		}
	default:
		into[path] = v
	}
}

func TestExportAsCSVHasAllOfTheJSONAndNoFormula(t *testing.T) {
	t.Parallel()
	s := embeddedStack(t)
	c := s.serve().operator()
	s.set("URL", c.url)
	guest := `"first_name": "=cmd()", "last_name": "@SUM(A1), \"x\"\nÅ", "phone": "` + sharedPhone + `", "email": "` + zoraAddress + `"`
	c.do("POST /reservations?sync=1", stayOf("=id()", 1, guest, `"confirmation_code": "-1+1", "attributes": {"=name": -2, "vip": true}`))
	c.do("POST /reservations/=id()/status", `{"notes": "=HYPERLINK(1)"}`)
	c.list("block", "phone", sharedPhone, `, "note": "+note"`)

	var whole map[string]any
	out, _ := s.run(0, "export", zoraAddress)
	s.must(json.Unmarshal([]byte(out), &whole))
	s.must(reply{whole}.differs("version=1", "reservations.0.events.0.guest.first_name==cmd()", "list_entries.0.note=+note"))
	want := map[string]any{}
	leavesOf(whole["reservations"].([]any)[0], "'=id()", want)
	delete(whole, "reservations")
	leavesOf(whole, "", want)

	out, _ = s.run(0, "export", zoraAddress, "--format", "csv")
	rows, err := csv.NewReader(strings.NewReader(out)).ReadAll()
	if s.must(err); len(rows) != 1+len(want) {
		t.Errorf("%d rows for %d values", len(rows), len(want))
	}
	for _, row := range rows[1:] {
		value, cell := want[row[0]+"."+row[1]], row[2]
		if text, ok := value.(string); ok && text != "" && strings.ContainsAny(text[:1], "=+-@") {
			value = "'" + text
		} else if _, ok := value.(float64); ok {
			number, err := strconv.ParseFloat(cell, 64)
			s.must(err)
			cell = fmt.Sprint(number)
		}
		if cell != fmt.Sprint(value) && row[1] != "exported_at" {
			t.Errorf("the row %q is %v in JSON", row, value)
		}
	}
}

func TestPrivacyManualCommandsWork(t *testing.T) {
	t.Parallel()
	testenv.Program(t, "curl")
	c := embeddedStack(t).serve().operator()
	c.book("A", "ada@example.com")
	server := " --url " + c.url + " --data " + c.data + " "
	out := c.follow(c.page("docs/operate/privacy.md"), "latchkey erase ", "latchkey erase"+server, "latchkey export ", "latchkey export"+server)
	c.includes(out, "Under this address: 1 reservation", `"done":true`)
	c.do("GET /reservations", "", "total=0")
}
