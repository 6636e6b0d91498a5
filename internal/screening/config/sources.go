package config

import (
	"errors"
	"fmt"

	"latchkey/internal/format/mapping"
	"latchkey/internal/infra/kafka"
	"latchkey/internal/screening/rules"
)

func (s *settings) sources() (mapping.Catalog, error) {
	for i, def := range s.Sources {
		if err := kafka.CheckNames([]string{def.Topic}); def.Topic != "" && err != nil {
			return mapping.Catalog{}, faultf(fmt.Sprintf("sources[%d].topic", i), "%v", err)
		}
	}
	catalog, err := mapping.NewCatalog(s.Sources)
	if fault, ok := errors.AsType[*mapping.Fault](err); ok {
		err = faultf("sources"+fault.Key, "%s", fault.Problem)
	}
	return catalog, err
}

// ParseSource reads a text that has one entry under sources, and nothing else that is used.
func ParseSource(text string) (*mapping.Source, error) {
	s, err := parse(text)
	var catalog mapping.Catalog
	if err == nil {
		catalog, err = s.sources()
	}
	if fault, ok := errors.AsType[*rules.Fault](err); ok {
		return nil, fmt.Errorf("%s%w", lineOf(s.root, fault.Key), err)
	} else if err != nil {
		return nil, err
	} else if len(catalog.Entries()) != 1 {
		return nil, fmt.Errorf("must have one entry under sources, and has %d", len(catalog.Entries()))
	}
	return catalog.Entries()[0], nil
}
