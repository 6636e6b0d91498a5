// Package idcheck reads a photo of an identity document, holds what it says to
// the booking, and keeps the photo. It cannot tell a genuine document from a
// well-made false one, and it matches no faces.
package idcheck

import (
	"context"

	"latchkey/event"
	"latchkey/internal/refusal"
	"latchkey/internal/screening"
)

// The types of document.
const (
	Passport = "passport"
	Card     = "id"
	Licence  = "drivers"
)

// MaxImageSize is the most bytes that an image may have.
const MaxImageSize = 10 << 20

// Sides returns the sides to ask a guest for, in order, or nil for an unknown type.
func Sides(documentType string) []string {
	switch documentType {
	case Passport:
		return []string{event.SideFront}
	case Card, Licence:
		return []string{event.SideFront, event.SideBack}
	}
	return nil
}

// Checker takes guests' images. It is safe for concurrent use.
type Checker struct{}

// Upload is one image of one side of a document, or of its holder.
type Upload struct {
	Ref                event.Ref
	Side, DocumentType string
	// Image is a JPEG, PNG or WebP file.
	Image []byte
	// CollectOnly keeps a sharp image without reading it, and needs no reader.
	CollectOnly bool
}

// Outcome is what came of an upload that counted as an attempt.
type Outcome struct {
	Attempt event.IDAttempt
	// Advice tells the guest what is wrong and what to do. It is empty unless the attempt failed.
	Advice string
	// File holds the attempt and its decision. It is nil if deciding took too long.
	File *screening.File
}

// Upload checks an image, keeps it, records the attempt and waits for its
// decision. A refusal counts nothing against the guest. Its text is fit for
// them, unless its kind is NotSetUp.
func (c *Checker) Upload(context.Context, Upload) (Outcome, error) {
	return Outcome{}, c.CanRead(Passport)
}

// CanRead returns nil if the program that reads this type of document is
// installed, and else a NotSetUp refusal that names it.
func (c *Checker) CanRead(documentType string) error {
	return refusal.NotSetUp.New("no reader for %s yet", documentType)
}
