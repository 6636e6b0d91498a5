package testenv

import (
	"os"
	"testing"
)

// Browser returns the path of a Chromium.
func Browser(t testing.TB) string {
	t.Helper()
	return Program(t, variable(t, "TEST_BROWSER", "the name or the path of a Chromium, such as chromium"))
}

// Axe returns the source of axe-core, which checks a page's accessibility.
func Axe(t testing.TB) string {
	t.Helper()
	source, err := os.ReadFile(variable(t, "TEST_AXE", "the path of axe.min.js, which .ci/install fetches"))
	if err != nil {
		t.Fatal(err)
	}
	return string(source)
}
