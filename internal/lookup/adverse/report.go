package adverse

import (
	"encoding/json"
	"fmt"
	"slices"
	"time"

	"latchkey/internal/lookup"
	"latchkey/internal/lookup/provider"
	"latchkey/internal/lookup/provider/gdelt"
)

// Status says how far a report has come.
type Status string

// The statuses. Only a finished report's lack of findings means anything.
const (
	Pending  Status = "PENDING"
	Finished Status = "FINISHED"
	Failed   Status = "FAILED"
)

const notice = "Each finding is an article that has the name and one of a category's words somewhere in its text. " +
	"It may be about someone else, or name the person as a victim or a witness. Read it before acting on it."

// category is one search. Its words must leave a query room for the longest name.
type category struct {
	name     string
	keywords []string
}

func categories() []category {
	return []category{
		{"fraud", []string{"fraud", "scam", "embezzlement", "laundering", "forgery", "bribery", "swindler"}},
		{"violence", []string{"assault", "murder", "manslaughter", "stabbing", "kidnapping", "terrorism"}},
		{"sexual_offence", []string{"rape", "molestation", "indecent", "pedophile", "paedophile", "voyeurism"}},
		{"trafficking", []string{"trafficking", "smuggling", "narcotics", "cocaine", "fentanyl", "brothel"}},
		{"property_crime", []string{"theft", "burglary", "robbery", "vandalism", "arson", "squatter"}},
	}
}

// Report is a search of the news for one name. It is stored as it is shown, so
// fields may only be added.
type Report struct {
	ID     string `json:"id,omitempty"`
	Status Status `json:"status"`
	Name   string `json:"name"`
	// StartDate and StopDate are the search's, and SearchedFrom the oldest news's.
	StartDate    time.Time  `json:"startDate"`
	StopDate     *time.Time `json:"stopDate"`
	SearchedFrom time.Time  `json:"searchedFrom"`
	// SearchedCategories have been answered, and RiskCategories have findings.
	SearchedCategories []string  `json:"searchedCategories"`
	RiskCategories     []string  `json:"riskCategories"`
	Findings           []Finding `json:"findings"`
	// Truncated says that there may be more articles than are listed.
	Truncated bool            `json:"truncated"`
	Error     string          `json:"error,omitempty"`
	Notice    string          `json:"notice"`
	Source    provider.Source `json:"source"`
}

// Finding is a lead, and not a fact about a person.
type Finding struct {
	Title      string    `json:"title"`
	URL        string    `json:"url"`
	Domain     string    `json:"domain"`
	Language   string    `json:"language"`
	Country    string    `json:"country"`
	SeenDate   time.Time `json:"seenDate,omitzero"`
	Categories []string  `json:"categories"`
}

func newReport(name string, now time.Time) Report {
	return Report{
		Status: Pending, Name: name, StartDate: now, SearchedFrom: now.AddDate(0, 0, -gdelt.Days), Notice: notice, Source: gdelt.Source(),
		SearchedCategories: []string{}, RiskCategories: []string{}, Findings: []Finding{},
	}
}

// add lists an article once, however many categories find it.
func (r *Report) add(category string, articles []gdelt.Article) {
	r.SearchedCategories = append(r.SearchedCategories, category)
	if len(articles) > 0 {
		r.RiskCategories = append(r.RiskCategories, category)
	}
	r.Truncated = r.Truncated || len(articles) == gdelt.MaxArticles
	for _, a := range articles {
		i := slices.IndexFunc(r.Findings, func(f Finding) bool { return f.URL == a.URL && a.URL != "" })
		if i < 0 {
			r.Findings = append(r.Findings, Finding{fmt.Sprintf("%.300s", a.Title), a.URL, a.Domain, a.Language, a.SourceCountry, a.Seen, []string{category}})
		} else if f := &r.Findings[i]; !slices.Contains(f.Categories, category) {
			f.Categories = append(f.Categories, category)
		}
	}
}

// stop ends a report, with as many findings as can be stored.
func (r *Report) stop(at time.Time, failure error) {
	r.Status, r.StopDate = Finished, &at
	if failure != nil {
		r.Status, r.Error = Failed, failure.Error()
	}
	for len(r.Findings) > 0 {
		if stored, _ := json.Marshal(r); len(stored) <= lookup.MaxSize {
			return
		}
		r.Findings, r.Truncated = r.Findings[:len(r.Findings)-1], true
	}
}
