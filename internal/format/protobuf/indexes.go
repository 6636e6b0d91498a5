package protobuf

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"
)

var errIndexes = errors.New("the Protobuf record does not start with message indexes")

// CutIndexes splits what follows a record's schema id into the indexes that
// say which of the schema's messages it is, and the message. They are zig-zag
// varints after their count, and a count of 0 stands for the indexes [0].
func CutIndexes(data []byte) (indexes []int, rest []byte, err error) {
	count, size := binary.Varint(data)
	switch {
	case size <= 0 || count < 0:
		return nil, nil, errIndexes
	case count > maxDepth:
		return nil, nil, fmt.Errorf("the Protobuf record has %d message indexes, and the limit is %d", count, maxDepth)
	case count == 0:
		return []int{0}, data[size:], nil
	}
	rest = data[size:]
	for range count {
		index, size := binary.Varint(rest)
		if size <= 0 || index < 0 || index > math.MaxInt32 {
			return nil, nil, errIndexes
		}
		indexes, rest = append(indexes, int(index)), rest[size:]
	}
	return indexes, rest, nil
}
