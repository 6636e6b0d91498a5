package browse

import (
	"errors"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"latchkey/event"
	"latchkey/internal/infra/inputerror"
	"latchkey/internal/web/console/site"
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

// Search is a post, and seals what it is given, so that no address or phone is
// in a URL for a proxy to log or a browser to remember.
func Search(r *site.Request) error {
	query := strings.ReplaceAll(norm.NFC.String(r.Form("q")), "\u00a0", " ")
	var check inputerror.Check
	if check.Text("search", query, maxQuery); check.Err != nil {
		return check.Err
	} else if query == "" {
		return r.RedirectTo(site.Root+"/reservations", "")
	}
	_, ids, named, err := find(r, query, 2)
	if err != nil {
		return err
	} else if named && len(ids) == 1 {
		return r.RedirectTo(site.ReservationPath(ids[0]), "")
	}
	return r.RedirectTo(site.Root+"/search?for="+r.Seal("search "+r.Account.ID, query), "")
}

// ShowSearch answers GET /console/search.
func ShowSearch(r *site.Request) error {
	page := searchPage{Query: r.Unseal("search "+r.Account.ID, r.Query("for"))}
	offset, err := PageOffset(r)
	if err != nil {
		return err
	} else if page.Query == "" {
		return r.RedirectTo(site.Root+"/reservations", "")
	}
	offset = min(offset, maxFound-PageSize)
	state, ids, _, err := find(r, page.Query, offset+PageSize+1)
	if err != nil {
		return err
	}
	var refs []event.Ref
	for _, id := range ids[min(offset, len(ids)):min(offset+PageSize, len(ids))] {
		refs = append(refs, r.Ref(id))
	}
	records, err := state.Read(r.Ctx, refs...)
	if err != nil {
		return err
	}
	page.listPage = listPage{listRows(r, records), pagerOf(r, offset, min(len(ids), maxFound))}
	page.Pager.AtLeast = len(ids) > offset+PageSize
	page.Cut = len(ids) > maxFound
	return r.Show("list-search", &page)
}

// find returns up to limit ids: any that the query names by id or code, and
// then those that have had it as an identifier of any kind, the last booked first.
func find(r *site.Request, query string, limit int) (state *velocity.State, ids []string, named bool, err error) {
	if state, err = r.Reservations.State(r.Ctx); err != nil {
		return nil, nil, false, err
	}
	if ids, err = namedBy(r, state, query); err != nil {
		return nil, nil, false, err
	}
	named = len(ids) > 0
	for _, kind := range velocity.Kinds() {
		under, err := state.Under(r.Ctx, r.Account.ID, kind, query, limit)
		if err != nil && !errors.Is(err, velocity.ErrNotIdentifier) {
			return nil, nil, false, err
		}
		ids = append(ids, slices.DeleteFunc(under, func(id string) bool { return slices.Contains(ids, id) })...)
	}
	return state, ids[:min(limit, len(ids))], named, nil
}

// namedBy also tries a code in capitals, which is how most are written and not how they are typed.
func namedBy(r *site.Request, state *velocity.State, query string) (ids []string, err error) {
	for _, name := range slices.Compact([]string{query, strings.ToUpper(query)}) {
		records, err := state.Read(r.Ctx, r.Ref(name))
		if err != nil {
			return nil, err
		}
		coded, err := state.ByCode(r.Ctx, r.Account.ID, name)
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
