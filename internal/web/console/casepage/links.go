package casepage

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"golang.org/x/text/width"

	"latchkey/internal/format/report"
	"latchkey/internal/reservation"
	"latchkey/internal/screening"
	"latchkey/internal/web/console/graph"
	"latchkey/internal/web/console/site"
	"latchkey/velocity"
)

// caseLinks is the graph, ready to draw and to list.
type caseLinks struct {
	Width, Height, NodeWidth, NodeHeight int

	Edges []caseEdge
	// Reservations has this one first.
	Reservations []linkedCase
	Identifiers  []linkedBy
	// Others, Chargebacks and Marked count the rest of them.
	Others, Chargebacks, Marked int
	// Alone names the kinds of identifier that no other reservation has, and Ignored those that the config overlooks.
	Alone, Ignored string
	Undrawn        int

	sharers map[[2]string]string // by kind and value: how many others have one of its own identifiers
}

type caseEdge struct {
	Path string
	// Bad is set if it ends at a chargeback or a fraud mark.
	Bad bool
}

type linkedCase struct {
	*graph.Node
	ID, Code, Guest, State, How string
	// Lines are what fits in the picture.
	Lines              [2]string
	Chargeback, Marked bool
}

type linkedBy struct {
	*graph.Node
	Kind, Value, Rest string
	// Search is the path that lists all its reservations.
	Search string
	Lines  [2]string
}

func linksPanel(r *site.Request, record *velocity.Record) (caseLinks, error) {
	state, err := r.Reservations.State(r.Ctx)
	if err != nil {
		return caseLinks{}, err
	}
	g, err := graph.Around(r.Ctx, state, record)
	if err != nil {
		return caseLinks{}, err
	}
	l := caseLinks{
		Width: g.Width, Height: g.Height, NodeWidth: graph.NodeWidth, NodeHeight: graph.NodeHeight,
		Undrawn: g.Undrawn, sharers: map[[2]string]string{},
	}
	for _, n := range g.Nodes() {
		if n.File != nil {
			l.addReservation(n)
		} else {
			l.addIdentifier(n, site.Root+"/search?for="+r.Seal("search "+r.Account.ID, n.Link.Value))
		}
	}
	l.Alone = strings.Replace(kindsOf(slices.DeleteFunc(slices.Clone(g.Alone), func(link velocity.Link) bool { return link.Ignored })), " and ", " or ", 1)
	l.Ignored = kindsOf(slices.DeleteFunc(g.Alone, func(link velocity.Link) bool { return !link.Ignored }))
	return l, nil
}

func (l *caseLinks) addReservation(n *graph.Node) {
	verdict := reservation.LastVerdict(n.File)
	c := linkedCase{
		Node: n, ID: n.File.Ref.Reservation, Code: site.CaseCode(n.File), Guest: "Payments only",
		Chargeback: site.HasChargeback(n.File), Marked: verdict != nil && verdict.Fraud,
	}
	if b := n.File.Reservation; b != nil {
		c.Guest = cmp.Or(screening.GuestName(b.Guest), "No name")
	}
	c.State = stateInWords(n.File, c.Chargeback, c.Marked)
	c.Lines = [2]string{fitted(17, c.Guest), fitted(20-len(c.State), c.Code) + " · " + c.State}
	var under []velocity.Link
	for _, left := range n.Left {
		under = append(under, left.Link)
		l.Edges = append(l.Edges, edgeBetween(left, n, c.Chargeback || c.Marked))
	}
	for _, right := range n.Right {
		l.Edges = append(l.Edges, edgeBetween(n, right, false))
	}
	switch n.Column {
	case 0:
		c.Lines[0] = "This reservation"
	case 2:
		c.How = "same " + kindsOf(under)
	default:
		c.How = "same " + kindsOf(under[:1]) + " as " + site.CaseCode(n.Left[0].Left[0].File)
	}
	if l.Reservations = append(l.Reservations, c); n.Column == 0 {
		return
	}
	if l.Others++; c.Chargeback {
		l.Chargebacks++
	}
	if c.Marked {
		l.Marked++
	}
}

func stateInWords(record *velocity.Record, chargeback, marked bool) string {
	switch d := record.Current(); {
	case chargeback:
		return "chargeback"
	case marked:
		return "fraud"
	case d == nil:
		return "pending"
	case d.Reopened:
		return "reopened"
	default:
		return site.OutcomeInWords(d.Outcome)
	}
}

func (l *caseLinks) addIdentifier(n *graph.Node, search string) {
	kind := string(n.Link.Kind)
	by := linkedBy{Node: n, Search: search, Kind: identifierKind(kind), Value: identifierName(n.Left[0].File, kind, n.Link.Value)}
	if n.More > 0 {
		by.Rest = roughly(n.More, n.Link.More > 0) + " more"
	}
	by.Lines = [2]string{fitted(20, by.Value), joinStated(" · ", by.Kind, by.Rest)}
	if len(by.Lines[1]) > 28 {
		by.Lines[1] = strings.Replace(by.Lines[1], " address", "", 1)
	}
	l.Identifiers = append(l.Identifiers, by)
	if n.Column == 1 {
		l.sharers[[2]string{kind, n.Link.Value}] = roughly(n.More+len(n.Right), n.Link.More > 0)
	}
}

// roughly keeps two figures of an estimate.
func roughly(n int, estimated bool) string {
	if !estimated {
		return report.Number(n)
	}
	unit := max(math.Pow10(int(math.Log10(float64(n)))-1), 1)
	return "about " + report.Number(int(math.Round(float64(n)/unit)*unit))
}

func edgeBetween(left, right *graph.Node, bad bool) caseEdge {
	x1, y1, x2, y2 := left.X+graph.NodeWidth, left.Y+graph.NodeHeight/2, right.X, right.Y+graph.NodeHeight/2
	return caseEdge{fmt.Sprintf("M%d %dC%d %d %d %d %d %d", x1, y1, (x1+x2)/2, y1, (x1+x2)/2, y2, x2, y2), bad}
}

// kindsOf returns something like "e-mail, phone and card".
func kindsOf(links []velocity.Link) string {
	var kinds []string
	for _, kind := range velocity.Kinds() {
		if slices.ContainsFunc(links, func(l velocity.Link) bool { return l.Kind == kind }) {
			kinds = append(kinds, identifierKind(string(kind)))
		}
	}
	return listInWords(kinds)
}

func listInWords(words []string) string {
	last := max(len(words)-1, 0)
	return joinStated(" and ", strings.Join(words[:last], ", "), strings.Join(words[last:], ""))
}

// fitted cuts text to about so many Latin letters' width, since SVG cannot.
func fitted(room int, text string) string {
	for i, letter := range text {
		if room--; width.LookupRune(letter).Kind() == width.EastAsianWide {
			room--
		}
		if room < 0 {
			kept := []rune(text[:i])
			return string(kept[:len(kept)-1]) + "…"
		}
	}
	return text
}
