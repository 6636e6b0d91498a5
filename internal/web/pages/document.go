package pages

import (
	"context"
	"errors"
	"io"
	"net/http"
	"net/url"
	"slices"
	"strings"

	"latchkey/event"
	"latchkey/internal/infra/inputerror"
	"latchkey/internal/reservation/idcheck"
	"latchkey/internal/reservation/portal"
)

type documentKind struct{ Type, Name, Noun, Hint string }

func documentKinds() []documentKind {
	return []documentKind{
		{idcheck.Passport, "Passport", "passport", "The page with your photo"},
		{idcheck.Card, "National ID card", "ID card", "Front and back"},
		{idcheck.Licence, "Driving licence", "licence", "US or Canadian, front and back"},
	}
}

type documentPage struct {
	portal.Document
	// Kind is nil while the guest chooses among Kinds.
	Kind  *documentKind
	Kinds []documentKind
	// Second is set for the side that follows one that was taken.
	Second bool
	Error  string
}

// showDocument lets the guest choose afresh for a type that is none, such as "other".
func showDocument(r *request, documentType, fault string) error {
	body := documentPage{Document: r.portal.Document(r.Visit, r.screen, documentType), Kinds: documentKinds(), Error: fault}
	for i, kind := range body.Kinds {
		if kind.Type == body.Type && (documentType == "" || documentType == kind.Type) {
			body.Kind, body.Second = &body.Kinds[i], slices.Index(idcheck.Sides(kind.Type), body.Side) > 0
		}
	}
	if fault == "" {
		body.Error = sentence(body.Advice)
	}
	return r.renderScreen(body, fault != "")
}

func sentence(text string) string {
	if text == "" {
		return ""
	}
	return strings.ToUpper(text[:1]) + strings.TrimSuffix(text[1:], ".") + "."
}

// submitDocument takes a photo if the address names its side, and else the guest's wish to go on.
func submitDocument(r *request) error {
	u := idcheck.Upload{DocumentType: r.URL.Query().Get("type"), Side: r.URL.Query().Get("side")}
	if u.Side == "" && r.portal.Document(r.Visit, r.screen, "").MayLeave {
		return r.answer(event.PortalAnswer{})
	} else if !slices.Contains(idcheck.Sides(u.DocumentType), u.Side) {
		return r.redirect(r.screen)
	}
	var fault string
	if u.Image, fault = readPhoto(r); fault != "" {
		return showDocument(r, u.DocumentType, fault)
	}
	err := r.within(func(ctx context.Context) error { return r.portal.Upload(ctx, r.Visit, r.screen, u) })
	if refused, ok := errors.AsType[*inputerror.Error](err); ok && refused.Kind != inputerror.NotFound {
		return showDocument(r, u.DocumentType, sentence(refused.Text))
	} else if err != nil {
		return err
	}
	return r.redirectTo(r.href(r.screen) + "?type=" + url.QueryEscape(u.DocumentType))
}

// readPhoto streams the form, so that no photo reaches a temporary file.
func readPhoto(r *request) (image []byte, fault string) {
	const missing, tooLarge = "Take or choose a photo first.", "That photo is over 10 MB. Please take a smaller one."
	idcheck.AwaitUpload(r.w)
	// A browser that is answered in mid-upload shows a broken connection, so a photo that is somewhat too large is read to its end.
	r.Body = http.MaxBytesReader(r.w, r.Body, 3*idcheck.MaxImageSize)
	parts, err := r.MultipartReader()
	if err != nil {
		return nil, missing
	}
	part, err := parts.NextPart()
	if err == nil {
		image, err = io.ReadAll(io.LimitReader(part, idcheck.MaxImageSize+1))
	}
	_, _ = io.Copy(io.Discard, r.Body)
	switch {
	case len(image) > idcheck.MaxImageSize:
		return nil, tooLarge
	case err != nil:
		return nil, "The photo didn’t arrive whole. Please try again."
	case len(image) == 0:
		return nil, missing
	}
	return image, ""
}
