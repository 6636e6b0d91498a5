package setup

import (
	"net/http"
	"net/url"
	"slices"
	"strings"

	"latchkey/internal/account/lists"
	"latchkey/internal/infra/inputerror"
	"latchkey/internal/web/console/site"
)

type listsPage struct {
	List    lists.List
	Path    string
	Kinds   []entryKind
	Kind    lists.Kind // the filter, or empty
	Entries []lists.Entry
	Pager   settingsPager

	Addition   lists.Addition
	AddProblem string

	Sought        lists.Identifier
	Finding       *lists.Finding
	LookupProblem string
}

type entryKind struct {
	Kind lists.Kind
	Name string
}

func entryKinds() []entryKind {
	return []entryKind{
		{lists.Email, "E-mail address"},
		{lists.Domain, "Domain"},
		{lists.Phone, "Phone"},
		{lists.Card, "Card"},
		{lists.IP, "IP address or range"},
		{lists.Device, "Device"},
		{lists.Name, "Name"},
	}
}

// KindName puts a kind into words.
func (p listsPage) KindName(kind lists.Kind) string {
	if i := slices.IndexFunc(p.Kinds, func(k entryKind) bool { return k.Kind == kind }); i >= 0 {
		return p.Kinds[i].Name
	}
	return string(kind)
}

// Found is the page with what a look-up found as its entries.
func (p listsPage) Found() listsPage {
	p.Entries, p.List = p.Finding.Entries, ""
	return p
}

func pathOfList(list lists.List) string { return settingsPath + "/lists/" + string(list) }

// OnList is for a route with a list in its path.
func OnList(handle func(*site.Request, lists.List) error) func(*site.Request) error {
	return func(r *site.Request) error {
		list := lists.List(r.PathPart("list"))
		if list != lists.Block && list != lists.Allow {
			return inputerror.NotFound.New("no such list; there are block and allow")
		}
		return handle(r, list)
	}
}

func renderList(r *site.Request, status int, page listsPage) error {
	page.Path, page.Kinds = pathOfList(page.List), entryKinds()
	query := url.Values{}
	if kind := lists.Kind(r.Query("kind")); slices.Contains(lists.Kinds(), kind) {
		page.Kind = kind
		query.Set("kind", string(kind))
	}
	// Which page there is depends on the total, so a second reading is needed only past the first.
	q := lists.Query{Identifier: lists.Identifier{Kind: page.Kind}, Size: settingsRows}
	entries, total, err := r.Lists.Page(r.Account.ID, page.List, q)
	if page.Pager = settingsPage(r, page.Path, query, total); err == nil && page.Pager.First > 1 {
		q.From = page.Pager.First - 1
		entries, _, err = r.Lists.Page(r.Account.ID, page.List, q)
	}
	if err != nil {
		return err
	}
	page.Entries = entries
	return r.ShowWithStatus(status, "settings-lists", page)
}

// ShowListEntries answers GET /console/settings/lists/:list.
func ShowListEntries(r *site.Request, list lists.List) error {
	return renderList(r, http.StatusOK, listsPage{List: list})
}

func postedIdentifier(r *site.Request) lists.Identifier {
	return lists.Identifier{Kind: lists.Kind(r.Form("kind")), Value: r.Form("value")}
}

// LookUpEntry is a post, so that the value is in no URL, history or proxy's log.
func LookUpEntry(r *site.Request, list lists.List) error {
	page := listsPage{List: list, Sought: postedIdentifier(r)}
	finding, err := r.Lists.Lookup(r.Account.ID, page.Sought)
	if status, text, ok := site.Refused(err); ok {
		page.LookupProblem = inFormWords(text)
		return renderList(r, status, page)
	} else if err != nil {
		return err
	}
	page.Finding = &finding
	return renderList(r, http.StatusOK, page)
}

// AddListEntry answers POST /console/settings/lists/:list.
func AddListEntry(r *site.Request, list lists.List) error {
	addition := lists.Addition{Identifier: postedIdentifier(r), Note: r.Form("note"), ExpiresAt: r.Form("expires_at")}
	entry, err := r.Lists.Add(r.Ctx, r.Account.ID, list, r.Author, addition)
	if status, text, ok := site.Refused(err); ok {
		return renderList(r, status, listsPage{List: list, Addition: addition, AddProblem: inFormWords(text)})
	} else if err != nil {
		return err
	} else if entry.CanceledBy != "" {
		return r.RedirectWith(pathOfList(list), site.Flash{Text: "It is on the block list, but the allow list has it too, and that wins.", Problem: true})
	}
	return r.RedirectTo(pathOfList(list), "It is on the "+string(list)+" list, for decisions from now on.")
}

func inFormWords(problem string) string {
	return strings.NewReplacer("Value:", "The value", "Kind:", "The kind", "Note:", "The note", "Expires_at: must", "The end must", "Expires_at:", "The end:").Replace(problem)
}

// RemoveListEntry asks first, as only a hash is kept and the entry cannot be put back from the page.
func RemoveListEntry(r *site.Request, list lists.List) error {
	entry, err := r.Lists.Get(r.Account.ID, list, r.PathPart("entry"))
	if err == nil && !hasConfirmed(r) {
		return askToConfirm(r, confirmPage{
			Title: "Remove this from the " + string(list) + " list?", Subject: entry.Hint, Button: "Remove the entry", Back: pathOfList(list),
			Text: "Decisions that were made stay as they are. To add it again you will need the whole value.",
		})
	} else if err == nil {
		_, err = r.Lists.Delete(r.Ctx, r.Account.ID, list, entry.ID)
	}
	if err != nil {
		return r.RedirectOnInputError(pathOfList(list), err)
	}
	return r.RedirectTo(pathOfList(list), "The entry is removed.")
}
