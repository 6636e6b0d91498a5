package console

import (
	"net/http"
	"strconv"

	"latchkey/internal/account/lists"
	"latchkey/internal/format/report"
	"latchkey/internal/infra/inputerror"
	"latchkey/internal/reservation"
	"latchkey/internal/reservation/erasure"
	"latchkey/velocity"
)

const (
	privacyPath    = Root + "/privacy"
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

func showPrivacy(r *request) error {
	id := r.QueryParam("reservation")
	if id == "" {
		return r.renderPrivacy(http.StatusOK, privacyPage{})
	}
	record, err := r.Reservations.Find(r.ctx, reservation.Name{Ref: r.ref(id)})
	if err != nil {
		return err
	}
	const kind = velocity.Kind(lists.Email)
	if record.Reservation == nil || velocity.Canonical(kind, record.Reservation.Guest.Email, "") == "" {
		return r.renderPrivacy(http.StatusOK, privacyPage{Problem: "That reservation has no guest's e-mail address to start from."})
	}
	page := privacyPage{Email: record.Reservation.Guest.Email}
	state, err := r.Reservations.State(r.ctx)
	if err != nil {
		return err
	}
	if ids, err := state.Under(r.ctx, r.account.ID, kind, page.Email, maxUnasked+1); err != nil {
		return err
	} else if len(ids) > maxUnasked {
		return r.renderPrivacy(http.StatusOK, page)
	}
	return r.renderPerson(http.StatusOK, page)
}

func findPerson(r *request) error {
	return r.renderPerson(http.StatusOK, privacyPage{Email: r.form("email")})
}

func exportPerson(r *request) error {
	export, err := r.Privacy.Export(r.ctx, r.account.ID, r.form("email"), erasure.Format(r.form("format")))
	if err == nil {
		export.ServeHTTP(r.Response(), r.Request())
	}
	return err
}

func erasePerson(r *request) error {
	page := privacyPage{Email: r.form("email")}
	expect, err := strconv.Atoi(r.form("expect"))
	if err != nil || r.form("confirm") == "" {
		page.Problem = "Nothing was erased. Tick the box to confirm."
		return r.renderPerson(http.StatusBadRequest, page)
	}
	result, err := r.Privacy.Erase(r.ctx, erasure.Request{Account: r.account.ID, Email: page.Email, Author: r.author, Expect: &expect})
	erased := report.Count(result.Reservations, "reservation")
	switch status, _, _ := refused(err); {
	case status == http.StatusConflict:
		page.Problem = "Nothing was erased, as the number of reservations has changed. Look again before you confirm."
		return r.renderPerson(status, page)
	case err != nil:
		return err
	case !result.Done:
		return r.redirect(privacyPath, "The erasure of "+erased+" is under way, and will finish by itself.")
	case result.ID == "":
		return r.redirect(privacyPath, "There was nothing to erase.")
	}
	return r.redirect(privacyPath, "Erased "+erased+". Its record is "+result.ID+".")
}

func (r *request) renderPerson(status int, page privacyPage) error {
	found, err := r.Privacy.Preview(r.ctx, r.account.ID, page.Email)
	if _, _, ok := refused(err); ok {
		status, page.Problem = http.StatusBadRequest, "Enter an e-mail address, like ada@example.com."
	} else if err != nil {
		return err
	} else {
		page.Found = &found
	}
	return r.renderPrivacy(status, page)
}

func (r *request) renderPrivacy(status int, page privacyPage) error {
	records, from := r.Privacy.Records(r.account.ID), 0
	if text := r.query("from"); text != "" {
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
	return r.renderStatus(status, "privacy", page)
}
