// Package privacy is the console's page for exporting and erasing a person.
package privacy

import (
	"net/http"
	"strconv"

	"latchkey/internal/account/lists"
	"latchkey/internal/format/report"
	"latchkey/internal/infra/inputerror"
	"latchkey/internal/reservation"
	"latchkey/internal/reservation/erasure"
	"latchkey/internal/web/console/site"
	"latchkey/velocity"
)

const (
	privacyPath    = site.Root + "/privacy"
	erasuresAtOnce = 25
	// maxUnasked is the most reservations that a link counts. A busier address waits for the button.
	maxUnasked = 50
)

// privacyPage is reached by posts, which keep the address out of URLs.
type privacyPage struct {
	Email, Problem string
	// Found is nil until the address has been looked for.
	Found   *erasure.Preview
	Records []erasure.Record
	// Newer and Older are the paths of the record's other pages, or empty.
	Newer, Older string
}

// Unlisted is how many reservations the table leaves out.
func (p privacyPage) Unlisted() int { return p.Found.Reservations - len(p.Found.Latest) }

// ShowPrivacy answers GET /console/privacy.
func ShowPrivacy(r *site.Request) error {
	id := r.QueryParam("reservation")
	if id == "" {
		return renderPrivacy(r, http.StatusOK, privacyPage{})
	}
	record, err := r.Reservations.Find(r.Ctx, reservation.Name{Ref: r.Ref(id)})
	if err != nil {
		return err
	}
	const kind = velocity.Kind(lists.Email)
	if record.Reservation == nil || velocity.Canonical(kind, record.Reservation.Guest.Email, "") == "" {
		return renderPrivacy(r, http.StatusOK, privacyPage{Problem: "That reservation has no guest's e-mail address to start from."})
	}
	page := privacyPage{Email: record.Reservation.Guest.Email}
	state, err := r.Reservations.State(r.Ctx)
	if err != nil {
		return err
	}
	if ids, err := state.Under(r.Ctx, r.Account.ID, kind, page.Email, maxUnasked+1); err != nil {
		return err
	} else if len(ids) > maxUnasked {
		return renderPrivacy(r, http.StatusOK, page)
	}
	return renderPerson(r, http.StatusOK, page)
}

// FindPerson answers POST /console/privacy.
func FindPerson(r *site.Request) error {
	return renderPerson(r, http.StatusOK, privacyPage{Email: r.Form("email")})
}

// ExportPerson answers POST /console/privacy/export.
func ExportPerson(r *site.Request) error {
	export, err := r.Privacy.Export(r.Ctx, r.Account.ID, r.Form("email"), erasure.Format(r.Form("format")))
	if err == nil {
		export.ServeHTTP(r.Response(), r.Request())
	}
	return err
}

// ErasePerson answers POST /console/privacy/erase.
func ErasePerson(r *site.Request) error {
	page := privacyPage{Email: r.Form("email")}
	expect, err := strconv.Atoi(r.Form("expect"))
	if err != nil || r.Form("confirm") == "" {
		page.Problem = "Nothing was erased. Tick the box to confirm."
		return renderPerson(r, http.StatusBadRequest, page)
	}
	result, err := r.Privacy.Erase(r.Ctx, erasure.Request{Account: r.Account.ID, Email: page.Email, Author: r.Author, Expect: &expect})
	erased := report.Count(result.Reservations, "reservation")
	switch status, _, _ := site.Refused(err); {
	case status == http.StatusConflict:
		page.Problem = "Nothing was erased, as the number of reservations has changed. Look again before you confirm."
		return renderPerson(r, status, page)
	case err != nil:
		return err
	case !result.Done:
		return r.RedirectTo(privacyPath, "The erasure of "+erased+" is under way, and will finish by itself.")
	case result.ID == "":
		return r.RedirectTo(privacyPath, "There was nothing to erase.")
	}
	return r.RedirectTo(privacyPath, "Erased "+erased+". Its record is "+result.ID+".")
}

func renderPerson(r *site.Request, status int, page privacyPage) error {
	found, err := r.Privacy.Preview(r.Ctx, r.Account.ID, page.Email)
	if _, _, ok := site.Refused(err); ok {
		status, page.Problem = http.StatusBadRequest, "Enter an e-mail address, like ada@example.com."
	} else if err != nil {
		return err
	} else {
		page.Found = &found
	}
	return renderPrivacy(r, status, page)
}

func renderPrivacy(r *site.Request, status int, page privacyPage) error {
	records, from := r.Privacy.Records(r.Account.ID), 0
	if text := r.Query("from"); text != "" {
		var err error
		if from, err = strconv.Atoi(text); err != nil || from < 0 {
			return inputerror.Invalid.New("from: must be a whole number, 0 or more")
		}
	}
	from = min(from, len(records))
	to := min(from+erasuresAtOnce, len(records))
	if page.Records = records[from:to]; from > 0 {
		page.Newer = privacyPath + "?from=" + strconv.Itoa(max(from-erasuresAtOnce, 0))
	}
	if to < len(records) {
		page.Older = privacyPath + "?from=" + strconv.Itoa(to)
	}
	return r.ShowWithStatus(status, "privacy", page)
}
