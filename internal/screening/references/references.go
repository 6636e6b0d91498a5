// Package references loads the nearest-neighbour model for a command, and
// tells the log where it came from.
package references

import (
	"context"
	"crypto/sha256"
	"fmt"
	"log/slog"
	"os"
	"path/filepath"
	"time"

	"latchkey/scoring/cardknn"
)

// Load opens a references file through its cache. Without a file, it returns
// the built-in set.
func Load(ctx context.Context, file, cache string, log *slog.Logger) (*cardknn.Index, error) {
	if file == "" {
		index := cardknn.Builtin()
		log.Info("the nearest-neighbour model uses a small simulated set; give --references for your own", "references", index.Len())
		return index, nil
	}
	began := time.Now()
	_ = os.MkdirAll(filepath.Dir(cache), 0o700) // If this fails, so does saving the index, and that is reported.
	index, err := cardknn.Open(ctx, file, cache)
	if err != nil {
		return nil, fmt.Errorf("--references: %w", err)
	}
	origin := index.Origin()
	if origin.Rejected != nil {
		log.Info("the cached index was built again", "reason", origin.Rejected)
	}
	if origin.Unsaved != nil {
		log.Warn("the index could not be cached, so the next start builds it again", "reason", origin.Unsaved)
	}
	log.Info("loaded the references", "references", index.Len(), "from_cache", origin.Cached, "took", time.Since(began).Round(time.Millisecond))
	return index, nil
}

// UserCache returns where a command without a data folder caches a file's
// index, or "" if the user has no cache folder.
func UserCache(file string) string {
	dir, err := os.UserCacheDir()
	if err != nil {
		return ""
	}
	path, _ := filepath.Abs(file) // Any name will do: an index is checked against its file.
	return filepath.Join(dir, "latchkey", fmt.Sprintf("%.8x.index", sha256.Sum256([]byte(path))))
}
