package trees

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"math"
	"math/bits"
)

// A forest's file is forestMagic, unsigned varints and names, and the CRC-32 of
// all that, little-endian:
//
//	file  = version names(features) names(classes) count tree...
//	names = count (length bytes)...
//	tree  = count node...
//	node  = 0 rows-by-class... | feature+1 threshold
//
// A threshold is its IEEE 754 bytes in reverse, which makes a round one short.
const (
	forestMagic   = "latchkey forest\n"
	forestVersion = 1
)

// EncodeForest returns the file that DecodeForest reads. It refuses what
// NewForest refuses.
func EncodeForest(features, classes []string, trees []ClassTree) ([]byte, error) {
	if _, err := NewForest(features, classes, trees); err != nil {
		return nil, fmt.Errorf("writing a forest: %w", err)
	}
	file := []byte(forestMagic)
	put := func(n uint64) { file = binary.AppendUvarint(file, n) }
	put(forestVersion)
	for _, names := range [][]string{features, classes} {
		put(uint64(len(names)))
		for _, name := range names {
			put(uint64(len(name)))
			file = append(file, name...)
		}
	}
	put(uint64(len(trees)))
	for _, t := range trees {
		put(uint64(len(t)))
		for _, n := range t {
			if n.Counts == nil {
				put(uint64(n.Feature) + 1)
				put(bits.ReverseBytes64(math.Float64bits(n.Threshold)))
				continue
			}
			put(0)
			for _, count := range n.Counts {
				put(uint64(count))
			}
		}
	}
	return binary.LittleEndian.AppendUint32(file, crc32.ChecksumIEEE(file)), nil
}

// DecodeForest reads what EncodeForest wrote. It refuses a damaged file and
// one of another format version, and keeps no reference to file.
func DecodeForest(file []byte) (*Forest, error) {
	f, err := decodeForest(file)
	if err != nil {
		return nil, fmt.Errorf("reading a forest: %w", err)
	}
	return f, nil
}

func decodeForest(file []byte) (*Forest, error) {
	end := len(file) - crc32.Size
	if end < len(forestMagic) || !bytes.HasPrefix(file, []byte(forestMagic)) {
		return nil, errors.New("this is not a forest's file")
	}
	r := forestReader{rest: file[len(forestMagic):end]}
	if version := r.number(math.MaxUint64); version != forestVersion {
		return nil, fmt.Errorf("want format version %d, got %d", forestVersion, version)
	}
	if crc32.ChecksumIEEE(file[:end]) != binary.LittleEndian.Uint32(file[end:]) {
		return nil, errors.New("the checksum is wrong")
	}
	features, classes := r.names(maxFeatures), r.names(maxClasses)
	trees := make([]ClassTree, r.count(maxNodes))
	for i, room := 0, maxNodes; i < len(trees); i++ {
		trees[i] = r.tree(room, len(classes))
		room -= len(trees[i])
	}
	if r.err != nil {
		return nil, r.err
	}
	if len(r.rest) > 0 {
		return nil, fmt.Errorf("%d bytes follow the last tree", len(r.rest))
	}
	return NewForest(features, classes, trees)
}

// A forestReader keeps its first error, and reads zeros from then on.
type forestReader struct {
	rest []byte
	err  error
}

func (r *forestReader) number(most uint64) uint64 {
	n, size := binary.Uvarint(r.rest)
	switch {
	case r.err != nil:
	case size <= 0:
		r.err = errors.New("a number is cut short or too long")
	case n > most:
		r.err = fmt.Errorf("want a number up to %d, got %d", most, n)
	default:
		r.rest = r.rest[size:]
		return n
	}
	return 0
}

// count reads how many things follow. Each takes a byte at least, so a short
// file cannot claim much memory.
func (r *forestReader) count(most int) int {
	n := int(r.number(uint64(most)))
	if n > len(r.rest) {
		r.err = fmt.Errorf("%d items are announced, but only %d bytes are left", n, len(r.rest))
		return 0
	}
	return n
}

func (r *forestReader) names(most int) []string {
	names := make([]string, r.count(most))
	for i := range names {
		size := r.count(math.MaxInt32)
		names[i], r.rest = string(r.rest[:size]), r.rest[size:]
	}
	return names
}

func (r *forestReader) tree(most, classes int) ClassTree {
	t := make(ClassTree, r.count(most))
	for i := 0; i < len(t) && r.err == nil; i++ {
		if feature := r.number(maxFeatures); feature > 0 {
			t[i].Feature = int(feature - 1)
			t[i].Threshold = math.Float64frombits(bits.ReverseBytes64(r.number(math.MaxUint64)))
			continue
		}
		t[i].Counts = make([]uint32, classes)
		for class := range classes {
			t[i].Counts[class] = uint32(r.number(math.MaxUint32))
		}
	}
	return t
}
