// Package testenv finds what tests need from outside the repository. A test
// that cannot have it skips with the reason, or fails when CI=true.
package testenv

import (
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
)

// Data returns the path of a file or folder in the public data sets, which
// are kept in ../shared/data beside the checkout.
func Data(t testing.TB, name string) string {
	t.Helper()
	return Shared(t, "data/"+name)
}

// Shared returns the path of a file or a folder in ../shared.
func Shared(t testing.TB, name string) string {
	t.Helper()
	path := filepath.Join(Root(t), "..", "shared", filepath.FromSlash(name))
	if _, err := os.Stat(path); err != nil {
		missing(t, name+" is not in ../shared")
	}
	return path
}

// Kafka returns the address of a real Kafka broker.
func Kafka(t testing.TB) string {
	t.Helper()
	return variable(t, "TEST_KAFKA", "the host:port of a Kafka broker")
}

// KafkaJars returns the folder of Kafka's jars, for a test that runs a broker of its own.
func KafkaJars(t testing.TB) string {
	t.Helper()
	return variable(t, "TEST_KAFKA_JARS", "the folder of Kafka's jars, which .ci/install fetches")
}

// Redis returns the URL of a real Redis.
func Redis(t testing.TB) string {
	t.Helper()
	return variable(t, "TEST_REDIS", "the URL of a Redis server")
}

// Python returns an interpreter that has the packages in .ci/requirements.txt.
func Python(t testing.TB) string {
	t.Helper()
	return variable(t, "TEST_PYTHON", "a Python with the packages in .ci/requirements.txt")
}

// Program returns the path of an installed program.
func Program(t testing.TB, name string) string {
	t.Helper()
	path, err := exec.LookPath(name)
	if err != nil {
		missing(t, name+" is not installed")
	}
	return path
}

// File returns the path of a file that .ci/install provides.
func File(t testing.TB, path string) string {
	t.Helper()
	if _, err := os.Stat(path); err != nil {
		missing(t, "needs "+path+", which .ci/install provides")
	}
	return path
}

// Root returns the top folder of the checkout.
func Root(t testing.TB) string {
	t.Helper()
	dir, err := os.Getwd()
	if err != nil {
		t.Fatal(err)
	}
	for {
		if _, err := os.Stat(filepath.Join(dir, "go.mod")); err == nil {
			return dir
		}
		parent := filepath.Dir(dir)
		if parent == dir {
			t.Fatal("no go.mod above the working directory")
		}
		dir = parent
	}
}

func variable(t testing.TB, name, meaning string) string {
	t.Helper()
	value := os.Getenv(name)
	if value == "" {
		missing(t, "set "+name+" to "+meaning)
	}
	return value
}

func missing(t testing.TB, reason string) {
	t.Helper()
	if os.Getenv("CI") == "true" {
		t.Fatal(reason)
	}
	if list := os.Getenv("TEST_SKIPPED"); list != "" {
		note(t, list)
	}
	t.Skip(reason)
}

// note adds a test's name and folder to the file from which .ci/run picks what to run again with the servers.
func note(t testing.TB, list string) {
	t.Helper()
	name, _, _ := strings.Cut(t.Name(), "/")
	_, source, _, _ := runtime.Caller(0)
	for depth := 1; !strings.HasSuffix(source, "_test.go") && source != ""; depth++ {
		_, source, _, _ = runtime.Caller(depth)
	}
	f, err := os.OpenFile(list, os.O_APPEND|os.O_WRONLY, 0)
	if err == nil {
		_, err = f.WriteString(name + " " + filepath.Dir(source) + "\n")
		err = errors.Join(err, f.Close())
	}
	if err != nil {
		t.Fatal(err)
	}
}
