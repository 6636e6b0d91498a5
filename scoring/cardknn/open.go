package cardknn

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"runtime/debug"

	"github.com/cespare/xxhash/v2"
)

// Open returns the index of a references file: a JSON array, or JSON Lines, of
// {"vector", "label"}, gzipped or not.
//
// If the file at cache was built from these very bytes, Open maps it.
// Otherwise it builds the index and replaces that file. Trouble with the cache
// is never an error; Origin reports it. An empty path means no cache.
func Open(ctx context.Context, references, cache string) (*Index, error) {
	file, err := os.Open(references)
	if err != nil {
		return nil, fmt.Errorf("reading the references: %w", err)
	}
	defer file.Close()
	// Closing the file is what interrupts a read from a pipe.
	defer context.AfterFunc(ctx, func() { _ = file.Close() })()

	x, err := open(ctx, file, cache)
	if err != nil && ctx.Err() != nil {
		err = ctx.Err()
	}
	if err != nil {
		return nil, fmt.Errorf("reading the references in %s: %w", references, err)
	}
	return x, nil
}

func open(ctx context.Context, file *os.File, cache string) (*Index, error) {
	info, err := file.Stat()
	if err != nil {
		return nil, err
	}
	var origin Origin
	if other, err := os.Stat(cache); err == nil && os.SameFile(info, other) {
		origin.Unsaved, cache = errors.New("the cache's path names the references themselves"), ""
	}
	// A pipe can be read only once, so it cannot be compared with the cache first.
	if cache != "" && info.Mode().IsRegular() {
		source := xxhash.New()
		if _, err := io.Copy(source, io.NewSectionReader(file, 0, info.Size())); err != nil {
			return nil, err
		}
		x, err := loadCache(cache, source.Sum64())
		if err == nil {
			x.origin.Cached = true
			return x, nil
		}
		if !errors.Is(err, fs.ErrNotExist) {
			origin.Rejected = err
		}
	}

	// The runtime would take minutes to give back the memory of a build.
	defer debug.FreeOSMemory()
	return rebuild(ctx, file, cache, origin)
}

func rebuild(ctx context.Context, references io.Reader, cache string, origin Origin) (*Index, error) {
	// The cache is marked with the bytes that were parsed, in case the file
	// has changed since it was compared.
	source := xxhash.New()
	rows, err := readReferences(ctx, io.TeeReader(references, source))
	if err != nil {
		return nil, err
	}
	x, err := newIndex(ctx, rows)
	if err != nil {
		return nil, err
	}
	if cache != "" {
		if mapped, err := replaceCache(cache, x, source.Sum64()); err != nil {
			origin.Unsaved = err
		} else {
			x = mapped
		}
	}
	x.origin = origin
	return x, nil
}
