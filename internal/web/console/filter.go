package console

import (
	"cmp"
	"slices"
	"strings"

	"latchkey/event"
	"latchkey/internal/screening"
	"latchkey/internal/web/overview"
)

// maxSuggested bounds the listings that the filter offers. Any other can be typed.
const maxSuggested = 300

// filters are what the queue and the list of all reservations can both be narrowed by.
type filters struct {
	Tag     screening.Tag
	Groups  []tagGroup
	Listing string
	// Suggested are the names of the account's listings.
	Suggested []string
	// listings are the ids that reservations may know the listing by.
	listings []string
}

type tagGroup struct {
	Name    string
	Options []tagOption
}

type tagOption struct {
	Value, Name string
	Selected    bool
}

// filters offers the tags of some kinds, and always the one that is in force.
func (r *request) filters(state *screening.State, kinds ...screening.TagKind) (filters, error) {
	f := filters{Listing: r.query("listing")}
	r.addListings(&f)
	tags, err := state.Tags(r.ctx, r.account.ID)
	if f.Tag = screening.ParseTag(r.query("tag")); f.Tag != (screening.Tag{}) {
		if !slices.Contains(tags, f.Tag) {
			tags = append(tags, f.Tag)
		}
		if !slices.Contains(kinds, f.Tag.Kind) {
			kinds = append(kinds, f.Tag.Kind)
		}
	}
	for _, kind := range kinds {
		var group tagGroup
		for _, tag := range tags {
			if tag.Kind == kind {
				option := tagOption{Value: tag.String(), Selected: tag == f.Tag}
				group.Name, option.Name = tagInWords(tag)
				group.Options = append(group.Options, option)
			}
		}
		if slices.SortFunc(group.Options, func(a, b tagOption) int { return cmp.Compare(a.Name, b.Name) }); group.Options != nil {
			f.Groups = append(f.Groups, group)
		}
	}
	return f, err
}

// addListings takes a listing's nickname as well as either of its ids, since that is what the rows show.
func (r *request) addListings(f *filters) {
	if f.Listing != "" {
		f.listings = []string{f.Listing}
	}
	for _, l := range r.Listings.Of(r.account.ID) {
		if len(f.Suggested) < maxSuggested {
			f.Suggested = append(f.Suggested, l.Nickname)
		}
		if f.Listing != "" && (f.Listing == l.ID || f.Listing == l.MyID || strings.EqualFold(f.Listing, l.Nickname)) {
			f.listings = append(f.listings, l.ID, cmp.Or(l.MyID, l.ID))
		}
	}
	slices.Sort(f.Suggested)
	f.Suggested = slices.Compact(f.Suggested)
}

func tagInWords(tag screening.Tag) (kind, name string) {
	switch tag.Kind {
	case screening.TagOutcome:
		return "Outcome", codeInWords(cmp.Or(outcomeInWords(event.Outcome(tag.Name)), tag.Name))
	case screening.TagVerdict:
		return "Verdict", codeInWords(cmp.Or(outcomeInWords(event.Outcome(tag.Name)), tag.Name)) + " by a person"
	case screening.TagFraud:
		if tag.Name == "marked" {
			return "Fraud", "Marked as fraud"
		}
		return "Fraud", codeInWords(tag.Name)
	case screening.TagRule:
		return "Rules", tag.Name
	case screening.TagShadowRule:
		return "Shadow rules", tag.Name + " (shadow)"
	case screening.TagShadow:
		live, shadow, _ := strings.Cut(tag.Name, "/")
		return "Shadow against live", "Live " + live + ", shadow " + shadow
	case screening.TagReason:
		return "Reasons", overview.Reason(tag.Name)
	}
	return "Other", tag.String()
}
