package idcheck

import (
	"context"
	"errors"
	"image"
	"strings"
	"time"

	"latchkey/event"
	"latchkey/internal/reservation/idcheck/aamva"
	"latchkey/internal/reservation/idcheck/photo"
	"latchkey/internal/reservation/idcheck/reader"
)

// Limits of [photo.Blur].
const (
	// softBlur is blamed for an image that then cannot be read.
	softBlur = 3.5
	// mostBlur makes a passport's edges a third of a character wide, and its small print a smear.
	mostBlur = 7
	// mostSelfieBlur allows for a face, whose edges are soft however sharp the photo.
	mostSelfieBlur = 3 * mostBlur
)

// sight is what an image shows, whatever the booking.
type sight struct {
	blank, blurred bool
	// document is nil unless one was read.
	document *document
}

// document is what a zone or a barcode says. A date that is none is zero.
type document struct {
	event.Identification
	source        string
	birth, expiry time.Time
	wrongDigits   bool
}

func (u Upload) mustBeRead() bool {
	sides := Sides(u.DocumentType)
	return !u.CollectOnly && u.Side == sides[len(sides)-1]
}

// look reads either side of a document, as issuers differ on where they print the zone.
func look(ctx context.Context, picture *photo.File, u Upload, today time.Time) (sight, error) {
	g, err := picture.Open()
	if err != nil {
		return sight{}, err
	}
	blur, hasEdges := photo.Blur(g)
	switch {
	case !hasEdges:
		return sight{blank: true}, nil
	case u.Side == event.SideSelfie:
		return sight{blurred: blur > mostSelfieBlur}, nil
	case blur > mostBlur || u.CollectOnly:
		return sight{blurred: blur > mostBlur}, nil
	}
	if canRead := programFor(u.DocumentType).Installed() == nil; !canRead && !u.mustBeRead() {
		return sight{}, nil
	}
	d, err := read(ctx, g, u.DocumentType, today)
	switch {
	case errors.Is(err, reader.ErrNotFound):
		return sight{blurred: blur > softBlur && u.mustBeRead()}, nil
	case err != nil:
		return sight{}, err
	case d.wrongDigits && blur > softBlur:
		return sight{blurred: true}, nil // It is likelier misread than altered.
	}
	return sight{document: d}, nil
}

func read(ctx context.Context, g *image.Gray, documentType string, today time.Time) (*document, error) {
	if documentType == Licence {
		return readBarcode(ctx, g)
	}
	d, err := readZone(ctx, g, today)
	// The identity cards of American states have a licence's barcode.
	if errors.Is(err, reader.ErrNotFound) && documentType == Card && reader.ZXing.Installed() == nil {
		return readBarcode(ctx, g)
	}
	return d, err
}

func readZone(ctx context.Context, g *image.Gray, today time.Time) (*document, error) {
	z, err := reader.Zone(ctx, g)
	if err != nil {
		return nil, err
	}
	first, middle, _ := strings.Cut(z.GivenNames, " ")
	d := &document{source: "mrz", birth: z.Birth(today), expiry: z.Expiry(today), wrongDigits: len(z.WrongDigits) > 0}
	d.Identification = event.Identification{
		FirstName: first, MiddleName: middle, LastName: z.Surname, DocumentNumber: z.DocumentNumber, DocumentType: Card,
		Nationality: z.Nationality, Sex: z.Sex, BirthDate: written(d.birth), ExpiryDate: written(d.expiry),
	}
	if z.Format == "TD3" {
		d.DocumentType = Passport
	}
	return d, nil
}

func readBarcode(ctx context.Context, g *image.Gray) (*document, error) {
	payload, err := reader.Barcode(ctx, g)
	if err != nil {
		return nil, err
	}
	l, err := aamva.Parse(payload)
	if err != nil {
		return nil, errors.Join(reader.ErrNotFound, err)
	}
	d := &document{source: "pdf417", birth: l.Birth, expiry: l.Expiry}
	d.Identification = event.Identification{
		FirstName: l.FirstName, MiddleName: l.MiddleName, LastName: l.FamilyName, DocumentNumber: l.Number, DocumentType: Licence,
		Sex: l.Sex, Address: l.Address(), BirthDate: written(l.Birth), IssueDate: written(l.Issued), ExpiryDate: written(l.Expiry),
	}
	if l.Kind == "ID" {
		d.DocumentType = Card
	}
	return d, nil
}

func written(day time.Time) string {
	if day.IsZero() {
		return ""
	}
	return day.Format(time.DateOnly)
}
