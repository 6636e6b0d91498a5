// Package idcheck reads a photo of an identity document, compares the document's
// details with the booking, and stores the photo. It cannot tell a genuine
// document from a good forgery, and it does not match faces.
package idcheck

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"latchkey/event"
	"latchkey/internal/infra/inputerror"
	"latchkey/internal/reservation"
	"latchkey/internal/reservation/idcheck/photo"
	"latchkey/internal/reservation/idcheck/reader"
	"latchkey/internal/reservation/idcheck/vault"
	"latchkey/internal/screening"
	"latchkey/velocity"
)

// The types of document.
const (
	Passport = "passport"
	Card     = "id"
	Licence  = "drivers"
)

const (
	// MaxImageSize is the most bytes that an image may have.
	MaxImageSize = 10 << 20
	// MaxAttempts is how many images a reservation takes.
	MaxAttempts = 20
)

// Sides returns the sides to ask a guest for, in order, or nil for an unknown type.
// The last is the one that has to be read.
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
type Checker struct {
	reservations *reservation.Service
	images       *vault.Vault
	minimumAge   int
	turns        *turns
}

// New returns a checker that fails a holder who is under minimumAge at check-in.
func New(reservations *reservation.Service, images *vault.Vault, minimumAge int) *Checker {
	return &Checker{reservations, images, minimumAge, newTurns()}
}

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
	File *velocity.Record
}

// Upload checks an image, keeps it, records the attempt and waits for its
// decision. An image that is sent again gets its first outcome. An input error counts
// nothing against the guest. Its text is fit for them, unless its kind is NotSetUp.
func (c *Checker) Upload(ctx context.Context, u Upload) (Outcome, error) {
	picture, err := u.inspect()
	if err != nil {
		return Outcome{}, err
	} else if err := c.images.IsSetUp(); err != nil {
		return Outcome{}, err
	}
	record, err := c.reservations.Find(ctx, reservation.Name{Ref: u.Ref})
	if err != nil {
		return Outcome{}, err
	} else if record.Reservation == nil {
		return Outcome{}, reservation.ErrUnknown
	}
	// Once the booking's name or date is put right, the same image is a new attempt.
	name := c.images.Name(u.Image, fmt.Sprintln(u.Side, u.DocumentType, u.CollectOnly, record.Reservation.CheckInDate.Day(), screening.GuestName(record.Reservation.Guest)))
	if earlier, err := c.admit(record, name); err != nil {
		return Outcome{}, err
	} else if earlier != nil {
		return outcomeOf(earlier.IDCheck, c.reservations.Await(ctx, reservation.Receipt{Event: earlier})), nil
	}
	var seen sight
	err = c.turns.take(ctx, picture.Memory, func(ctx context.Context) (err error) {
		seen, err = look(ctx, picture, u, c.reservations.Now())
		return err
	})
	if err != nil {
		return Outcome{}, err
	}
	attempt := c.judge(u, seen, record.Reservation)
	attempt.Image = name
	return c.record(ctx, u, &attempt)
}

// inspect reads no more of the image than its header.
func (u Upload) inspect() (*photo.File, error) {
	var check inputerror.Check
	check.That(isSide(u.Side), "step", "must be front, back or selfie")
	check.That(Sides(u.DocumentType) != nil, "type", "must be drivers, passport or id")
	if check.Err != nil {
		return nil, check.Err
	} else if len(u.Image) > MaxImageSize {
		return nil, inputerror.TooLarge.New("the image is over the limit of %d MiB", MaxImageSize>>20)
	}
	return photo.Inspect(u.Image)
}

func isSide(side string) bool {
	return side == event.SideFront || side == event.SideBack || side == event.SideSelfie
}

// admit returns the attempt that an image repeats, if any, and refuses a new one past the limit.
func (c *Checker) admit(record *velocity.Record, image string) (*event.GuestStep, error) {
	attempts := Attempts(record)
	for _, s := range attempts {
		if vault.IsSame(s.IDCheck.Image, image) && !c.images.HasExpired(s.IDCheck.Image) {
			return s, nil
		}
	}
	if len(attempts) >= MaxAttempts {
		return nil, inputerror.Conflict.New("the reservation has reached its limit of %d images; the host has to check the document", MaxAttempts)
	}
	return nil, nil
}

// record keeps the image first, so that no attempt names one that never arrived.
func (c *Checker) record(ctx context.Context, u Upload, attempt *event.IDAttempt) (Outcome, error) {
	image := attempt.Image
	if err := c.images.Put(ctx, u.Ref, image, u.Image); err != nil {
		return Outcome{}, err
	}
	receipt, err := c.reservations.Step(ctx, u.Ref, func(record *velocity.Record, step *event.GuestStep) error {
		earlier, err := c.admit(record, image)
		if step.IDCheck = attempt; earlier != nil {
			*step, attempt = *earlier, earlier.IDCheck
		}
		return err
	})
	// After any other error the step may be on Kafka all the same.
	if _, refused := errors.AsType[*inputerror.Error](err); refused || attempt.Image != image {
		_ = c.images.Delete(context.WithoutCancel(ctx), u.Ref, image) // Failing that, it expires.
	}
	if err != nil {
		return Outcome{}, err
	}
	return outcomeOf(attempt, c.reservations.Await(ctx, receipt)), nil
}

func outcomeOf(a *event.IDAttempt, record *velocity.Record) Outcome {
	return Outcome{*a, Advice(a), record}
}

// CanRead returns nil if the program that reads this type of document is
// installed, and else a NotSetUp input error that names it.
func (c *Checker) CanRead(documentType string) error { return programFor(documentType).Installed() }

func programFor(documentType string) reader.Program {
	if documentType == Licence {
		return reader.ZXing
	}
	return reader.Tesseract
}

// Image returns the file that was sent for an attempt.
func (c *Checker) Image(ctx context.Context, s *event.GuestStep) ([]byte, error) {
	return c.images.Get(ctx, s.Subject(), s.IDCheck.Image)
}

// HasExpired reports whether an attempt's image is past its retention.
func (c *Checker) HasExpired(a *event.IDAttempt) bool { return c.images.HasExpired(a.Image) }

// LatestImage returns the last that was sent of a side.
func (c *Checker) LatestImage(ctx context.Context, record *velocity.Record, side string) ([]byte, error) {
	if !isSide(side) {
		return nil, inputerror.Invalid.New("step: must be front, back or selfie")
	}
	for _, s := range slices.Backward(Attempts(record)) {
		if s.IDCheck.Side == side {
			return c.Image(ctx, s)
		}
	}
	return nil, inputerror.NotFound.New("no %s image has been uploaded", side)
}
