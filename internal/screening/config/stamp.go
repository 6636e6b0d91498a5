package config

import (
	"maps"
	"os"
)

// Stamps say how some files looked when they were read, by path.
type Stamps map[string]stamp

// stamp is zero for a file that is not there.
type stamp struct {
	size, modified int64
	info           os.FileInfo
}

// Stamp looks at files, through any links. It leaves out an empty path.
func Stamp(paths ...string) Stamps {
	stamps := Stamps{}
	for _, path := range paths {
		if info, err := os.Stat(path); err == nil {
			stamps[path] = stamp{info.Size(), info.ModTime().UnixNano(), info}
		} else if path != "" {
			stamps[path] = stamp{}
		}
	}
	return stamps
}

// Now looks at the same files again.
func (s Stamps) Now() Stamps {
	now := Stamps{}
	for path := range s {
		maps.Copy(now, Stamp(path))
	}
	return now
}

// Equal reports whether no file has been written to or replaced between the two.
func (s Stamps) Equal(other Stamps) bool {
	return maps.EqualFunc(s, other, func(a, b stamp) bool {
		return a.size == b.size && a.modified == b.modified && (a.info == nil) == (b.info == nil) && (a.info == nil || os.SameFile(a.info, b.info))
	})
}
