package embedded

import (
	"crypto/rand"
	"errors"
	"fmt"
	"io/fs"
	"log/slog"
	"os"
	"path/filepath"
	"strings"

	"github.com/gofrs/flock"

	"latchkey/internal/infra/kafka"
)

// ClusterID is how the embedded broker names itself to clients.
const ClusterID = "latchkey"

// FolderState says what became of the last broker in a folder.
type FolderState int

// The states of a folder.
const (
	Unused FolderState = iota
	Stopped
	Killed
	Running
)

// Inspect looks at a broker's folder, and changes nothing in it.
func Inspect(dir string) (FolderState, error) {
	switch version, err := os.ReadFile(filepath.Join(dir, "version")); {
	case errors.Is(err, fs.ErrNotExist):
		return Unused, nil
	case err != nil:
		return Unused, err
	case len(version) > 0 && strings.TrimSpace(string(version)) != folderVersion:
		return Unused, fmt.Errorf("%s was %w", dir, kafka.ErrLaterRelease)
	}
	if _, err := os.Stat(filepath.Join(dir, "running")); err != nil {
		return Stopped, nil //nolint:nilerr // the file's absence is the answer
	}
	lock := flock.New(filepath.Join(dir, "lock"), flock.SetFlag(os.O_RDONLY))
	switch free, err := lock.TryRLock(); {
	case errors.Is(err, fs.ErrNotExist):
		return Killed, nil
	case err != nil:
		return Unused, err
	case !free:
		return Running, nil
	}
	return Killed, lock.Unlock()
}

// Borrow starts a broker that only its caller can log in to, so that a folder
// can be read while nothing else writes to it. The caller must call [Broker.Return].
func Borrow(dir string, logger *slog.Logger) (*Broker, error) {
	return StartBroker(BrokerOptions{
		Listen: "127.0.0.1:0", Dir: dir, Logger: logger,
		SASL: kafka.SASL{Mechanism: "PLAIN", User: "latchkey", Password: rand.Text()},
	})
}

// Return is [Broker.Close], but leaves the mark of a crash for the next server,
// which has yet to rebuild its state.
func (b *Broker) Return() error {
	if !b.Crashed {
		return b.Close()
	}
	b.cluster.Close()
	return b.lock.Unlock()
}
