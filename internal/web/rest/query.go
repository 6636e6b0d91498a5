package rest

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"latchkey/event"
	"latchkey/internal/account"
)

// The readers of query parameters return the zero value for one that is absent
// or wrong, and leave the fault in the request's check.

// onlyParams is for a search, in which a filter that was ignored would give wrong results.
func (r *request) onlyParams(names ...string) {
	for name := range r.QueryParams() {
		r.check.That(slices.Contains(names, name), fmt.Sprintf("%.40q", name), "is no parameter of this route, which takes %s", strings.Join(names, ", "))
	}
}

func (r *request) word(name string, words ...string) string {
	given := r.QueryParam(name)
	i := slices.IndexFunc(words, func(word string) bool { return strings.EqualFold(word, given) })
	if i < 0 {
		r.check.That(given == "", name, "must be one of %s, got %.40q", strings.Join(words, ", "), given)
		return ""
	}
	return words[i]
}

func (r *request) flag(name string) bool {
	word := r.word(name, "1", "true", "0", "false")
	return word == "1" || word == "true"
}

// pms returns the system whose own names the path holds.
func (r *request) pms() string { return r.word("pms", account.PMSNames()...) }

func (r *request) number(name string, usual, most int) int {
	given := r.QueryParam(name)
	if given == "" {
		return usual
	}
	n, err := strconv.Atoi(given)
	if ok := err == nil && n >= 0 && n <= most; !ok {
		r.check.That(ok, name, "must be a whole number from 0 to %d, got %.40q", most, given)
		return 0
	}
	return n
}

// moment takes a date for its start in UTC, or for its end.
func (r *request) moment(name string, endOfDay bool) time.Time {
	given := r.QueryParam(name)
	if given == "" {
		return time.Time{}
	}
	t, err := event.ParseTime(restoreOffset(given), time.UTC)
	r.check.That(err == nil, name, "%v", err)
	if endOfDay && len(given) == len(time.DateOnly) {
		t = t.AddDate(0, 0, 1).Add(-time.Microsecond)
	}
	return t
}

func (r *request) day(name string) time.Time {
	r.moment(name, false)
	return event.Date(r.QueryParam(name)).Day()
}

// restoreOffset undoes the usual slip of a plus that was not escaped.
func restoreOffset(text string) string {
	if i := strings.LastIndexByte(text, ' '); i > len(time.DateOnly) && strings.ContainsAny(text[i:], "0123456789") {
		return text[:i] + "+" + text[i+1:]
	}
	return text
}

// page is one page of a list. Size is what was asked for.
type page[T any] struct {
	From  int `json:"from"`
	Size  int `json:"size"`
	Total int `json:"total"`
	Items []T `json:"items"`
}

func emptyPage[T any](r *request) page[T] {
	return page[T]{From: r.number("from", 0, 1_000_000_000), Size: r.number("size", 50, 1000), Items: []T{}}
}

// replyPage answers with the part of a list that the query asks for.
func replyPage[T any](r *request, all []T, err error) error {
	if err != nil {
		return err
	}
	p := emptyPage[T](r)
	rest := all[min(p.From, len(all)):]
	p.Total, p.Items = len(all), append(p.Items, rest[:min(p.Size, len(rest))]...)
	return reply(r, p, r.check.Err)
}
