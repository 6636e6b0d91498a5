package console

import (
	"net/http"
	"net/url"
	"slices"
	"strings"

	"latchkey/internal/account/lists"
	"latchkey/internal/infra/inputerror"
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

// onList is for a route with a list in its path.
func onList(handle func(*request, lists.List) error) func(*request) error {
	return func(r *request) error {
		list := lists.List(r.param("list"))
		if list != lists.Block && list != lists.Allow {
			return inputerror.NotFound.New("no such list; there are block and allow")
		}
		return handle(r, list)
	}
}

func (r *request) renderList(status int, page listsPage) error {
	page.Path, page.Kinds = pathOfList(page.List), entryKinds()
	query := url.Values{}
	if kind := lists.Kind(r.query("kind")); slices.Contains(lists.Kinds(), kind) {
		page.Kind = kind
		query.Set("kind", string(kind))
	}
	// Which page there is depends on the total, so a second reading is needed only past the first.
	q := lists.Query{Identifier: lists.Identifier{Kind: page.Kind}, Size: settingsRows}
	entries, total, err := r.Lists.Page(r.account.ID, page.List, q)
	if page.Pager = r.settingsPage(page.Path, query, total); err == nil && page.Pager.First > 1 {
		q.From = page.Pager.First - 1
		entries, _, err = r.Lists.Page(r.account.ID, page.List, q)
	}
	if err != nil {
		return err
	}
	page.Entries = entries
	return r.renderStatus(status, "settings-lists", page)
}

func showListEntries(r *request, list lists.List) error {
	return r.renderList(http.StatusOK, listsPage{List: list})
}

func (r *request) postedIdentifier() lists.Identifier {
	return lists.Identifier{Kind: lists.Kind(r.form("kind")), Value: r.form("value")}
}

// lookUpEntry is a post, so that the value is in no URL, history or proxy's log.
func lookUpEntry(r *request, list lists.List) error {
	page := listsPage{List: list, Sought: r.postedIdentifier()}
	finding, err := r.Lists.Lookup(r.account.ID, page.Sought)
	if status, text, ok := refused(err); ok {
		page.LookupProblem = inFormWords(text)
		return r.renderList(status, page)
	} else if err != nil {
		return err
	}
	page.Finding = &finding
	return r.renderList(http.StatusOK, page)
}

func addListEntry(r *request, list lists.List) error {
	addition := lists.Addition{Identifier: r.postedIdentifier(), Note: r.form("note"), ExpiresAt: r.form("expires_at")}
	entry, err := r.Lists.Add(r.ctx, r.account.ID, list, r.author, addition)
	if status, text, ok := refused(err); ok {
		return r.renderList(status, listsPage{List: list, Addition: addition, AddProblem: inFormWords(text)})
	} else if err != nil {
		return err
	} else if entry.CanceledBy != "" {
		return r.redirectWith(pathOfList(list), flash{Text: "It is on the block list, but the allow list has it too, and that wins.", Problem: true})
	}
	return r.redirect(pathOfList(list), "It is on the "+string(list)+" list, for decisions from now on.")
}

func inFormWords(problem string) string {
	return strings.NewReplacer("Value:", "The value", "Kind:", "The kind", "Note:", "The note", "Expires_at: must", "The end must", "Expires_at:", "The end:").Replace(problem)
}

// removeListEntry asks first, as only a hash is kept and the entry cannot be put back from the page.
func removeListEntry(r *request, list lists.List) error {
	entry, err := r.Lists.Get(r.account.ID, list, r.param("entry"))
	if err == nil && !r.hasConfirmed() {
		return r.askToConfirm(confirmPage{
			Title: "Remove this from the " + string(list) + " list?", Subject: entry.Hint, Button: "Remove the entry", Back: pathOfList(list),
			Text: "Decisions that were made stay as they are. To add it again you will need the whole value.",
		})
	} else if err == nil {
		_, err = r.Lists.Delete(r.ctx, r.account.ID, list, entry.ID)
	}
	if err != nil {
		return r.redirectRefused(pathOfList(list), err)
	}
	return r.redirect(pathOfList(list), "The entry is removed.")
}
