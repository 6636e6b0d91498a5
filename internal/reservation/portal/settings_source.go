package portal

import (
	"context"
	"slices"
	"strings"

	"latchkey/internal/infra/inputerror"
	"latchkey/velocity"
)

// On returns the screens that are enabled, in order.
func (states States) On() []Screen {
	return slices.DeleteFunc(Offered(), func(s Screen) bool { return states[s] != enabled })
}

// SetSource changes one entry, for repeat guests or for the others, and leaves
// the rest. Without screens, not even disabled ones, the entry is removed.
func (s *Settings) SetSource(ctx context.Context, account string, repeat bool, source Source) error {
	return s.store.Change(ctx, account, func(ctx context.Context) error {
		stored, _ := s.table.Get(account, "")
		own := &stored.BySource
		if repeat {
			own = &stored.Repeat
		}
		sources, name := own.shown(), velocity.SourceKey(strings.TrimSpace(source.Source))
		switch i := slices.IndexFunc(sources, func(s Source) bool { return s.Source == name }); {
		case name == "":
			return inputerror.Invalid.New("a source needs a name of up to %d bytes", velocity.MaxSourceLength)
		case i >= 0 && source.Screens == nil:
			sources = slices.Delete(sources, i, i+1)
		case i >= 0:
			sources[i] = source
		case source.Screens != nil:
			sources = append(sources, source)
		}
		var check inputerror.Check
		if *own = choicesOf(&check, sources); check.Err != nil {
			return check.Err
		}
		return s.table.Put(ctx, account, "", stored)
	})
}
