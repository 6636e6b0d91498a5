package report

import (
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"

	"latchkey/event"
	"latchkey/scoring"
)

// csvHeader grows only at its end, so that a column keeps its place.
func csvHeader(own []string) []string {
	header := []string{
		"decision_id", "account_id", "reservation_id", "revision", "cause", "event_id", "event_time", "triggered_by",
		"decided_at", "outcome", "fraud_probability", "risk_tier", "reasons", "capped", "config_version",
	}
	for f := range scoring.Features() {
		header = append(header, f.String())
	}
	header = append(header, "business_rules", "shadow_rules", "shadow_outcome")
	for _, name := range own {
		if slices.Contains(header, name) {
			name = "features." + name
		}
		header = append(header, Cell(name))
	}
	return header
}

func csvRow(d *event.Decision, own []string) []string {
	features := scoring.VectorOf(d.Features)
	row := append(make([]string, 0, 18+len(features)+len(own)),
		d.DecisionID, Cell(d.AccountID), Cell(d.ReservationID), strconv.FormatInt(d.Revision, 10), string(d.Cause),
		Cell(d.EventID), d.EventTime.Format(time.RFC3339Nano), Cell(d.TriggeredBy), d.DecidedAt.Format(time.RFC3339Nano),
		string(d.Outcome), decimal(d.FraudProbability), string(d.RiskTier),
		Cell(reasons(d)), strings.Join(d.Capped, " "), d.ConfigVersion,
	)
	for f, x := range features {
		if slices.Contains(d.Missing, scoring.Feature(f).String()) {
			row = append(row, "")
		} else {
			row = append(row, decimal(x))
		}
	}
	// A rule's name may hold a space, but no semicolon.
	row = append(row, Cell(strings.Join(d.BusinessRules, "; ")), Cell(strings.Join(d.ShadowRules, "; ")), string(d.ShadowOutcome))
	for _, name := range own {
		if slices.Contains(d.Missing, name) {
			row = append(row, "")
		} else {
			row = append(row, decimal(d.Features[name]))
		}
	}
	return row
}

// decimal is quick for the counts that most features are.
func decimal(x float64) string {
	if n := int32(x); float64(n) == x {
		return strconv.Itoa(int(n))
	}
	return strconv.FormatFloat(x, 'f', -1, 64)
}

// Cell keeps a spreadsheet from running a cell as a formula.
func Cell(cell string) string {
	if first, _ := utf8.DecodeRuneInString(cell); strings.ContainsRune("=+-@\t\r\n＝＋－＠", first) {
		return "'" + cell
	}
	return cell
}
