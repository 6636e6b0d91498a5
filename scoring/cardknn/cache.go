package cardknn

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"time"
	"unsafe"

	"github.com/cespare/xxhash/v2"
	"github.com/edsrzf/mmap-go"
)

const (
	cacheMagic   = "LKEY-KNN"
	cacheVersion = 1

	headerSize = int(unsafe.Sizeof(header{}))
	// checkedFrom is where the bytes under the checksum start. They run to the end.
	checkedFrom = int(unsafe.Offsetof(header{}.source))

	draftInfix = ".draft-"
	// abandonedAfter is far longer than a live writer leaves its draft untouched.
	abandonedAfter = time.Minute
)

var (
	errDamaged      = errors.New("the cache is damaged")
	errOtherVersion = errors.New("the cache is in another version's format")
	errStale        = errors.New("the references have changed since the cache was built")
)

// The cache file is a header, the nodes and the blocks, as they lie in memory.
// On a processor of the other byte order it reads as another version.
type header struct {
	magic       [len(cacheMagic)]byte
	version     uint64
	checksum    uint64
	source      uint64 // the hash of the references file's bytes
	content     uint64 // the hash of its rows
	rows, nodes uint64
	_           uint64 // starts the nodes on a cache line
}

// replaceCache saves x and returns it again as mapped from the new file. A
// reader sees the old file or the new one, and a mapping of the old stays valid.
// There is no fsync, which could hold up a start or a stop for seconds: a file
// torn by a power cut fails its checksum and is rebuilt.
func replaceCache(path string, x *Index, source uint64) (*Index, error) {
	dir, prefix := filepath.Dir(path), filepath.Base(path)+draftInfix
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return nil, err
	}
	removeAbandoned(dir, prefix)
	draft, err := os.CreateTemp(dir, prefix)
	if err != nil {
		return nil, err
	}
	defer os.Remove(draft.Name())
	if err := errors.Join(encodeCache(draft, x, source), draft.Close()); err != nil {
		return nil, err
	}
	if err := os.Rename(draft.Name(), path); err != nil {
		return nil, err
	}
	return loadCache(path, source)
}

// removeAbandoned deletes the drafts of writers that were killed. Failing to
// costs only disk space.
func removeAbandoned(dir, prefix string) {
	entries, _ := os.ReadDir(dir)
	for _, entry := range entries {
		if !strings.HasPrefix(entry.Name(), prefix) {
			continue
		}
		if info, err := entry.Info(); err == nil && time.Since(info.ModTime()) > abandonedAfter {
			_ = os.Remove(filepath.Join(dir, entry.Name()))
		}
	}
}

func encodeCache(w io.Writer, x *Index, source uint64) error {
	h := []header{{
		magic: [len(cacheMagic)]byte([]byte(cacheMagic)), version: cacheVersion,
		source: source, content: x.content, rows: uint64(x.rows), nodes: uint64(len(x.forest.nodes)),
	}}
	head, nodes, blocks := recast[byte](h), recast[byte](x.forest.nodes), recast[byte](x.forest.blocks)
	digest := xxhash.New()
	for _, part := range [][]byte{head[checkedFrom:], nodes, blocks} {
		_, _ = digest.Write(part) // A hash never fails.
	}
	h[0].checksum = digest.Sum64()
	for _, part := range [][]byte{head, nodes, blocks} {
		if _, err := w.Write(part); err != nil {
			return err
		}
	}
	return nil
}

func loadCache(path string, source uint64) (*Index, error) {
	if info, err := os.Stat(path); err != nil {
		return nil, err
	} else if !info.Mode().IsRegular() || info.Size() < int64(headerSize) {
		return nil, errDamaged
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	mapping, err := mmap.Map(file, mmap.RDONLY, 0)
	if err != nil {
		return nil, fmt.Errorf("mapping %s: %w", path, err)
	}
	x, err := decodeCache(mapping, source)
	if err != nil {
		return nil, errors.Join(err, mapping.Unmap())
	}
	x.mapping = mapping
	return x, nil
}

// decodeCache returns an index that points into data. Checking the sum also
// pages a mapping in, so the first searches do not wait for the disk.
func decodeCache(data []byte, source uint64) (*Index, error) {
	if len(data) < headerSize {
		return nil, errDamaged
	}
	h, body := recast[header](data)[0], data[headerSize:]
	nodeBytes := h.nodes * uint64(unsafe.Sizeof(node{}))
	blockBytes := (h.rows + lanes - 1) / lanes * uint64(unsafe.Sizeof(block{}))
	switch {
	case string(h.magic[:]) != cacheMagic:
		return nil, errDamaged
	case h.version != cacheVersion:
		return nil, errOtherVersion
	case h.rows == 0 || h.rows > maxRows || h.nodes < 2 || h.nodes > maxRows,
		nodeBytes+blockBytes != uint64(len(body)),
		h.checksum != xxhash.Sum64(data[checkedFrom:]):
		return nil, errDamaged
	case h.source != source:
		return nil, errStale
	}
	f := forest{recast[node](body[:nodeBytes]), recast[block](body[nodeBytes:])}
	if !f.wellLinked() {
		return nil, errDamaged
	}
	return &Index{rows: int(h.rows), content: h.content, kernel: fastestKernel(), forest: f}, nil
}

// wellLinked reports whether the links form two trees that a search can walk
// within its stack and the file. The assembly checks no bounds.
func (f *forest) wellLinked() bool {
	depths := make([]uint8, len(f.nodes))
	depths[legit], depths[fraud] = 1, 1
	for i := range f.nodes {
		if depths[i] == 0 || depths[i] > maxDepth {
			return false
		}
		for _, child := range f.nodes[i].children {
			switch at := child.index(); {
			case child == 0:
			case child.blocks() > 0:
				if child.blocks() > leafBlocks || at+child.blocks() > len(f.blocks) {
					return false
				}
			case at >= len(f.nodes) || depths[at] != 0:
				return false
			default:
				depths[at] = depths[i] + 1
			}
		}
	}
	return true
}
