package config

import (
	"bytes"
	"fmt"
	"hash"
	"io"
	"maps"
	"os"
	"path/filepath"

	"latchkey/internal/screening/drift"
	"latchkey/internal/screening/rules"
	"latchkey/scoring"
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
	return f.readUpTo(maxListSize, key, name, func(content []byte) error { return into(bytes.NewReader(content)) })
}

func (f *files) readUpTo(limit int64, key, name string, into func([]byte) error) error {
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
	content, err := readWhole(file, limit)
	if err == nil {
		f.sum.Write(content)
		err = into(content)
	}
	if err != nil {
		return faultf(key, "%s: %v", name, err)
	}
	return nil
}

// readWhole takes no more memory than the file's size. What has none, such as a pipe, gets a list's limit.
func readWhole(file *os.File, limit int64) ([]byte, error) {
	info, err := file.Stat()
	switch {
	case err != nil:
		return nil, err
	case !info.Mode().IsRegular():
		limit = min(limit, maxListSize)
		if content, err := io.ReadAll(io.LimitReader(file, limit+1)); int64(len(content)) <= limit {
			return content, err
		}
	case info.Size() <= limit:
		content := make([]byte, info.Size())
		_, err := io.ReadFull(file, content)
		return content, err
	}
	return nil, fmt.Errorf("over the limit of %d MiB", limit>>20)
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
