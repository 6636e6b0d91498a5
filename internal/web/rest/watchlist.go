package rest

import (
	"cmp"

	"latchkey/internal/lookup/background"
	"latchkey/internal/signals/watchlist"
)

type sourcesReply struct {
	Sources []watchlist.Source `json:"sources"`
}

// ListSources answers GET /global-watchlist/sources and GET /tenant-evictions/sources and GET /lookup/sex-offenders/sources.
func ListSources(kind watchlist.Kind) func(*request) error {
	return func(r *request) error {
		lists, err := r.opts.Config().Watchlists.Of(kind, "")
		return reply(r, sourcesReply{lists.Sources()}, err)
	}
}

// SearchLists answers GET /global-watchlist/search and GET /tenant-evictions/search.
func SearchLists(kind watchlist.Kind) func(*request) error {
	return func(r *request) error {
		r.onlyParams("name", "q", "fname", "mname", "lname", "first_name", "middle_name", "last_name", "dob", "state", "from", "size")
		part := func(short, long string) string { return cmp.Or(r.QueryParam(short), r.QueryParam(long)) }
		name := cmp.Or(part("q", "name"), watchlist.FullName(part("fname", "first_name"), part("mname", "middle_name"), part("lname", "last_name")))
		return r.search(kind, name)
	}
}

// LookUpSexOffenders answers GET /lookup/sex-offenders.
func LookUpSexOffenders(r *request) error {
	for _, name := range []string{"fname", "lname"} {
		watchlist.CheckName(&r.check, name, r.QueryParam(name))
	}
	for _, name := range []string{"dob", "state"} {
		r.check.That(r.QueryParam(name) != "", name, "is required")
	}
	return r.search(watchlist.SexOffenders, watchlist.FullName(r.QueryParam("fname"), r.QueryParam("lname")))
}

// search answers with a page of matches, narrowed by the query's dob and state.
func (r *request) search(kind watchlist.Kind, name string) error {
	watchlist.CheckName(&r.check, "name", name)
	q := watchlist.Query{Name: name, Born: watchlist.CheckBirth(&r.check, "dob", r.QueryParam("dob")), Browse: true}
	if state := r.QueryParam("state"); state != "" {
		q.State = watchlist.ParseState(state)
		r.check.That(q.State != "", "state", "must be %s", watchlist.StateFormat)
		r.check.That(kind != watchlist.Sanctions, "state", "is not for sanctions, which hold everywhere")
	}
	if r.check.Err != nil {
		return r.check.Err
	}
	lists, err := r.opts.Config().Watchlists.Of(kind, q.State)
	if err != nil {
		return err
	}
	return replyPage(r, lists.Search(q), nil)
}

// SubmitBackgroundCheck answers POST /background-check/submit.
func SubmitBackgroundCheck(r *request) error {
	r.check.That(r.word("type", background.Type) != "", "type", "is required, and must be %s", background.Type)
	candidate, err := decode[background.Candidate](r)
	if err = cmp.Or(r.check.Err, err); err != nil {
		return err
	}
	report, err := r.Background.Submit(r.ctx, r.caller.AccountID, candidate, r.opts.Config().Watchlists)
	return reply(r, report, err)
}

// GetBackgroundCheck answers GET /background-check/results/:id.
func GetBackgroundCheck(r *request) error {
	report, err := r.Background.Get(r.ctx, r.caller.AccountID, Param(r, "id"))
	return reply(r, report, err)
}
