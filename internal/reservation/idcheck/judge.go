package idcheck

import (
	"strings"
	"time"

	"latchkey/event"
	"latchkey/internal/screening"
)

// The faults of an attempt, as they are stored and served.
const (
	faultBlank      = "blank"
	faultBlurred    = "blurred"
	faultUnreadable = "unreadable"
	faultDigits     = "check_digits"
	faultDates      = "dates"
	faultExpired    = "expired"
	faultUnderAge   = "under_age"
	faultName       = "name_mismatch"
)

func (c *Checker) judge(u Upload, seen sight, booking *event.Reservation) event.IDAttempt {
	a := event.IDAttempt{Side: u.Side, DocumentType: u.DocumentType, Recognition: event.RecognitionUnknown, Blurred: seen.blurred, Collected: u.CollectOnly}
	switch d := seen.document; {
	case seen.blank:
		a.Faults = []string{faultBlank}
	case seen.blurred:
		a.Faults = []string{faultBlurred}
	case d != nil:
		a.Source, a.Document, a.Recognition = d.source, d.Identification, event.RecognitionUncertain
		if a.Faults = d.faults(booking, c.reservations.Now(), c.minimumAge); a.Faults == nil {
			a.Result, a.Recognition = event.IDPassed, event.RecognitionValid
		}
	case u.mustBeRead():
		a.Faults = []string{faultUnreadable}
	default:
		a.Recognition = event.RecognitionStageValid
	}
	if a.Faults != nil {
		a.Result = event.IDFailed
	}
	return a
}

// faults takes a document for valid through its day of expiry, in UTC.
func (d *document) faults(booking *event.Reservation, now time.Time, minimumAge int) (faults []string) {
	note := func(fault string, holds bool) {
		if holds {
			faults = append(faults, fault)
		}
	}
	note(faultDigits, d.wrongDigits)
	note(faultDates, d.birth.IsZero() || d.expiry.IsZero())
	note(faultExpired, !d.expiry.IsZero() && !now.Before(d.expiry.AddDate(0, 0, 1)))
	note(faultUnderAge, d.birth.AddDate(minimumAge, 0, 0).After(booking.CheckInDate.Day()))
	note(faultName, !screening.FitsGuest(d.Identification, booking.Guest))
	return faults
}

// Advice tells a guest what is wrong with an attempt. It is empty unless the attempt failed.
func Advice(a *event.IDAttempt) string {
	var told []string
	for _, fault := range a.Faults {
		told = append(told, explain(fault, a.DocumentType))
	}
	return strings.Join(told, "; ")
}

func explain(fault, documentType string) string {
	switch fault {
	case faultBlank:
		return "the photo shows nothing; take it again in good light"
	case faultBlurred:
		return "the photo is blurred; hold the camera still, and let it focus"
	case faultUnreadable:
		if documentType == Licence {
			return "no barcode of a US or Canadian licence could be read; show all of it without glare, or use a passport"
		}
		return "the machine-readable zone, the lines with <<<, could not be read; show all of it, without glare"
	case faultDigits:
		return "a check digit of the machine-readable zone is wrong, or was misread"
	case faultDates:
		return "the document has no valid date of birth or of expiry"
	case faultExpired:
		return "the document has expired"
	case faultUnderAge:
		return "the holder is under the minimum age"
	case faultName:
		return "the name on the document is not the name on the booking"
	}
	return fault
}
