package eventfile

import (
	"errors"
	"fmt"
	"io"

	"latchkey/event"
	"latchkey/internal/codec"
)

type avroFile struct {
	container *codec.Container
	record    record
	number    int
}

func openAvro(r io.Reader, opts Options) (rowReader, error) {
	container, err := codec.NewContainer(r)
	if err != nil {
		return nil, err
	}
	return &avroFile{container: container, record: newRecord(opts)}, nil
}

func (f *avroFile) next() (Row, error) {
	f.number++
	f.record.reset()
	if err := f.container.Next(f.record.add); errors.Is(err, io.EOF) {
		return Row{}, err
	} else if err != nil {
		return Row{}, fmt.Errorf("record %d: %w", f.number, err)
	}
	if size := f.record.size(); size > event.MaxSize {
		return Row{Number: f.number, Err: codec.TooLarge(size)}, nil
	}
	e, err := f.record.event()
	return Row{f.number, e, err}, nil
}
