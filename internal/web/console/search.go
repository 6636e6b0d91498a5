package console

import (
	"errors"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"latchkey/event"
	"latchkey/internal/infra/refusal"
	"latchkey/internal/screening"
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
	var check refusal.Check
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
	files, err := state.Files(r.ctx, refs...)
	if err != nil {
		return err
	}
	page.listPage = listPage{r.listed(files), r.pager(offset, min(len(ids), maxFound))}
	page.Pager.AtLeast = len(ids) > offset+pageSize
	page.Cut = len(ids) > maxFound
	return r.render("list-search", &page)
}

// find returns up to limit ids: any that the query names by id or code, and
// then those that have had it as an identifier of any kind, the last booked first.
func (r *request) find(query string, limit int) (state *screening.State, ids []string, named bool, err error) {
	if state, err = r.Desk.State(r.ctx); err != nil {
		return nil, nil, false, err
	}
	if ids, err = r.namedBy(state, query); err != nil {
		return nil, nil, false, err
	}
	named = len(ids) > 0
	for _, kind := range screening.Kinds() {
		under, err := state.Under(r.ctx, r.account.ID, kind, query, limit)
		if err != nil && !errors.Is(err, screening.ErrNotIdentifier) {
			return nil, nil, false, err
		}
		ids = append(ids, slices.DeleteFunc(under, func(id string) bool { return slices.Contains(ids, id) })...)
	}
	return state, ids[:min(limit, len(ids))], named, nil
}

// namedBy also tries a code in capitals, which is how most are written and not how they are typed.
func (r *request) namedBy(state *screening.State, query string) (ids []string, err error) {
	for _, name := range slices.Compact([]string{query, strings.ToUpper(query)}) {
		files, err := state.Files(r.ctx, r.ref(name))
		if err != nil {
			return nil, err
		}
		coded, err := state.ByCode(r.ctx, r.account.ID, name)
		if err != nil {
			return nil, err
		}
		for _, file := range append(files, coded) {
			if file != nil && !file.IsEmpty() && !slices.Contains(ids, file.Ref.Reservation) {
				ids = append(ids, file.Ref.Reservation)
			}
		}
		if ids != nil {
			break
		}
	}
	return ids, nil
}
