package background

import (
	"cmp"
	"strconv"
	"strings"

	"latchkey/internal/infra/inputerror"
	"latchkey/internal/signals/watchlist"
)

// Candidate is whom to check. A city, a gender and a phone would narrow nothing, and are not taken.
type Candidate struct {
	FirstName   string `json:"first_name"`
	MiddleName  string `json:"middle_name"`
	LastName    string `json:"last_name"`
	Country     string `json:"country"`
	State       string `json:"state"`
	DateOfBirth string `json:"date_of_birth"`
	YearOfBirth int    `json:"year_of_birth"`
	// Email only ties the report to an export or an erasure.
	Email string `json:"email"`
}

func (c Candidate) birth() string {
	if c.DateOfBirth == "" && c.YearOfBirth != 0 {
		return strconv.Itoa(c.YearOfBirth)
	}
	return c.DateOfBirth
}

func (c Candidate) parse() (q watchlist.Query, state string, err error) {
	var check inputerror.Check
	q.Name = watchlist.FullName(c.FirstName, c.MiddleName, c.LastName)
	watchlist.CheckName(&check, "first_name", c.FirstName)
	watchlist.CheckName(&check, "last_name", c.LastName)
	watchlist.CheckName(&check, "the whole name", q.Name)
	check.Email("email", c.Email)
	check.That(c.Country == "" || len(c.Country) == 2, "country", "must be a code of 2 letters, like US")
	check.Text("state", c.State, 100)
	check.That(c.YearOfBirth == 0 || c.YearOfBirth >= 1900 && c.YearOfBirth <= 2100, "year_of_birth", "must be from 1900 to 2100, got %d", c.YearOfBirth)
	q.Born = watchlist.CheckBirth(&check, "date_of_birth", c.birth())
	check.That(c.YearOfBirth == 0 || strings.Contains(c.birth(), strconv.Itoa(c.YearOfBirth)), "year_of_birth", "is not the year of date_of_birth")
	return q, c.place(), check.Err
}

// place returns the state's code. Where only the country is known it returns
// that, which no list covers, except that US is covered by a list of all states.
func (c Candidate) place() string {
	country := strings.ToUpper(c.Country)
	state := cmp.Or(watchlist.ParseState(country+"-"+c.State), watchlist.ParseState(c.State))
	if country != "" && !strings.HasPrefix(state, country+"-") {
		return country
	}
	return state
}
