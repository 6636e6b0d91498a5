package embedded

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
)

// indexEntrySize is the size of the entry that kfake keeps for each batch.
const indexEntrySize = 15

// dropTornBatches undoes a write that a crash cut in two.
//
// kfake writes a batch and then its index entry, which alone says whether the
// batch is part of a transaction. Left without one, an aborted batch would read
// as committed, and every later entry would belong to the wrong batch. Such a
// batch was never acknowledged, so dropping it loses nothing.
func dropTornBatches(dir string) error {
	return filepath.WalkDir(dir, func(path string, _ fs.DirEntry, err error) error {
		if err != nil || filepath.Ext(path) != ".dat" {
			return err
		}
		if err := alignSegment(path, strings.TrimSuffix(path, ".dat")+".idx"); err != nil {
			return fmt.Errorf("recovering %s: %w", path, err)
		}
		return nil
	})
}

func alignSegment(segmentPath, indexPath string) error {
	var indexed int64
	if info, err := os.Stat(indexPath); err == nil {
		indexed = info.Size() / indexEntrySize
		if err := os.Truncate(indexPath, indexed*indexEntrySize); err != nil {
			return err
		}
	} else if !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	starts, err := batchStarts(segmentPath)
	switch unindexed := int64(len(starts)) - indexed; {
	case err != nil || unindexed <= 0:
		return err
	case unindexed > 1:
		return fmt.Errorf("%d batches are missing from its index, which no crash explains; restore the folder from a backup", unindexed)
	}
	return os.Truncate(segmentPath, starts[indexed])
}

// batchStarts returns where each Kafka record batch of a segment begins.
func batchStarts(path string) (starts []int64, err error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	var header [12]byte // the first offset, then the length of the rest
	for at := int64(0); ; at += int64(len(header)) + int64(binary.BigEndian.Uint32(header[8:])) {
		if _, err := f.ReadAt(header[:], at); errors.Is(err, io.EOF) {
			return starts, nil
		} else if err != nil {
			return nil, err
		}
		// A power cut can leave zeros at the end, which kfake cuts off itself.
		if header == [12]byte{} {
			return starts, nil
		}
		starts = append(starts, at)
	}
}
