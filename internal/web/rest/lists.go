package rest

import (
	"cmp"
	"strings"

	"latchkey/internal/account/lists"
	"latchkey/internal/infra/inputerror"
	"latchkey/internal/web/httpjson"
)

// OnList is for a route with a list in its path.
func OnList(handle func(*request, lists.List) error) func(*request) error {
	return func(r *request) error {
		list := lists.List(strings.ToLower(Param(r, "list")))
		if list != lists.Block && list != lists.Allow {
			return inputerror.NotFound.New("no such list; there are block and allow")
		}
		return handle(r, list)
	}
}

// ListEntries answers GET /lists/:list.
func ListEntries(r *request, list lists.List) error {
	p := emptyPage[lists.Entry](r)
	r.onlyParams("from", "size", "kind", "value")
	q := lists.Query{From: p.From, Size: p.Size}
	q.Kind = lists.Kind(r.word("kind", httpjson.Texts(lists.Kinds()...)...))
	q.Value = restorePlus(string(q.Kind), r.QueryParam("value"))
	if r.check.That(q.Kind != "" || q.Value == "", "kind", "is required with value"); r.check.Err != nil {
		return r.check.Err
	}
	var err error
	p.Items, p.Total, err = r.Lists.Page(r.caller.AccountID, list, q)
	return reply(r, p, err)
}

// GetEntry answers GET /lists/:list/:entry.
func GetEntry(r *request, list lists.List) error {
	entry, err := r.Lists.Get(r.caller.AccountID, list, Param(r, "entry"))
	return reply(r, entry, err)
}

// AddEntry answers POST /lists/:list.
func AddEntry(r *request, list lists.List) error {
	addition, err := decode[lists.Addition](r)
	if err != nil {
		return err
	}
	entry, err := r.Lists.Add(r.ctx, r.caller.AccountID, list, r.caller.ID, addition)
	return reply(r, entry, err)
}

type batchOf[T any] struct {
	Entries []T `json:"entries"`
}

// AddEntries answers POST /lists/:list/batch.
func AddEntries(r *request, list lists.List) error {
	body, err := decode[batchOf[lists.Addition]](r)
	if err != nil {
		return err
	}
	entries, err := r.Lists.AddAll(r.ctx, r.caller.AccountID, list, r.caller.ID, body.Entries)
	return reply(r, batchOf[lists.Entry]{entries}, err)
}

// DeleteEntry answers DELETE /lists/:list/:entry.
func DeleteEntry(r *request, list lists.List) error {
	entry, err := r.Lists.Delete(r.ctx, r.caller.AccountID, list, Param(r, "entry"))
	return reply(r, entry, err)
}

// DeleteValue answers POST /lists/:list/delete.
func DeleteValue(r *request, list lists.List) error {
	value, err := decode[lists.Identifier](r)
	id, idErr := r.Lists.ID(r.caller.AccountID, list, value)
	if err = cmp.Or(err, idErr); err != nil {
		return err
	}
	entry, err := r.Lists.Delete(r.ctx, r.caller.AccountID, list, id)
	return reply(r, entry, err)
}

// LookUpValue answers POST /lists/lookup.
func LookUpValue(r *request) error {
	value, err := decode[lists.Identifier](r)
	if err != nil {
		return err
	}
	finding, err := r.Lists.Lookup(r.caller.AccountID, value)
	return reply(r, finding, err)
}
