package codec

import (
	"fmt"
	"io"

	"github.com/linkedin/goavro/v2"
)

// ContainerMagic starts an Avro object container file.
const ContainerMagic = "Obj\x01"

// Container reads the records of an Avro object container file.
type Container struct {
	file   *goavro.OCFReader
	schema *schema
}

// NewContainer reads the header of a container file.
func NewContainer(r io.Reader) (*Container, error) {
	file, err := goavro.NewOCFReader(r)
	if err != nil {
		return nil, fmt.Errorf("invalid Avro file: %.300w", err)
	}
	s, err := parseSchema(string(file.MetaData()["avro.schema"]))
	if err != nil {
		return nil, fmt.Errorf("invalid Avro file: schema: %w", err)
	}
	return &Container{file, s}, nil
}

// Next visits the values of the next record. It returns io.EOF after the last
// one; after any other error, the rest of the file cannot be read.
func (c *Container) Next(visit Visitor) error {
	if !c.file.Scan() {
		if err := c.file.Err(); err != nil {
			return fmt.Errorf("invalid Avro file: %.300w", err)
		}
		return io.EOF
	}
	datum, err := c.file.Read()
	if err != nil {
		return fmt.Errorf("invalid Avro file: %.300w", err)
	}
	return c.schema.walk(datum, visit)
}
