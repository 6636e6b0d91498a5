package memstore

import (
	"encoding/binary"
	"errors"
)

var (
	errNoKey   = errors.New("ERR no such key")
	errNoIndex = errors.New("ERR index out of range")
)

// link starts each element of a list. They are chained from the last.
type link struct {
	length   uint32 // of the list that ends with this element
	previous spot
}

const linkSize = 12

func (k key) element(at spot) (link, []byte) {
	record, word := k.records.read(at), binary.LittleEndian.Uint32
	return link{word(record), spot{word(record[4:]), word(record[8:])}}, record[linkSize:]
}

// encode returns bytes that are good until its next call.
func (s *shard) encode(l link) []byte {
	for i, word := range [...]uint32{l.length, l.previous.block, l.previous.at} {
		binary.LittleEndian.PutUint32(s.head[4*i:], word)
	}
	return s.head[:]
}

func (k key) freeList() {
	for at, more := k.value, true; more; {
		this, _ := k.element(at)
		k.records.free(at)
		at, more = this.previous, this.length > 1
	}
}

func (k key) rpush(c *call) error {
	values := c.texts()
	if err := k.expect(c, aList); err != nil {
		return err
	}
	var last link
	if k.kind != absent {
		last, _ = k.element(k.value)
	}
	for _, value := range values {
		last.length++
		k.value = k.records.add(k.encode(link{last.length, k.value}), value)
	}
	k.save(aList)
	return reply(c, int64(last.length))
}

// lset counts from the first element only.
func (k key) lset(c *call) error {
	index, value := c.integer(), c.text()
	if index < 0 {
		return ErrUnsupported
	} else if err := k.expect(c, aList); err != nil {
		return err
	} else if k.kind == absent {
		return errNoKey
	}
	for at := k.value; ; {
		this, _ := k.element(at)
		switch place := int64(this.length) - 1; {
		case place < index:
			return errNoIndex
		case place == index:
			k.records.replace(at, k.encode(this), value)
			return reply(c, "OK")
		}
		at = this.previous
	}
}

// lrange reads a whole list, and no part of one.
func (k key) lrange(c *call) error {
	if c.integer() != 0 || c.integer() != -1 {
		return ErrUnsupported
	} else if err := k.expect(c, aList); err != nil {
		return err
	}
	values := []string{}
	for at, more := k.value, k.kind != absent; more; {
		this, value := k.element(at)
		if len(values) == 0 {
			values = make([]string, this.length)
		}
		values[this.length-1] = string(value)
		at, more = this.previous, this.length > 1
	}
	return reply(c, values)
}
