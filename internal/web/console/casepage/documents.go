package casepage

import (
	"cmp"
	"net/http"
	"slices"
	"strconv"

	"latchkey/event"
	"latchkey/internal/infra/inputerror"
	"latchkey/internal/reservation/idcheck"
	"latchkey/internal/web/console/site"
	"latchkey/velocity"
)

// caseDocuments is the ID check, with its latest attempt first.
type caseDocuments struct {
	Status, Reason string
	Tone           event.Outcome
	// Facts are those of the document that passed, or else of the last that was read.
	Facts    []caseFact
	Attempts []caseAttempt
}

type caseAttempt struct {
	*event.GuestStep
	What, Result, Holder string
	// Image is the path of its picture, or empty once that has expired.
	Image string
}

// documentsPanel returns nil if no image was sent.
func documentsPanel(r *site.Request, record *velocity.Record) *caseDocuments {
	attempts, status := idcheck.Attempts(record), idcheck.StatusOf(record)
	if len(attempts) == 0 {
		return nil
	}
	shown := &caseDocuments{Status: site.CodeInWords(status.Status), Reason: status.Reason, Tone: attemptTone(status.Status)}
	var read *event.IDAttempt
	for i, s := range slices.Backward(attempts) {
		a := caseAttempt{GuestStep: s, What: attemptTitle(s.IDCheck), Result: attemptResult(s.IDCheck)}
		d := s.IDCheck.Document
		a.Holder = joinStated(" ", d.FirstName, d.MiddleName, d.LastName)
		if !r.IDChecks.HasExpired(s.IDCheck) {
			a.Image = site.ReservationPath(record.Ref.Reservation) + "/images/" + strconv.Itoa(i+1)
		}
		if s.IDCheck.Source != "" && (read == nil || read.Result != event.IDPassed && s.IDCheck.Result == event.IDPassed) {
			read = s.IDCheck
		}
		shown.Attempts = append(shown.Attempts, a)
	}
	if read != nil {
		shown.Facts = statedFacts(identificationFacts(read.Document))
	}
	return shown
}

func attemptTitle(a *event.IDAttempt) string {
	if a.Side == event.SideSelfie {
		return "Selfie"
	}
	return map[string]string{idcheck.Passport: "Passport", idcheck.Card: "ID card", idcheck.Licence: "Driving licence"}[a.DocumentType] + ", " + a.Side
}

func attemptResult(a *event.IDAttempt) string {
	return cmp.Or(idcheck.Advice(a), a.Result, "kept, and not read")
}

func attemptTone(result string) event.Outcome {
	return map[string]event.Outcome{event.IDPassed: event.Approve, event.IDFailed: event.Flag}[result]
}

// ShowImage answers GET /console/reservations/:id/images/:attempt.
func ShowImage(r *site.Request) error {
	record, err := readCase(r)
	if err != nil {
		return err
	}
	attempts := idcheck.Attempts(record)
	n, _ := strconv.Atoi(r.PathPart("attempt"))
	if n < 1 || n > len(attempts) {
		return inputerror.NotFound.New("there is no such image")
	}
	image, err := r.IDChecks.Image(r.Ctx, attempts[n-1])
	if err != nil {
		return err
	}
	// Only JPEG, PNG and WebP were taken, by this same test.
	return r.Blob(http.StatusOK, http.DetectContentType(image), image)
}
