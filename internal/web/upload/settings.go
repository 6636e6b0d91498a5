package upload

import (
	"crypto/sha256"
	"fmt"
	"slices"
	"strings"
	"time"

	"golang.org/x/text/currency"
	"golang.org/x/text/encoding/htmlindex"

	"latchkey/event"
	"latchkey/internal/format/cell"
	"latchkey/internal/format/eventfile"
	"latchkey/internal/format/mapping"
	"latchkey/internal/infra/inputerror"
	"latchkey/internal/screening/config"
)

// These values of [Settings.Source] ask for a mapping to be guessed from the columns. No source can have their names.
const (
	GuessReservations = "+reservation"
	GuessPayments     = "+payment"
)

// Corrected is the value of [Settings.Source] when the entry is what reads the file.
const Corrected = "="

// Settings say how a file is read. The zero value leaves all of it to be recognised.
type Settings struct {
	// Source names a preset or one of the config's sources.
	Source string `json:"source,omitempty"`
	// Entry is a config with one source, and is set only when Source is [Corrected].
	Entry string `json:"entry,omitempty"`

	// These are as in [eventfile.Options].
	DateOrder string `json:"date_order,omitempty"`
	Decimal   string `json:"decimal,omitempty"`
	Timezone  string `json:"timezone,omitempty"`
	Currency  string `json:"currency,omitempty"`
	Encoding  string `json:"encoding,omitempty"`
	Sheet     string `json:"sheet,omitempty"`
}

// Digest differs for settings that differ. A form carries it, so that only what was previewed is imported.
func (s Settings) Digest() string {
	return fmt.Sprintf("%.8x", sha256.Sum256(fmt.Appendf(nil, "%q", s)))
}

func (s Settings) check(u *Upload, sources mapping.Catalog) error {
	var c inputerror.Check
	c.That(cell.Options{DateOrder: s.DateOrder}.Check() == nil, "the date order", "must be dmy or mdy")
	c.That(cell.Options{Decimal: s.Decimal}.Check() == nil, "the decimal mark", "must be point or comma")
	_, err := currency.ParseISO(s.Currency)
	c.That(s.Currency == "" || err == nil, "the currency", "must be a code like EUR, got %.20q", s.Currency)
	_, err = time.LoadLocation(s.Timezone)
	c.That(err == nil && s.Timezone != "Local", "the time zone", "must be a name like Europe/Lisbon, got %.40q", s.Timezone)
	_, err = htmlindex.Get(s.Encoding)
	c.That(s.Encoding == "" || err == nil, "the encoding", "must be a name like windows-1250, got %.40q", s.Encoding)
	c.That(s.Sheet == "" || slices.Contains(u.Sheets, s.Sheet), "the sheet", "the file has none called %.40q", s.Sheet)
	if s.Source != "" && s.Source != Corrected && !s.guesses() {
		_, err = sources.Find(s.Source)
		c.That(err == nil, "the source", "there is none called %.64q", s.Source)
	}
	return c.Err
}

func (s Settings) guesses() bool { return strings.HasPrefix(s.Source, "+") }

// sourcesFor returns the config's sources that an account may use. The config is
// shared, so any account but the operator's sees only those that are written for it.
func sourcesFor(cfg *config.Config, account string) mapping.Catalog {
	if account == event.DefaultAccount {
		return cfg.Sources
	}
	var own []mapping.Definition
	for _, source := range cfg.Sources.Entries() {
		if id := source.Definition().Fields["account_id"].Value; id != nil && id.Text == account {
			own = append(own, source.Definition())
		}
	}
	catalog, _ := mapping.NewCatalog(own) // They have been compiled before.
	return catalog
}

// options returns how an upload is read, but for a mapping that is yet to be guessed.
func (s *Service) options(u *Upload) (opts eventfile.Options, err error) {
	cfg, set := s.opts.Config(), u.Settings
	opts = eventfile.Options{
		DateOrder: set.DateOrder, Decimal: set.Decimal, Encoding: set.Encoding, Sheet: set.Sheet, Currency: set.Currency,
		BaseCurrency: cfg.Rates.Base, Sources: mapping.Choice{Catalog: sourcesFor(cfg, u.Account)},
	}
	if opts.Location, err = time.LoadLocation(set.Timezone); err != nil {
		return opts, inputerror.Invalid.New("this instance does not know the time zone %q", set.Timezone)
	}
	var named *mapping.Source
	switch {
	case set.Entry != "":
		named, err = config.ParseSource(set.Entry)
	case set.Source != "" && !set.guesses():
		named, err = opts.Sources.Catalog.Find(set.Source)
	default:
		return opts, nil
	}
	if err != nil {
		return opts, inputerror.Invalid.New("%v", err)
	}
	opts.Sources.Named = []*mapping.Source{named}
	return opts, nil
}
