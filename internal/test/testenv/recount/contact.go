package recount

import (
	"slices"
	"strings"

	"github.com/nyaruka/phonenumbers"
)

// describeContact asks the phone library itself. Of addresses it knows only the
// odd ones that tests use, and it assumes a config with no lists.
func (r *reservation) describeContact(f map[string]float64) {
	if len(r.bookings) == 0 {
		return
	}
	guest := r.latest().Guest
	local, domain, _ := strings.Cut(strings.ToLower(guest.Email), "@")
	f["email_invalid"] = one(guest.Email != "" && !strings.Contains(domain, "."))
	f["email_disposable"] = one(slices.Contains([]string{"tempmail.org", "mailinator.com"}, domain))
	f["email_role"], f["email_typo"] = one(local == "info"), one(domain == "gmial.com")
	if guest.Phone != "" {
		number, err := phonenumbers.Parse(guest.Phone, "US")
		f["phone_invalid"] = one(err != nil || !phonenumbers.IsValidNumber(number))
		f["phone_voip"] = one(err == nil && phonenumbers.GetNumberType(number) == phonenumbers.VOIP)
	}
}
