package counter

import (
	"cmp"
	"slices"

	"latchkey/velocity/internal/identifier"
)

// Config says what is counted beside the built-in counters, and what is not counted.
type Config struct {
	hasher   *identifier.Hasher
	region   string
	ignored  map[identifier.ID]bool
	counters []Counter
	series   []*Series // those of the counters, each once
}

// NewConfig takes the fields of velocity's Policy.
func NewConfig(hasher *identifier.Hasher, phoneRegion string, ignore []string, counters []Counter) *Config {
	c := &Config{hasher: hasher, region: phoneRegion, ignored: map[identifier.ID]bool{}, counters: counters}
	for _, value := range ignore {
		for _, kind := range append(identifier.Kinds(), identifier.Payer) {
			c.ignored[c.identify(kind, value)] = true
		}
	}
	for _, counter := range counters {
		if !slices.Contains(c.series, counter.Series) {
			c.series = append(c.series, counter.Series)
		}
	}
	return c
}

// Series returns those of the configured counters.
func (c *Config) Series() []*Series { return c.series }

// identify hashes the value of any field. kind is empty for a field that is no identifier.
func (c *Config) identify(kind identifier.Kind, value string) identifier.ID {
	return c.hasher.Identify(cmp.Or(kind, identifier.Payer), value, c.region)
}
