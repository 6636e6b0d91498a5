package e2e

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"latchkey/internal/testenv"
)

func (s *stack) page(name string) string {
	text, err := os.ReadFile(filepath.Join(testenv.Root(s.t), filepath.FromSlash(name)))
	s.must(err)
	return string(text)
}

// follow runs a text's shell blocks against an instance, and returns what they print.
func (in *instance) follow(text string, replacements ...string) string {
	script := "set -eo pipefail; cd " + in.t.TempDir() + "; PATH=" + filepath.Dir(binary) + ":$PATH\n"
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
	guide, want := in.page("docs/guide.md"), ""
	for _, shown := range regexp.MustCompile(`(?m)^# ([{s].*\n)`).FindAllStringSubmatch(guide, -1) {
		want += shown[1]
	}
	_, port, _ := strings.Cut(freeAddress(t), ":")
	if got := in.follow(guide, "8099", port); got != want || strings.Count(want, "\n") != 7 {
		t.Errorf("the commands printed:\n%s\nand the guide shows:\n%s", got, want)
	}
}

func TestTableOfOperationsSaysWhichRoutesExist(t *testing.T) {
	t.Parallel()
	in := embeddedStack(t).serve()
	routes := in.routes()
	rows := regexp.MustCompile("`(\\w+ /.*?)` \\| \\w+ \\| (works|not built)").FindAllStringSubmatch(in.page("docs/compatibility.md"), -1)
	for _, row := range rows {
		if slices.Contains(routes, row[1]) != (row[2] == "works") {
			t.Errorf("the table says of %s: %s", row[1], row[2])
		}
	}
	if len(rows) < 50 {
		t.Errorf("only %d rows were read", len(rows))
	}
}
