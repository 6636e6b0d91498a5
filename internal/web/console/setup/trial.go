package setup

import (
	"net/http"
	"strings"

	"latchkey/event"
	"latchkey/internal/offline/trial"
	"latchkey/internal/web/console/site"
	"latchkey/scoring"
)

const trialExamples = 10

type trialPage struct {
	trial.Draft
	Size     int
	Operator bool
	// Own names the config's counters and features, for the operator.
	Own     []string
	Problem string
	// Report is nil until a rule has been tried.
	Report   *trial.Report
	Examples []trial.Finding
}

type featureHelp struct{ Name, Meaning string }

// Features lists the built-in ones.
func (trialPage) Features() (all []featureHelp) {
	for f := range scoring.Features() {
		all = append(all, featureHelp{f.String(), strings.ReplaceAll(f.Meaning(), "`", "")})
	}
	return all
}

// Outcomes lists what a rule may ask for.
func (trialPage) Outcomes() []event.Outcome {
	return []event.Outcome{event.Review, event.Flag, event.Decline, event.Approve}
}

// Share returns a part of a whole, which may be nothing.
func (trialPage) Share(part, whole int) float64 { return float64(part) / float64(max(whole, 1)) }

func renderTrial(r *site.Request, status int, page trialPage) error {
	if page.Size, page.Operator = trial.Size, r.Operator; r.Operator {
		page.Own = r.Config.Book.Own()
	}
	return r.ShowWithStatus(status, "settings-trial", page)
}

// ShowTrial answers GET /console/settings/trial.
func ShowTrial(r *site.Request) error { return renderTrial(r, http.StatusOK, trialPage{}) }

// TryRule changes nothing. It is a post because a condition may name a guest.
func TryRule(r *site.Request) error {
	page := trialPage{Draft: trial.Draft{Name: r.Form("name"), When: r.Form("when"), Outcome: r.Form("outcome"), Before: r.Form("before")}}
	state, err := r.Reservations.State(r.Ctx)
	if err != nil {
		return err
	}
	bench := trial.Bench{State: state, Config: r.Config, Listing: r.Listings.ForScreening, Account: r.Account.ID, Shared: !r.Operator}
	page.Report, err = bench.Run(r.Ctx, page.Draft)
	if status, text, ok := site.Refused(err); ok {
		key, problem, _ := strings.Cut(text, ": ")
		if strings.HasSuffix(problem, "?.") {
			problem = strings.TrimSuffix(problem, ".")
		}
		page.Problem = "The " + strings.Replace(strings.ToLower(key), "when", "condition", 1) + " cannot be used: " + problem
		if verb, _, _ := strings.Cut(problem, " "); verb == "is" || verb == "must" || verb == "gives" {
			page.Problem = strings.Replace(page.Problem, " cannot be used:", "", 1)
		}
		return renderTrial(r, status, page)
	} else if err != nil {
		return err
	}
	page.Examples = page.Report.Findings[:min(len(page.Report.Findings), trialExamples)]
	return renderTrial(r, http.StatusOK, page)
}
