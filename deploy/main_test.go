// Package deploy holds the deployment files to each other and to the binary.
// Its tests need no container engine, and so cannot show that the files run in one.
package deploy

import (
	"os"
	"regexp"
	"testing"

	"github.com/goccy/go-yaml"

	"latchkey/internal/test/testenv"
)

var binary *testenv.Binary

func TestMain(m *testing.M) {
	binary = testenv.BuildBinary()
	defer binary.Remove()
	m.Run()
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func read(t *testing.T, path string) string {
	t.Helper()
	text, err := os.ReadFile(path)
	must(t, err)
	return string(text)
}

// decode refuses a key that T lacks, and one that is given twice.
func decode[T any](t *testing.T, text string) (value T) {
	t.Helper()
	must(t, yaml.UnmarshalWithOptions([]byte(text), &value, yaml.Strict()))
	return value
}

// all returns the first group of each match. ^ and $ match at each line.
func all(pattern, text string) (found []string) {
	for _, match := range regexp.MustCompile("(?m)"+pattern).FindAllStringSubmatch(text, -1) {
		found = append(found, match[1])
	}
	return found
}

// one is all, for a pattern that must match once.
func one(t *testing.T, pattern, text string) string {
	t.Helper()
	found := all(pattern, text)
	if len(found) != 1 {
		t.Fatalf("%s matches %d times, want once", pattern, len(found))
	}
	return found[0]
}
