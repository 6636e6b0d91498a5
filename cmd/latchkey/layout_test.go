package main

import (
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"path"
	"slices"
	"strconv"
	"strings"
	"testing"

	"latchkey/internal/test/testenv"
)

// layers lists the folders from the lowest up. A package imports only from its
// own folder and lower ones: see docs/develop/design.md.
var layers = []string{
	"event", "scoring", "velocity",
	"internal/format", "internal/infra", "internal/signals", "internal/screening", "internal/account",
	"internal/lookup", "internal/reservation", "internal/offline", "internal/web",
	"consumer", "api", "internal/server", "internal/cli", "cmd", "internal/test",
}

func layerOf(pkg string) int {
	return slices.IndexFunc(layers, func(folder string) bool { return strings.HasPrefix(pkg+"/", folder+"/") })
}

// imports returns what each package imports outside its tests. It reads the
// files itself, so that Go's test cache notices when one changes.
func imports(t *testing.T) map[string][]string {
	root, found := os.DirFS(testenv.Root(t)), map[string][]string{}
	err := fs.WalkDir(root, ".", func(name string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case entry.IsDir() && name != "." && strings.HasPrefix(entry.Name(), "."):
			return fs.SkipDir
		case !strings.HasSuffix(name, ".go") || strings.HasSuffix(name, "_test.go"):
			return nil
		}
		source, err := fs.ReadFile(root, name)
		if err != nil {
			return err
		}
		file, err := parser.ParseFile(token.NewFileSet(), name, source, parser.ImportsOnly)
		if err != nil {
			return err
		}
		for _, spec := range file.Imports {
			imported, _ := strconv.Unquote(spec.Path.Value) // The parser has checked it.
			found[path.Dir(name)] = append(found[path.Dir(name)], imported)
		}
		return nil
	})
	if err != nil || !slices.Contains(found["velocity"], "latchkey/event") {
		t.Fatalf("reading the imports: %v", err)
	}
	return found
}

func TestImportsGoOneWay(t *testing.T) {
	for importer, paths := range imports(t) {
		if layerOf(importer) < 0 && importer != "deploy" {
			t.Errorf("%s is in no folder of the layout", importer)
		}
		for _, full := range paths {
			imported, ours := strings.CutPrefix(full, "latchkey/")
			switch {
			case ours && layerOf(imported) > layerOf(importer), importer == "velocity" && strings.HasPrefix(imported, "scoring"):
				t.Errorf("%s imports %s", importer, imported)
			case strings.Contains(full, "goavro") && importer != "internal/format/codec":
				t.Errorf("%s imports goavro, which internal/format/codec is there to hide", importer)
			}
		}
	}
}
