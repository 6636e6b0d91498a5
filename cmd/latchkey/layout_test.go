package main

import (
	"os/exec"
	"slices"
	"strings"
	"testing"
)

// Data moves one way through the packages: see docs/design.md.
func TestImportsGoOneWay(t *testing.T) {
	allowed := func(importer string) []string {
		switch top, _, _ := strings.Cut(importer, "/"); {
		case top == "event":
			return nil
		case top == "velocity":
			return []string{"event"}
		case top == "scoring":
			return []string{"event", "scoring"}
		case top == "consumer":
			return []string{"event", "internal"}
		case top == "api":
			return []string{"event", "scoring", "internal"}
		case importer == "internal/screening":
			return []string{"event", "scoring", "velocity", "internal/config", "internal/contact", "internal/names", "internal/rules"}
		case importer == "internal/server":
			return []string{"event", "scoring", "api", "consumer", "internal"}
		default:
			return []string{"event", "scoring", "internal"}
		}
	}
	out, err := exec.CommandContext(t.Context(), "go", "list", "-f", `{{.ImportPath}} {{join .Imports " "}}`, "latchkey/...").Output()
	if err != nil || !strings.Contains(string(out), "latchkey/velocity") {
		t.Fatalf("go list: %v\n%s", err, out)
	}
	for line := range strings.Lines(string(out)) {
		paths := strings.Fields(line)
		importer := strings.TrimPrefix(paths[0], "latchkey/")
		for _, path := range paths[1:] {
			imported, ours := strings.CutPrefix(path, "latchkey/")
			if ours && !slices.ContainsFunc(allowed(importer), func(dir string) bool { return strings.HasPrefix(imported+"/", dir+"/") }) {
				t.Errorf("%s imports %s", importer, imported)
			}
			if strings.Contains(path, "goavro") && importer != "internal/codec" {
				t.Errorf("%s imports goavro, which internal/codec is there to hide", importer)
			}
		}
	}
}
