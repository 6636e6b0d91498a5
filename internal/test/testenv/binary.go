package testenv

import (
	"bytes"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"sync"
	"testing"
)

const mainPackage = "latchkey/cmd/latchkey"

// Binary is the latchkey command, built for one package's tests.
//
// Go's test cache does not see what a subprocess reads, so on its own it would
// replay a pass after the command's code has changed. The cache does see the
// files that a test opens, but only once m.Run has begun. So each method that a
// test calls makes sure that the command's sources have been opened.
type Binary struct {
	path     string
	packages func() ([]string, error)
}

// BuildBinary builds the command in a temporary folder. It is for TestMain, and
// panics if the build fails.
func BuildBinary() *Binary {
	dir, err := os.MkdirTemp("", "latchkey-test-")
	if err != nil {
		panic(err)
	}
	b := &Binary{path: filepath.Join(dir, "latchkey"), packages: sync.OnceValues(openSources)}
	if out, err := exec.Command("go", "build", "-o", b.path, mainPackage).CombinedOutput(); err != nil {
		b.Remove()
		panic(fmt.Sprintf("building %s: %v: %s", mainPackage, err, out))
	}
	return b
}

// Remove deletes the built command.
func (b *Binary) Remove() { _ = os.RemoveAll(filepath.Dir(b.path)) }

// Path returns where the command is.
func (b *Binary) Path(t testing.TB) string {
	t.Helper()
	b.Packages(t)
	return b.path
}

// Packages returns the import paths of this module's packages that the command links.
func (b *Binary) Packages(t testing.TB) []string {
	t.Helper()
	packages, err := b.packages()
	if err != nil {
		t.Fatalf("finding the sources of %s: %v", mainPackage, err)
	}
	return slices.Clone(packages)
}

// listedPackage is the part of go list's output that names a package's files.
type listedPackage struct {
	ImportPath, Dir                             string
	GoFiles, IgnoredGoFiles, SFiles, EmbedFiles []string
	Module                                      struct {
		Main bool
		Dir  string
	}
}

// openSources opens every file of this module that goes into the command, and
// returns the packages that hold them. go.mod and go.sum stand for other modules.
func openSources() (packages []string, err error) {
	var stderr bytes.Buffer
	list := exec.Command("go", "list", "-deps", "-json=ImportPath,Dir,GoFiles,IgnoredGoFiles,SFiles,EmbedFiles,Module", mainPackage)
	list.Stderr = &stderr
	out, err := list.Output()
	if err != nil {
		return nil, fmt.Errorf("go list: %w: %s", err, &stderr)
	}
	for listed := json.NewDecoder(bytes.NewReader(out)); listed.More(); {
		var p listedPackage
		if err := listed.Decode(&p); err != nil {
			return nil, fmt.Errorf("reading go list's output: %w", err)
		}
		if !p.Module.Main {
			continue
		}
		packages = append(packages, p.ImportPath)
		if err := p.open(); err != nil {
			return nil, err
		}
	}
	return packages, nil
}

func (p *listedPackage) open() error {
	paths := []string{filepath.Join(p.Module.Dir, "go.mod"), filepath.Join(p.Module.Dir, "go.sum")}
	for _, name := range slices.Concat(p.GoFiles, p.IgnoredGoFiles, p.SFiles, p.EmbedFiles) {
		path := filepath.Join(p.Dir, name)
		paths = append(paths, path)
		// A file that is added shows only in its folder's modification time.
		for dir := filepath.Dir(path); len(dir) >= len(p.Dir); dir = filepath.Dir(dir) {
			if _, err := os.Stat(dir); err != nil {
				return err
			}
		}
	}
	for _, path := range paths {
		f, err := os.Open(path)
		if err != nil {
			return err
		}
		if err := f.Close(); err != nil {
			return err
		}
	}
	return nil
}
