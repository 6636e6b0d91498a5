package browse

import (
	"cmp"
	"slices"
	"strings"

	"latchkey/event"
	"latchkey/internal/web/console/site"
	"latchkey/internal/web/overview"
	"latchkey/velocity"
)

// maxSuggested bounds the listings that the filter offers. Any other can be typed.
const maxSuggested = 300

// Filters are what the queue and the list of all reservations can both be narrowed by.
type Filters struct {
	Tag     velocity.Label
	Groups  []tagGroup
	Listing string
	// Suggested are the names of the account's listings.
	Suggested []string
	// Listings are the ids that reservations may know the listing by.
	Listings []string
}

type tagGroup struct {
	Name    string
	Options []tagOption
}

type tagOption struct {
	Value, Name string
	Selected    bool
}

// readFilters offers the tags of some kinds, and always the one that is in force.
func readFilters(r *site.Request, state *velocity.State, kinds ...velocity.LabelKind) (Filters, error) {
	f := Filters{Listing: r.Query("listing")}
	AddListings(r, &f)
	labels, err := state.Labels(r.Ctx, r.Account.ID)
	if f.Tag = velocity.ParseLabel(r.Query("tag")); f.Tag != (velocity.Label{}) {
		if !slices.Contains(labels, f.Tag) {
			labels = append(labels, f.Tag)
		}
		if !slices.Contains(kinds, f.Tag.Kind) {
			kinds = append(kinds, f.Tag.Kind)
		}
	}
	for _, kind := range kinds {
		var group tagGroup
		for _, label := range labels {
			if label.Kind == kind {
				option := tagOption{Value: label.String(), Selected: label == f.Tag}
				group.Name, option.Name = tagInWords(label)
				group.Options = append(group.Options, option)
			}
		}
		if slices.SortFunc(group.Options, func(a, b tagOption) int { return cmp.Compare(a.Name, b.Name) }); group.Options != nil {
			f.Groups = append(f.Groups, group)
		}
	}
	return f, err
}

// AddListings takes a listing's nickname as well as either of its ids, since that is what the rows show.
func AddListings(r *site.Request, f *Filters) {
	if f.Listing != "" {
		f.Listings = []string{f.Listing}
	}
	for _, l := range r.Listings.Of(r.Account.ID) {
		if len(f.Suggested) < maxSuggested {
			f.Suggested = append(f.Suggested, l.Nickname)
		}
		if f.Listing != "" && (f.Listing == l.ID || f.Listing == l.MyID || strings.EqualFold(f.Listing, l.Nickname)) {
			f.Listings = append(f.Listings, l.ID, cmp.Or(l.MyID, l.ID))
		}
	}
	slices.Sort(f.Suggested)
	f.Suggested = slices.Compact(f.Suggested)
}

func tagInWords(label velocity.Label) (kind, name string) {
	switch label.Kind {
	case velocity.LabelOutcome:
		return "Outcome", site.CodeInWords(cmp.Or(site.OutcomeInWords(event.Outcome(label.Name)), label.Name))
	case velocity.LabelVerdict:
		return "Verdict", site.CodeInWords(cmp.Or(site.OutcomeInWords(event.Outcome(label.Name)), label.Name)) + " by a person"
	case velocity.LabelFraud:
		if label.Name == "marked" {
			return "Fraud", "Marked as fraud"
		}
		return "Fraud", site.CodeInWords(label.Name)
	case velocity.LabelRule:
		return "Rules", label.Name
	case velocity.LabelShadowRule:
		return "Shadow rules", label.Name + " (shadow)"
	case velocity.LabelShadow:
		live, shadow, _ := strings.Cut(label.Name, "/")
		return "Shadow against live", "Live " + live + ", shadow " + shadow
	case velocity.LabelReason:
		return "Reasons", overview.Reason(label.Name)
	}
	return "Other", label.String()
}
