package e2e

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"latchkey/internal/testenv"
)

func TestReadmeCommandsWork(t *testing.T) {
	t.Parallel()
	bash := testenv.Program(t, "bash")
	testenv.Program(t, "curl")
	readme, err := os.ReadFile(filepath.Join(testenv.Root(t), "README.md"))
	s := embeddedStack(t)
	s.must(err)
	_, section, _ := strings.Cut(string(readme), "## Screen your own bookings")
	in := s.serve()

	script := "set -e; cd " + t.TempDir() + "; PATH=" + filepath.Dir(binary) + ":$PATH\n"
	for _, block := range regexp.MustCompile("(?s)```sh\n(.*?)```").FindAllStringSubmatch(section, -1) {
		script += block[1]
	}
	out := s.peer(strings.NewReplacer(
		"127.0.0.1:9092", s.broker, "http://127.0.0.1:8080", in.url, "latchkey-data", s.data,
	).Replace(script), bash)

	// The table, tail and the API each show the three declines; the last line is the prediction.
	if strings.Count(out, "3 declined payments") != 3 || !strings.Contains(out, "Automatic approval") {
		t.Errorf("the commands printed:\n%s", out)
	}
}
