//go:build !linux && !darwin

package doctor

// Here the only way to tell would be to write.
func writable(string) error { return nil }

func freeSpace(string) (bytes int64, known bool) { return 0, false }
