package vault

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
)

// folder is a [store] with one file for each object. The first Put makes the folder.
type folder string

func (f folder) path(name string) string { return filepath.Join(string(f), name) }

func (f folder) Put(_ context.Context, name string, content []byte) error {
	if err := os.MkdirAll(string(f), 0o700); err != nil {
		return fmt.Errorf("opening the folder: %w", err)
	}
	// The draft's name matches objectName, so a draft left by a crash is swept and erased too.
	draft := fmt.Sprintf("%s.%x.tmp", f.path(name), rand.Uint64())
	// The umask and the folder decide who may read: instances that share it may run as different users.
	err := os.WriteFile(draft, content, 0o666)
	if err == nil {
		err = os.Rename(draft, f.path(name))
	}
	if err != nil {
		_ = os.Remove(draft)
	}
	return err
}

func (f folder) Get(_ context.Context, name string) ([]byte, error) {
	content, err := os.ReadFile(f.path(name))
	return content, unlessAbsent(err)
}

func (f folder) Delete(_ context.Context, name string) error {
	return unlessAbsent(os.Remove(f.path(name)))
}

func (f folder) List(ctx context.Context, prefix string, visit func(name string) error) error {
	entries, err := os.ReadDir(string(f))
	if unlessAbsent(err) != nil {
		return fmt.Errorf("opening the folder: %w", err)
	}
	for _, entry := range entries {
		if entry.IsDir() || !strings.HasPrefix(entry.Name(), prefix) {
			continue
		}
		if err := ctx.Err(); err != nil {
			return err
		}
		if err := visit(entry.Name()); err != nil {
			return err
		}
	}
	return nil
}

func (f folder) Probe(context.Context) error {
	dir, err := os.Open(string(f))
	if err == nil {
		defer dir.Close()
		_, err = dir.ReadDir(1)
	}
	if unlessAbsent(err) != nil && !errors.Is(err, io.EOF) {
		return fmt.Errorf("opening the folder: %w", err)
	}
	return nil
}

func unlessAbsent(err error) error {
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	return err
}
