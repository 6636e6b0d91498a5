package doctor

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"strings"

	"latchkey/internal/infra/embedded"
	"latchkey/internal/infra/kafka"
	"latchkey/internal/server"
)

// lowSpace is some hundred thousand events with their decisions.
const lowSpace = 512 << 20

// folder reports whether an embedded broker is running on the data folder.
func (r *Report) folder(opts server.Options) (running bool) {
	const check = "data folder"
	holdsLog := len(opts.Connection.Brokers) == 0
	if !holdsLog && opts.APIKey != "" {
		return false
	}
	if opts.APIKey == "" && r.keyFile(filepath.Join(opts.Data, "api-key")) && !holdsLog {
		return false
	}
	dir := filepath.Join(opts.Data, "kafka")
	existing, err := nearestFolder(dir)
	if err == nil {
		err = writable(existing)
	}
	state := embedded.Unused
	if err == nil && holdsLog {
		state, err = embedded.Inspect(dir)
	}
	switch {
	case errors.Is(err, kafka.ErrLaterRelease):
		r.fault(check, "run the release that wrote it, or restore a backup", "%v", err)
		return false
	case err != nil:
		r.fault(check, "run as the user that serve runs as, or give --data a folder that this user can write to", "%v", err)
		return false
	case !holdsLog:
		r.ok(check, "serve can keep its API key in %s", opts.Data)
		return false
	}
	r.ok(check, "%s %s", opts.Data, map[embedded.FolderState]string{
		embedded.Unused: "has no topics yet; serve makes them", embedded.Stopped: "holds topics, and no server is running on it",
		embedded.Killed: "holds topics whose server was killed; serve recovers them", embedded.Running: "is in use by a running server",
	}[state])
	if state != embedded.Unused {
		r.private(dir, "700", "guests' details")
	}
	if free, known := freeSpace(existing); known && free < lowSpace {
		r.warn("disk", "free some space, or move to a real Kafka with latchkey migrate", "%s free, and the embedded broker deletes nothing", size(free))
	} else if known {
		r.ok("disk", "%s free", size(free))
	}
	return state == embedded.Running
}

// keyFile reports whether there is one.
func (r *Report) keyFile(path string) bool {
	const check = "API key"
	switch key, err := os.ReadFile(path); {
	case errors.Is(err, fs.ErrPermission):
		r.fault(check, "run as the user that serve runs as, or give --api-key", "%v", err)
	case err != nil:
		return false
	case strings.TrimSpace(string(key)) == "":
		r.fault(check, "delete it, and serve makes a new key", "%s is empty", path)
	default:
		r.ok(check, "in %s", path)
		r.private(path, "600", "the operator's key")
	}
	return true
}

func (r *Report) private(path, mode, holds string) {
	if info, err := os.Stat(path); err == nil && info.Mode().Perm()&0o007 != 0 && runtime.GOOS != "windows" {
		r.warn("permissions", "chmod "+mode+" "+path, "%s holds %s, and is open to other users", path, holds)
	}
}

// nearestFolder returns path, or the folder that it would be made under.
func nearestFolder(path string) (string, error) {
	for {
		info, err := os.Stat(path)
		switch parent := filepath.Dir(path); {
		case err == nil && !info.IsDir():
			return "", errors.New(path + " is a file, and not a folder")
		case err == nil || parent == path || errors.Is(err, fs.ErrPermission):
			return path, err
		default:
			path = parent
		}
	}
}
