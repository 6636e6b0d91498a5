package e2e

import (
	"net/http"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"latchkey/internal/test/testenv"
)

func (s *stack) page(name string) string {
	text, err := os.ReadFile(filepath.Join(testenv.Root(s.t), filepath.FromSlash(name)))
	s.must(err)
	return string(text)
}

// follow runs a text's shell blocks against an instance, and returns what they print.
func (in *instance) follow(text string, replacements ...string) string {
	script := "set -eo pipefail; cd " + in.t.TempDir() + "; PATH=" + filepath.Dir(binary.Path(in.t)) + ":$PATH\n"
	for _, block := range regexp.MustCompile("(?s)```sh\n(.*?)```").FindAllStringSubmatch(text, -1) {
		script += block[1]
	}
	replacements = append(replacements, "127.0.0.1:9092", in.broker, "http://127.0.0.1:8080", in.url, "latchkey-data", in.data)
	return in.peer(strings.NewReplacer(replacements...).Replace(script), testenv.Program(in.t, "bash"))
}

func TestReadmeCommandsWork(t *testing.T) {
	t.Parallel()
	testenv.Program(t, "curl")
	in := embeddedStack(t).serve()
	_, section, _ := strings.Cut(in.page("README.md"), "## Screen your own bookings")
	// The table, tail and the API each show the three declines; the last line is the prediction.
	if out := in.follow(section); strings.Count(out, "3 declined payments") != 3 || !strings.Contains(out, "Automatic approval") {
		t.Errorf("the commands printed:\n%s", out)
	}
}

func TestGuidePrintsWhatItShows(t *testing.T) {
	t.Parallel()
	for _, program := range []string{"curl", "jq", "openssl", "python3"} {
		testenv.Program(t, program)
	}
	in := embeddedStack(t).serve("--allow-private-webhooks")
	guide, want := in.page("docs/start/guide.md"), ""
	for _, shown := range regexp.MustCompile(`(?m)^# ([{s].*\n)`).FindAllStringSubmatch(guide, -1) {
		want += shown[1]
	}
	_, port, _ := strings.Cut(freeAddress(t), ":")
	if got := in.follow(guide, "8099", port); got != want || strings.Count(want, "\n") != 7 {
		t.Errorf("the commands printed:\n%s\nand the guide shows:\n%s", got, want)
	}
}

func TestTableOfOperationsSaysWhichRoutesWorkUnaided(t *testing.T) {
	t.Parallel()
	s := embeddedStack(t)
	s.env = append(s.env, "PATH=")
	c := s.serve().operator()
	c.book("R", "ada@example.com")
	routes, body := c.routes(), `{"first_name": "Ada", "last_name": "King", "email": "ada@example.com", `+imageBody(passportOfAda(t, 0))[1:]
	values := strings.NewReplacer("{id}", "R", "{step}", "front", "{type}", "passport", "{ip}", "81.2.69.142", "{domain}", "example.com", "{email}", "a@example.com",
		"/submit", "/submit?type=globalcheck", "/search", "/search?name=Ada", "/sex-offenders", "/sex-offenders?fname=Ada&lname=King&dob=1985&state=CA")
	rows := regexp.MustCompile("`(\\w+ /.*?)` \\| \\w+ \\| (works with|works|501)").FindAllStringSubmatch(c.page("docs/start/compatibility.md"), -1)
	for _, row := range rows {
		if status, r := c.try(values.Replace(row[1]), body); !slices.Contains(routes, row[1]) || (status == http.StatusNotImplemented) == (row[2] == "works") {
			t.Errorf("the table says of %s: %s, and it answers %d %v", row[1], row[2], status, r.value)
		}
	}
	if len(rows) < 50 {
		t.Errorf("only %d rows were read", len(rows))
	}
}
