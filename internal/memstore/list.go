package memstore

import "encoding/binary"

// link starts each element of a list. They are chained from the last.
type link struct {
	length   uint32 // of the list that ends with this element
	previous spot
}

const linkSize = 12

func (k key) element(at spot) (link, []byte) {
	record, word := k.tape.read(at), binary.LittleEndian.Uint32
	return link{word(record), spot{word(record[4:]), word(record[8:])}}, record[linkSize:]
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
		var head [linkSize]byte
		for i, word := range [...]uint32{last.length, k.value.block, k.value.at} {
			binary.LittleEndian.PutUint32(head[4*i:], word)
		}
		k.value = k.tape.add(head[:], value)
	}
	k.save(aList)
	return reply(c, int64(last.length))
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
