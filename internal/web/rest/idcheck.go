package rest

import (
	"encoding/base64"
	"fmt"
	"net/http"
	"strings"
	"unicode"

	"latchkey/event"
	"latchkey/internal/reservation/idcheck"
	"latchkey/internal/web/httpjson"
	"latchkey/velocity"
)

// maxUploadSize has room for base64, and for JSON that escapes its slashes and line ends.
const maxUploadSize = idcheck.MaxImageSize / 2 * 3

type uploadReply struct {
	Code   string   `json:"code"`
	Error  string   `json:"error,omitempty"`
	Faults []string `json:"faults"`
	// Card is what the document says. It is empty unless this image was read.
	Card   event.Identification `json:"card"`
	Status string               `json:"status,omitempty"`
}

// UploadID answers POST /idcheck/upload/:id/:step/:type.
func UploadID(r *request) error {
	record, err := r.guestRecord()
	if err != nil {
		return err
	}
	image, err := r.image()
	if err != nil {
		return err
	}
	ctx, cancel := r.afresh()
	defer cancel()
	outcome, err := r.IDChecks.Upload(ctx, idcheck.Upload{
		Ref: record.Ref, Side: strings.ToLower(Param(r, "step")), DocumentType: strings.ToLower(Param(r, "type")), Image: image,
	})
	answer := uploadReply{Code: "OK", Error: outcome.Advice, Faults: append([]string{}, outcome.Attempt.Faults...), Card: outcome.Attempt.Document}
	if outcome.Attempt.Result == event.IDFailed {
		answer.Code = "FAILED"
	}
	if outcome.File != nil {
		answer.Status = idcheck.StatusOf(outcome.File).Status
	}
	return reply(r, answer, err)
}

// guestRecord takes no code from a guest: a token is for an id, and the same text may be another reservation's code.
func (r *request) guestRecord() (*velocity.Record, error) {
	r.check.That(!r.caller.SDK || r.QueryParam("pms") == "", "pms", "with an SDK key, this route takes only an id")
	return r.record()
}

// image reads the body's base64, which may be a data URL, be broken into lines, or be the kind for URLs.
func (r *request) image() ([]byte, error) {
	idcheck.AwaitUpload(r.Response().Writer)
	var body struct {
		Image string `json:"imageBase64"`
	}
	raw, err := httpjson.ReadUpTo(r, maxUploadSize, fmt.Sprintf("the image is over the limit of %d MiB", idcheck.MaxImageSize>>20))
	if err == nil {
		raw, err = httpjson.ShallowJSON(raw)
	}
	if err == nil {
		err = unmarshal(raw, &body)
	}
	if err != nil {
		return nil, err
	}
	text := strings.TrimSpace(body.Image)
	if head, rest, ok := strings.Cut(text, ","); ok && strings.HasPrefix(head, "data:") {
		text = rest
	}
	image, err := base64.RawStdEncoding.DecodeString(strings.Map(standardBase64, text))
	r.check.That(text != "", "imageBase64", "is required")
	r.check.That(err == nil, "imageBase64", "must be base64, or a data URL that holds it")
	return image, r.check.Err
}

func standardBase64(c rune) rune {
	switch {
	case c == '-':
		return '+'
	case c == '_':
		return '/'
	case c == '=' || unicode.IsSpace(c):
		return -1
	}
	return c
}

// GetIDStatus answers GET /idcheck/status/:id.
func GetIDStatus(r *request) error {
	record, err := r.guestRecord()
	if err != nil {
		return err
	}
	return reply(r, idcheck.StatusOf(record), nil)
}

type imageReply struct {
	Image       string `json:"imageBase64"`
	ContentType string `json:"contentType"`
}

// GetIDImage answers GET /idcheck/image/:id/:step.
func GetIDImage(r *request) error {
	record, err := r.record()
	if err != nil {
		return err
	}
	image, err := r.IDChecks.LatestImage(r.ctx, record, strings.ToLower(Param(r, "step")))
	return reply(r, imageReply{base64.StdEncoding.EncodeToString(image), http.DetectContentType(image)}, err)
}
