package config

import (
	"bytes"
	"fmt"
	"hash"
	"io"
	"maps"
	"os"
	"path/filepath"

	"latchkey/internal/drift"
	"latchkey/internal/rules"
	"latchkey/scoring"
	"latchkey/scoring/booking"
	"latchkey/scoring/strfraud"
)

// maxListSize bounds a list or a model, each of which is read whole.
const maxListSize = 64 << 20

// files reads what a config names. Their content is part of its version.
type files struct {
	dir    string // the config's
	sum    hash.Hash
	stamps Stamps
}

func (f *files) read(key, name string, into func(io.Reader) error) error {
	path := name
	if !filepath.IsAbs(name) {
		path = filepath.Join(f.dir, name)
	}
	maps.Copy(f.stamps, Stamp(path))
	file, err := os.Open(path)
	if err != nil {
		return faultf(key, "%v", err)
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
		return faultf(key, "%s: %v", name, err)
	}
	return nil
}

func (f *files) lists(s *settings) (*booking.Lists, error) {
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

// models loads the rental-fraud model and its challenger.
func (f *files) models(s *settings, cfg *Config) (err error) {
	if cfg.Model, cfg.Profile, err = f.model("models.str_fraud.file", s.Models.StrFraud.File, cfg.Book); err != nil {
		return err
	} else if cfg.Model == nil {
		cfg.Model = strfraud.Builtin().WithExchangeRate(cfg.Rates.dollars)
		if cfg.Profile, err = drift.Read(strfraud.BuiltinFile()); err != nil {
			return err
		} else if cfg.Profile != nil {
			cfg.Profile = cfg.Profile.WithExchangeRate(cfg.Rates.dollars)
		}
	}
	cfg.ChallengerThresholds = scoring.Thresholds(s.challengerThresholds())
	cfg.Challenger, _, err = f.model("models.challenger.file", s.Models.Challenger.File, cfg.Book)
	return err
}

// model returns nil if no file is named.
func (f *files) model(key, name string, book *rules.Book) (model *strfraud.Model, profile *drift.Profile, err error) {
	if name == "" {
		return nil, nil, nil
	}
	err = f.read(key, name, func(r io.Reader) error {
		var content bytes.Buffer
		if model, err = strfraud.Load(io.TeeReader(r, &content)); err != nil {
			return err
		}
		for _, column := range model.Own() {
			if err := book.Offer(column); err != nil {
				return fmt.Errorf("a column of the model: %w (columns are matched by name: copy the counters and features that the model was trained with)", err)
			}
		}
		model = model.WithOwn(book.Own())
		profile, err = drift.Read(content.Bytes())
		return err
	})
	return model, profile, err
}
