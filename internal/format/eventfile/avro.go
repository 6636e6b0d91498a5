package eventfile

import (
	"errors"
	"fmt"
	"io"

	"latchkey/event"
	"latchkey/internal/format/codec"
	"latchkey/internal/format/mapping"
)

type avroFile struct {
	container *codec.Container
	reader    *mapping.Reader
	number    int
}

func openAvro(r io.Reader, opts Options) (recordReader, error) {
	container, err := codec.NewContainer(r)
	if err != nil {
		return nil, err
	}
	return &avroFile{container: container, reader: opts.newReader()}, nil
}

func (f *avroFile) next() (record, error) {
	f.number++
	var broken error
	flatten := func(visit codec.Visitor) error {
		size := 0 // It stands in for the encoded size, which a container does not tell.
		broken = f.container.Next(func(path string, v codec.Value) {
			if size += len(path) + len(v.Text); size <= event.MaxSize {
				visit(path, v)
			}
		})
		if broken == nil && size > event.MaxSize {
			return codec.TooLarge(size)
		}
		return broken
	}
	events, err := f.reader.Read(mapping.Input{Flatten: flatten, IsAvro: true, Number: f.number})
	if errors.Is(broken, io.EOF) {
		f.reader.Finish()
		return record{}, broken
	} else if broken != nil {
		return record{}, fmt.Errorf("record %d: %w", f.number, broken)
	}
	return record{f.number, f.reader.LastSource(), events, err, f.reader.WasNothing()}, nil
}
