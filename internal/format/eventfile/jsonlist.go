package eventfile

import (
	"bytes"

	"github.com/go-json-experiment/json/jsontext"
)

// maxReply is the size of the largest object that may hold a list of records, as a saved reply of an API does.
const maxReply = 32 << 20

// listedRecords returns the objects of the list that makes up most of a JSON
// object, up to three levels down, or nil if it has no such list.
func listedRecords(object []byte) [][]byte {
	dec := jsontext.NewDecoder(bytes.NewReader(object), jsontext.AllowDuplicateNames(true), jsontext.AllowInvalidUTF8(true))
	for {
		token, err := dec.ReadToken()
		if err != nil || dec.StackDepth() == 0 {
			return nil
		} else if token.Kind() != '[' || dec.StackDepth() > 4 {
			continue
		}
		var items [][]byte
		size := 0
		for dec.PeekKind() == '{' {
			item, err := dec.ReadValue()
			if err != nil {
				return nil
			}
			end := dec.InputOffset()
			items, size = append(items, object[end-int64(len(item)):end]), size+len(item)
		}
		if dec.PeekKind() == ']' && 2*size > len(object) {
			return items
		}
	}
}
