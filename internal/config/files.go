package config

import (
	"bytes"
	"fmt"
	"hash"
	"io"
	"os"
	"path/filepath"

	"latchkey/scoring/booking"
	"latchkey/scoring/strfraud"
)

// maxListSize bounds a list or a model, each of which is read whole.
const maxListSize = 64 << 20

// files reads what a config names. Their content is part of its version.
type files struct {
	dir string // the config's
	sum hash.Hash
}

func (f files) read(key, name string, into func(io.Reader) error) error {
	path := name
	if !filepath.IsAbs(name) {
		path = filepath.Join(f.dir, name)
	}
	file, err := os.Open(path)
	if err != nil {
		return fmt.Errorf("%s: %w", key, err)
	}
	defer file.Close()
	content, err := io.ReadAll(io.LimitReader(file, maxListSize+1))
	if err == nil && len(content) > maxListSize {
		err = fmt.Errorf("over the limit of %d MiB", maxListSize>>20)
	} else if err == nil {
		f.sum.Write(content)
		err = into(bytes.NewReader(content))
	}
	if err != nil {
		return fmt.Errorf("%s: %s: %w", key, name, err)
	}
	return nil
}

func (f files) lists(s *settings) (*booking.Lists, error) {
	lists := new(booking.Lists)
	for _, name := range s.Lists.DisposableDomains {
		if err := f.read("lists.disposable_domains", name, lists.ReadDisposableDomains); err != nil {
			return nil, err
		}
	}
	for _, name := range s.Lists.IPThreats {
		if err := f.read("lists.ip_threats", name, lists.ReadIPThreats); err != nil {
			return nil, err
		}
	}
	return lists, nil
}

func (f files) model(s *settings, rates Rates) (model *strfraud.Model, err error) {
	if s.Models.StrFraud.File == "" {
		return strfraud.Builtin().WithExchangeRate(rates.dollars), nil
	}
	err = f.read("models.str_fraud.file", s.Models.StrFraud.File, func(r io.Reader) (err error) {
		model, err = strfraud.Load(r)
		return err
	})
	return model, err
}
