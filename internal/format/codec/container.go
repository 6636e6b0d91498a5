package codec

import (
	"bufio"
	"bytes"
	"compress/flate"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"io"

	"github.com/klauspost/compress/snappy"
	"github.com/klauspost/compress/zstd"
)

// ContainerMagic starts an Avro object container file.
const ContainerMagic = "Obj\x01"

// maxBlockSize holds before and after decompression. goavro's reader has no
// limit after, so a file of a megabyte could fill the memory.
const maxBlockSize = 64 << 20

var errBlockTooLarge = fmt.Errorf("a block is over the limit of %d MiB", maxBlockSize>>20)

// Container reads the records of an Avro object container file.
type Container struct {
	in     *bufio.Reader
	schema *schema
	codec  string
	sync   [16]byte

	block avroReader
	left  int64 // records in the block
}

// NewContainer reads the header of a container file.
func NewContainer(r io.Reader) (*Container, error) {
	c := &Container{in: bufio.NewReader(r), codec: "null"}
	if err := c.readHeader(); err != nil {
		return nil, damagedFile(err)
	}
	return c, nil
}

func damagedFile(err error) error {
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return errors.New("invalid Avro file: it is cut short")
	}
	return fmt.Errorf("invalid Avro file: %.300w", err)
}

func (c *Container) readHeader() error {
	if _, err := c.in.Discard(len(ContainerMagic)); err != nil {
		return err
	}
	for count := int64(0); ; count-- {
		var err error
		if count == 0 {
			if count, err = binary.ReadVarint(c.in); count == 0 && err == nil {
				break
			} else if count < 0 {
				count = -count
				_, err = binary.ReadVarint(c.in) // their size
			}
		}
		if err == nil {
			err = c.readProperty()
		}
		if err != nil {
			return err
		}
	}
	if c.schema == nil {
		return errors.New("it has no schema")
	}
	_, err := io.ReadFull(c.in, c.sync[:])
	return err
}

func (c *Container) readProperty() error {
	name, err := c.readBytes()
	if err != nil {
		return err
	}
	value, err := c.readBytes()
	switch {
	case err != nil:
	case string(name) == "avro.codec":
		c.codec = string(value)
	case string(name) == "avro.schema":
		if c.schema, err = parseSchema(string(value)); err != nil {
			return fmt.Errorf("schema: %w", err)
		} else if c.schema.root.takesNoBytes() {
			return errors.New("schema: a record must take up space")
		}
	}
	return err
}

func (c *Container) readBytes() ([]byte, error) {
	size, err := binary.ReadVarint(c.in)
	if err != nil {
		return nil, err
	} else if size < 0 || size > maxBlockSize {
		return nil, errBlockTooLarge
	}
	data, err := io.ReadAll(io.LimitReader(c.in, size))
	if err == nil && int64(len(data)) < size {
		err = io.ErrUnexpectedEOF
	}
	return data, err
}

// Next visits the values of the next record, as [Payload.Flatten] does. It
// returns io.EOF after the last one; after any other error, the rest of the
// file cannot be read.
func (c *Container) Next(visit Visitor) error {
	for c.left == 0 {
		if c.block.at < len(c.block.data) {
			return damagedFile(errors.New("a block holds more than its records"))
		} else if _, err := c.in.Peek(1); errors.Is(err, io.EOF) {
			return io.EOF
		} else if err := c.readBlock(); err != nil {
			return damagedFile(err)
		}
	}
	c.left--
	c.block.record(c.schema.root, visit)
	return c.block.err
}

func (c *Container) readBlock() (err error) {
	if c.left, err = binary.ReadVarint(c.in); err != nil {
		return err
	}
	data, err := c.readBytes()
	if err != nil {
		return err
	}
	var sync [16]byte
	if _, err := io.ReadFull(c.in, sync[:]); err != nil {
		return err
	} else if sync != c.sync || c.left < 0 {
		return errors.New("a block is damaged")
	}
	if data, err = decompress(c.codec, data); len(data) > maxBlockSize {
		return errBlockTooLarge
	}
	c.block = newAvroReader(data)
	c.block.deep = true
	return err
}

// decompress stops one byte past the limit.
func decompress(codec string, data []byte) ([]byte, error) {
	switch codec {
	case "null":
		return data, nil
	case "deflate":
		return io.ReadAll(io.LimitReader(flate.NewReader(bytes.NewReader(data)), maxBlockSize+1))
	case "zstandard":
		r, err := zstd.NewReader(bytes.NewReader(data), zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxMemory(maxBlockSize))
		if err != nil {
			return nil, err
		}
		defer r.Close()
		return io.ReadAll(io.LimitReader(r, maxBlockSize+1))
	case "snappy":
		end := max(len(data)-crc32.Size, 0)
		if size, _ := snappy.DecodedLen(data[:end]); size > maxBlockSize {
			return nil, errBlockTooLarge
		}
		plain, err := snappy.Decode(nil, data[:end])
		if err == nil && crc32.ChecksumIEEE(plain) != binary.BigEndian.Uint32(data[end:]) {
			err = errors.New("a block fails its checksum")
		}
		return plain, err
	}
	return nil, fmt.Errorf("its codec is %.40q; write it with null, deflate, snappy or zstandard", codec)
}
