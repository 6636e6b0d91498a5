package trees

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
)

const howToSave = `save it with save_model("model.txt") in LightGBM, or save_model("model.json") in XGBoost`

// Read reads a LightGBM text model or an XGBoost JSON model, which it tells
// apart by their first bytes. Those libraries' other formats are refused with
// what to do instead.
func Read(r io.Reader) (*Ensemble, error) {
	buffered := bufio.NewReader(r)
	head, err := buffered.Peek(512)
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, err
	}
	head = bytes.TrimLeft(bytes.TrimPrefix(head, []byte("\ufeff")), " \t\r\n")
	starts := func(prefixes ...string) bool {
		for _, prefix := range prefixes {
			if bytes.HasPrefix(head, []byte(prefix)) {
				return true
			}
		}
		return false
	}
	var is string
	switch {
	case starts("tree"):
		return ReadLightGBM(buffered)
	case len(head) == 0:
		is = "empty"
	case starts("{L", "{i", "{U", "{I", "{l", "{#", "{$"):
		is = "UBJSON, which XGBoost writes unless the name ends in .json"
	case starts("{"):
		return readXGBoost(buffered)
	case starts("[", "booster[", "0:[", "0:leaf"):
		is = "from dump_model, which leaves out the base score and the objective"
	case starts("\x80"):
		is = "a Python pickle"
	case starts("\x1f\x8b", "PK\x03\x04"):
		is = "compressed"
	case starts("\xff\xfe", "\xfe\xff"):
		is = "UTF-16 text, not UTF-8"
	default:
		is = "neither LightGBM text nor XGBoost JSON"
	}
	return nil, fmt.Errorf("the file is %s; %s", is, howToSave)
}
