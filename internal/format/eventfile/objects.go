package eventfile

import (
	"errors"
	"io"
	"iter"
)

// Object is what stands where a JSON object should. It may not be valid.
type Object struct {
	Line int
	// Data is valid until the next object, and is cut short if Size is over the limit.
	Data []byte
	Size int
}

// Objects is [Read] for JSON that holds something other than events, in
// objects of up to limit bytes. An empty file has none.
func Objects(r io.Reader, opts Options, limit int) iter.Seq2[Object, error] {
	return func(yield func(Object, error) bool) {
		objects, err := openObjects(r, opts, limit)
		for err == nil {
			var o jsonObject
			if o, err = objects.next(); err == nil && !yield(Object{o.line, o.data, o.size}, nil) {
				return
			}
		}
		if !errors.Is(err, io.EOF) {
			yield(Object{}, err)
		}
	}
}

func openObjects(r io.Reader, opts Options, limit int) (*jsonSplitter, error) {
	opts, err := opts.checked()
	if err != nil {
		return nil, err
	}
	in, err := unzip(r)
	if err != nil {
		return nil, err
	}
	text, err := decodeText(in, opts)
	if errors.Is(err, errBinary) {
		return nil, errors.New("this is a binary file, and not JSON")
	} else if err != nil {
		return nil, err
	}
	objects := newJSONSplitter(text)
	objects.limit = limit
	return objects, nil
}
