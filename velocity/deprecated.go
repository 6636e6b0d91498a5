package velocity

import (
	"context"

	"latchkey/event"
)

// File is the earlier name of [Record].
//
// Deprecated: Use [Record].
type File = Record

// Tag is the earlier name of [Label].
//
// Deprecated: Use [Label].
type Tag = Label

// TagKind is the earlier name of [LabelKind].
//
// Deprecated: Use [LabelKind].
type TagKind = LabelKind

// Census is the earlier name of [CountQuery].
//
// Deprecated: Use [CountQuery].
type Census = CountQuery

// The earlier names of the kinds of label.
//
// Deprecated: Use [LabelOutcome] and the rest.
const (
	TagOutcome    = LabelOutcome
	TagReason     = LabelReason
	TagRule       = LabelRule
	TagShadowRule = LabelShadowRule
	TagShadow     = LabelShadow
	TagVerdict    = LabelVerdict
	TagFraud      = LabelFraud
	TagPortal     = LabelPortal
)

// ParseTag is the earlier name of [ParseLabel].
//
// Deprecated: Use [ParseLabel].
func ParseTag(text string) Label { return ParseLabel(text) }

// Files is the earlier name of [State.Read].
//
// Deprecated: Use [State.Read].
func (s *State) Files(ctx context.Context, refs ...event.Ref) ([]*Record, error) {
	return s.Read(ctx, refs...)
}

// Tags is the earlier name of [State.Labels].
//
// Deprecated: Use [State.Labels].
func (s *State) Tags(ctx context.Context, account string) ([]Label, error) {
	return s.Labels(ctx, account)
}
