package codec

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"strconv"
)

// scan visits the fields of a record that fills data, and of the records and
// maps directly within it; if deep, it visits all that [Payload.Flatten] does.
// goavro makes a map of every record and union, which costs three times as
// much; a fuzz target holds this to its answers.
func (s *schema) scan(data []byte, deep bool, visit Visitor) error {
	r := newAvroReader(data)
	r.deep = deep
	r.record(s.root, visit)
	if r.at < len(data) {
		r.fail(fmt.Errorf("invalid Avro: %d bytes follow the record", len(data)-r.at))
	}
	return r.err
}

// avroReader keeps its first fault, and from then on reads only zeros.
type avroReader struct {
	data  []byte
	text  string // the same, so that strings are cut from it and not copied
	at    int
	visit Visitor
	deep  bool
	err   error
}

func newAvroReader(data []byte) avroReader { return avroReader{data: data, text: string(data)} }

func (r *avroReader) record(root *node, visit Visitor) {
	if root = r.branch(root); root.kind != "record" {
		r.fail(errors.New("invalid Avro: the value is not a record"))
		return
	}
	r.visit = visit
	r.members(root, "", 0, true)
}

var errTruncated = errors.New("truncated Avro: the record ends early")

func (r *avroReader) fail(err error) {
	if r.err == nil {
		r.err = err
	}
	r.at = len(r.data)
}

func (r *avroReader) long() int64 {
	n, size := binary.Varint(r.data[r.at:])
	switch {
	case size == 0:
		r.fail(errTruncated)
	case size < 0:
		r.fail(errors.New("invalid Avro: a number is over 64 bits"))
	default:
		r.at += size
	}
	return n
}

// take returns where the next n bytes start and end.
func (r *avroReader) take(n int64) (from, to int) {
	switch {
	case n < 0:
		r.fail(errors.New("invalid Avro: a length is negative"))
	case n > int64(len(r.data)-r.at):
		r.fail(errTruncated)
	default:
		r.at += int(n)
		return r.at - int(n), r.at
	}
	return 0, 0
}

func (r *avroReader) bytes(n int64) []byte { from, to := r.take(n); return r.data[from:to] }

func (r *avroReader) string() string { from, to := r.take(r.long()); return r.text[from:to] }

func (r *avroReader) littleEndian(n int64) uint64 {
	var word [8]byte
	copy(word[:], r.bytes(n))
	return binary.LittleEndian.Uint64(word[:])
}

// index reads which of n alternatives was written, or gives -1.
func (r *avroReader) index(n int) int {
	i := r.long()
	if r.err != nil || i < 0 || i >= int64(n) {
		r.fail(fmt.Errorf("invalid Avro: a union or an enum has no alternative %d", i))
		return -1
	}
	return int(i)
}

var nullNode = &node{kind: "null"}

func (r *avroReader) branch(n *node) *node {
	for n.kind == "union" {
		i := r.index(len(n.children))
		if i < 0 {
			return nullNode
		}
		n = n.children[i]
	}
	return n
}

// members reads a record, a map or an array, and visits its values if shown.
func (r *avroReader) members(n *node, prefix string, depth int, shown bool) {
	if depth > MaxDepth {
		r.fail(fmt.Errorf("invalid Avro: %w", errTooDeep))
		return
	}
	for _, f := range n.fields {
		r.value(f.node, prefix, f.name, depth, shown)
	}
	if n.kind == "record" {
		return
	}
	item := 0
	for count := r.long(); count != 0 && r.err == nil; count = r.long() {
		if count < 0 {
			count, _ = -count, r.long() // The block's size follows.
		}
		// Every item takes up space, so the data's end bounds this loop.
		for ; count != 0 && r.err == nil; count, item = count-1, item+1 {
			if n.kind == "map" {
				r.value(n.children[0], prefix, r.string(), depth, shown)
			} else {
				r.value(n.children[0], prefix, strconv.Itoa(item), depth, shown && item < MaxItems)
			}
		}
	}
}

func (r *avroReader) value(n *node, prefix, name string, depth int, shown bool) {
	n = r.branch(n)
	v := Value{Form: Null}
	if n.kind != "null" {
		v = r.simple(n)
	}
	if shown = shown && r.err == nil && (v.Form != Null || r.deep); shown {
		name = prefix + name
		if r.deep {
			v.Logical = n.connect
		}
		r.visit(name, v)
	}
	if v.Form != Object && v.Form != List {
		return
	}
	inside := r.deep && len(name) <= maxPath || depth == 0 && (v.Form == Object || name == MissingName)
	r.members(n, name+".", depth+1, shown && inside)
}

// simple reads a value that has no members. Of any other it gives only the form.
func (r *avroReader) simple(n *node) Value {
	switch n.kind {
	case "string":
		return Value{Form: Text, Text: r.string()}
	case "int", "long":
		x := r.long()
		if n.kind == "int" && x != int64(int32(x)) {
			r.fail(errors.New("invalid Avro: an int is over 32 bits"))
		}
		return n.integer(x)
	case "double":
		return Value{Form: Number, Text: strconv.FormatFloat(math.Float64frombits(r.littleEndian(8)), 'f', -1, 64)}
	case "float":
		return Value{Form: Number, Text: strconv.FormatFloat(float64(math.Float32frombits(uint32(r.littleEndian(4)))), 'f', -1, 32)}
	case "boolean":
		b := r.littleEndian(1)
		if b > 1 {
			r.fail(errors.New("invalid Avro: a boolean is neither 0 nor 1"))
		}
		return Value{Form: Bool, Text: strconv.FormatBool(b == 1)}
	case "bytes":
		return n.binary(r.bytes(r.long()))
	case "fixed":
		return n.binary(r.bytes(int64(n.size)))
	case "enum":
		if i := r.index(len(n.symbols)); i >= 0 {
			return Value{Form: Text, Text: n.symbols[i]}
		}
		return Value{}
	case "array":
		return Value{Form: List}
	}
	return Value{Form: Object}
}
