package portal

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"latchkey/internal/account/listing"
	"latchkey/internal/infra/inputerror"
	"latchkey/internal/infra/settings"
	"latchkey/internal/screening"
	"latchkey/velocity"
)

// The values of config_key.
const (
	keyBySource = "guest_portal_screens_by_source"
	keyRepeat   = "guest_portal_screens_for_repeat_guests"
)

const (
	// anySource names the entry for the sources that have none of their own.
	anySource  = "default"
	maxSources = 100
)

// setup is an account's row. It stays when the portal is turned off, as some reservations may still wait.
type setup struct {
	BySource   choices `json:"by_source,omitempty"`
	Repeat     choices `json:"repeat,omitempty"`
	HouseRules string  `json:"house_rules,omitempty"`
}

type choices []choice

type choice struct {
	Source  string   `json:"source"`
	Screens []Screen `json:"screens,omitempty"`
}

// of returns the screens for a source, and whether any entry covers it.
func (cs choices) of(source string) (screens []Screen, found bool) {
	for _, c := range cs {
		switch c.Source {
		case source:
			return c.Screens, true
		case anySource:
			screens, found = c.Screens, true
		}
	}
	return screens, found
}

// asks reports whether some guest from a source would have a screen.
func (s setup) asks(source string) bool {
	first, _ := s.BySource.of(source)
	again, _ := s.Repeat.of(source)
	return len(first)+len(again) > 0
}

// Settings holds each account's screens and house rules.
type Settings struct {
	store   *settings.Store
	table   *settings.Table[setup]
	now     func() time.Time
	changed *changes
}

// NewSettings adds their table to a store.
func NewSettings(store *settings.Store, now func() time.Time) *Settings {
	s := &Settings{store, settings.NewTable[setup](store, "portal", nil), now, newChanges()}
	s.table.Watch(func(account string, _, _ setup) { s.changed.note(account) })
	return s
}

// Waits is a [screening.Options] Portal.
func (s *Settings) Waits(account, source string, checkOut time.Time, zone string) bool {
	stored, ok := s.table.Get(account, "")
	return ok && stored.asks(source) && s.now().Before(screening.StayEnd(checkOut, zone))
}

// Has reports whether an account has ever set the portal up.
func (s *Settings) Has(account string) bool { return s.table.Count(account) > 0 }

// Source is the screens for the bookings from one source.
type Source struct {
	Source  string `json:"source"`
	Screens States `json:"screens"`
}

// Config is all of an account's settings.
type Config struct {
	BySource   []Source `json:"guest_portal_screens_by_source"`
	Repeat     []Source `json:"guest_portal_screens_for_repeat_guests"`
	HouseRules string   `json:"house_rules"`
}

// Of returns an account's settings.
func (s *Settings) Of(account string) Config {
	stored, _ := s.table.Get(account, "")
	return Config{stored.BySource.shown(), stored.Repeat.shown(), stored.HouseRules}
}

func (cs choices) shown() []Source {
	sources := make([]Source, len(cs))
	for i, c := range cs {
		sources[i] = Source{c.Source, StatesOf(c.Screens)}
	}
	return sources
}

// Change replaces one key's sources, the house rules, or both.
type Change struct {
	Key        string   `json:"config_key,omitzero"`
	Data       []Source `json:"config_data,omitzero"`
	HouseRules *string  `json:"house_rules,omitzero"`
}

// Apply returns the change as it was stored.
func (s *Settings) Apply(ctx context.Context, account string, change Change) (Change, error) {
	var check inputerror.Check
	if change.Key != "" || change.Data != nil || change.HouseRules == nil {
		check.That(change.Key == keyBySource || change.Key == keyRepeat, "config_key", "must be %s or %s, got %.60q", keyBySource, keyRepeat, change.Key)
		check.That(change.Data != nil, "config_data", "is required; an empty array removes every source")
	}
	chosen := choicesOf(&check, change.Data)
	if change.HouseRules != nil {
		change.HouseRules = new(strings.ReplaceAll(strings.TrimSpace(*change.HouseRules), "\r\n", "\n"))
		check.Text("house_rules", *change.HouseRules, listing.MaxHouseRules)
	}
	if check.Err != nil {
		return change, check.Err
	} else if change.Key != "" {
		change.Data = chosen.shown()
	}
	return change, s.store.Change(ctx, account, func(ctx context.Context) error {
		stored, _ := s.table.Get(account, "")
		switch change.Key {
		case keyBySource:
			stored.BySource = chosen
		case keyRepeat:
			stored.Repeat = chosen
		}
		if change.HouseRules != nil {
			stored.HouseRules = *change.HouseRules
		}
		return s.table.Put(ctx, account, "", stored)
	})
}

func choicesOf(check *inputerror.Check, sources []Source) (chosen choices) {
	check.That(len(sources) <= maxSources, "config_data", "must have at most %d sources, got %d", maxSources, len(sources))
	for i := 0; i < len(sources) && check.Err == nil; i++ {
		field, name := fmt.Sprint("config_data.", i), velocity.SourceKey(strings.TrimSpace(sources[i].Source))
		check.That(name != "", field+".source", "must be a booking's source of up to %d bytes, or %s for any other", velocity.MaxSourceLength, anySource)
		check.That(!slices.ContainsFunc(chosen, func(c choice) bool { return c.Source == name }), field+".source", "%q has an entry already", name)
		check.That(sources[i].Screens != nil, field+".screens", `is required, like {"AboutYou": "enabled"}`)
		chosen = append(chosen, choice{name, sources[i].Screens.enabled(check, field+".screens")})
	}
	return chosen
}
