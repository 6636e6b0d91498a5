package cli

import (
	"cmp"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
)

// replaceFile writes beside a file and renames, so that a reader sees the old
// content or the new and never a part. A link, and the file's mode, are kept.
func replaceFile(path string, write func(io.Writer) error) error {
	path = target(path)
	old, absent := os.Stat(path)
	if absent == nil && !old.Mode().IsRegular() { // a pipe or a device, which must stay one
		f, err := os.OpenFile(path, os.O_WRONLY, 0)
		if err != nil {
			return err
		}
		return errors.Join(write(f), f.Close())
	}
	draft, err := createDraft(path)
	if err != nil {
		return err
	}
	defer os.Remove(draft.Name())
	if absent == nil {
		_ = draft.Chmod(old.Mode().Perm()) // Some file systems have no modes.
	}
	if err := cmp.Or(write(draft), draft.Sync(), draft.Close()); err != nil {
		return err
	}
	return os.Rename(draft.Name(), path)
}

// checkReplaceable says why replaceFile would fail, or would replace one of the others,
// or a file that does not start as this output does. That may be an input, after
// a flag that was taken for a switch.
func checkReplaceable(path, start string, others []string) error {
	old, absent := os.Stat(path)
	for _, other := range others {
		info, err := os.Stat(other)
		if other != "" && target(other) == target(path) || absent == nil && err == nil && os.SameFile(old, info) {
			return fmt.Errorf("%s is already one of the command's files", path)
		}
	}
	switch {
	case absent != nil:
	case old.IsDir():
		return fmt.Errorf("%s is a folder", path)
	case !old.Mode().IsRegular():
		return nil
	case old.Size() > 0 && !startsWith(path, start):
		return fmt.Errorf("%s holds something else, which would be lost; name another file", path)
	}
	draft, err := createDraft(target(path))
	if err != nil {
		return err
	}
	return errors.Join(draft.Close(), os.Remove(draft.Name()))
}

func startsWith(path, start string) bool {
	f, err := os.Open(path)
	if err != nil {
		return false
	}
	defer f.Close()
	head := make([]byte, len(start))
	_, err = io.ReadFull(f, head)
	return err == nil && string(head) == start
}

func createDraft(path string) (*os.File, error) {
	folder := filepath.Dir(path)
	f, err := os.OpenFile(filepath.Join(folder, ".latchkey-"+rand.Text()), os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return nil, fmt.Errorf("cannot write in %s: %w", folder, errors.Unwrap(err))
	}
	return f, nil
}

// target returns the absolute path that a path leads to, as far as that can be told.
func target(path string) string {
	if resolved, err := filepath.EvalSymlinks(path); err == nil {
		path = resolved
	}
	if absolute, err := filepath.Abs(path); err == nil {
		return absolute
	}
	return path
}
