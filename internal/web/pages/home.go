package pages

import (
	"net/http"

	"latchkey/internal/reservation/portal"
)

type homePage struct {
	Name, Code        string
	CheckIn, CheckOut string
	Next              string
	Started, NeedsID  bool
	Completed         bool
}

// home welcomes a guest, or thanks them. It then shows none of their answers, as the link lives on in a mailbox.
func home(r *request) error {
	const day = "Mon 2 Jan 2006"
	booking := r.File.Reservation
	body := homePage{
		Name: portal.GivenName(booking.Guest), Code: booking.ConfirmationCode, Started: r.Last != nil, Completed: r.Completed != nil,
		CheckIn: booking.CheckInDate.Day().Format(day), CheckOut: booking.CheckOutDate.Day().Format(day),
	}
	if len(r.Screens) == 0 {
		r.site.render(r.w, http.StatusOK, "done", r.page("You’re all set", body))
		return nil
	}
	// With none left, the screens have changed, and the last one offers to finish.
	last := r.Screens[len(r.Screens)-1]
	body.Next, body.NeedsID = r.href(append(r.Left(r.Screens), last)[0]), last.IsID() && r.Answers[last] == nil
	r.site.render(r.w, http.StatusOK, "welcome", r.page("Check in online", body))
	return nil
}
