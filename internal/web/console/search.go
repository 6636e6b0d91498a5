package console

import (
	"errors"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"latchkey/event"
	"latchkey/internal/infra/inputerror"
	"latchkey/velocity"
)

const (
	maxQuery = 512
	// maxFound bounds a search, so that the busiest agent's address costs little more than a guest's.
	maxFound = 1000
)

type searchPage struct {
	listPage
	Query string
	// Cut says that the page is the last that a search shows, and not the last that there is.
	Cut bool
}

// search is a post, and seals what it is given, so that no address or phone is
// in a URL for a proxy to log or a browser to remember.
func search(r *request) error {
	query := strings.ReplaceAll(norm.NFC.String(r.form("q")), "\u00a0", " ")
	var check inputerror.Check
	if check.Text("search", query, maxQuery); check.Err != nil {
		return check.Err
	} else if query == "" {
		return r.redirect(Root+"/reservations", "")
	}
	_, ids, named, err := r.find(query, 2)
	if err != nil {
		return err
	} else if named && len(ids) == 1 {
		return r.redirect(reservationPath(ids[0]), "")
	}
	return r.redirect(Root+"/search?for="+r.seal("search "+r.account.ID, query), "")
}

func showSearch(r *request) error {
	page := searchPage{Query: r.unseal("search "+r.account.ID, r.query("for"))}
	offset, err := r.offset()
	if err != nil {
		return err
	} else if page.Query == "" {
		return r.redirect(Root+"/reservations", "")
	}
	offset = min(offset, maxFound-pageSize)
	state, ids, _, err := r.find(page.Query, offset+pageSize+1)
	if err != nil {
		return err
	}
	var refs []event.Ref
	for _, id := range ids[min(offset, len(ids)):min(offset+pageSize, len(ids))] {
		refs = append(refs, r.ref(id))
	}
	records, err := state.Read(r.ctx, refs...)
	if err != nil {
		return err
	}
	page.listPage = listPage{r.listed(records), r.pager(offset, min(len(ids), maxFound))}
	page.Pager.AtLeast = len(ids) > offset+pageSize
	page.Cut = len(ids) > maxFound
	return r.render("list-search", &page)
}

// find returns up to limit ids: any that the query names by id or code, and
// then those that have had it as an identifier of any kind, the last booked first.
func (r *request) find(query string, limit int) (state *velocity.State, ids []string, named bool, err error) {
	if state, err = r.Reservations.State(r.ctx); err != nil {
		return nil, nil, false, err
	}
	if ids, err = r.namedBy(state, query); err != nil {
		return nil, nil, false, err
	}
	named = len(ids) > 0
	for _, kind := range velocity.Kinds() {
		under, err := state.Under(r.ctx, r.account.ID, kind, query, limit)
		if err != nil && !errors.Is(err, velocity.ErrNotIdentifier) {
			return nil, nil, false, err
		}
		ids = append(ids, slices.DeleteFunc(under, func(id string) bool { return slices.Contains(ids, id) })...)
	}
	return state, ids[:min(limit, len(ids))], named, nil
}

// namedBy also tries a code in capitals, which is how most are written and not how they are typed.
func (r *request) namedBy(state *velocity.State, query string) (ids []string, err error) {
	for _, name := range slices.Compact([]string{query, strings.ToUpper(query)}) {
		records, err := state.Read(r.ctx, r.ref(name))
		if err != nil {
			return nil, err
		}
		coded, err := state.ByCode(r.ctx, r.account.ID, name)
		if err != nil {
			return nil, err
		}
		for _, record := range append(records, coded) {
			if record != nil && !record.IsEmpty() && !slices.Contains(ids, record.Ref.Reservation) {
				ids = append(ids, record.Ref.Reservation)
			}
		}
		if ids != nil {
			break
		}
	}
	return ids, nil
}
