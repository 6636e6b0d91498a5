package console

import (
	"cmp"
	"net/http"
	"slices"
	"time"

	"latchkey/internal/account"
	"latchkey/internal/infra/inputerror"
)

const (
	keysPath = settingsPath + "/keys"
	// newKeyCookie carries a key across the redirect, so that a reload neither shows it again nor makes another.
	newKeyCookie = "latchkey_new_key"
)

type keysPage struct {
	Keys []account.Key
	// Own is the id of the key that this session began with, if any.
	Own      string
	Operator bool
	New      string
	Form     account.KeyDetails
	Problem  string
}

func (r *request) renderKeys(status int, page keysPage) error {
	page.Keys, page.Own, page.Operator = r.Accounts.Keys(r.account.ID), r.session.Way, r.operator
	return r.renderStatus(status, "settings-keys", page)
}

func showKeys(r *request) error {
	var page keysPage
	if sealed := r.cookie(newKeyCookie); sealed != "" {
		page.New = r.unseal("new key "+r.session.ID, sealed)
		r.setCookie(newKeyCookie, "", 0)
	}
	return r.renderKeys(http.StatusOK, page)
}

func createKey(r *request) error {
	details := account.KeyDetails{Description: r.form("description"), SDK: r.form("sdk") != ""}
	key, err := r.Accounts.CreateKey(r.ctx, r.account.ID, r.account.ID, details)
	if status, text, ok := refused(err); ok {
		return r.renderKeys(status, keysPage{Form: details, Problem: text})
	} else if err != nil {
		return err
	}
	r.setCookie(newKeyCookie, r.seal("new key "+r.session.ID, key.Value), time.Minute)
	return r.redirect(keysPath, "")
}

// onKey is for a route with one of the account's keys in its path.
func onKey(handle func(*request, account.Key) error) func(*request) error {
	return func(r *request) error {
		keys := r.Accounts.Keys(r.account.ID)
		i := slices.IndexFunc(keys, func(k account.Key) bool { return k.ID == r.param("key") })
		if i < 0 {
			return r.redirectRefused(keysPath, inputerror.NotFound.New("no such key"))
		}
		return handle(r, keys[i])
	}
}

func enableKey(r *request, key account.Key) error {
	if _, err := r.Accounts.UpdateKey(r.ctx, r.account.ID, key.ID, account.KeyChange{Enabled: new(true)}); err != nil {
		return r.redirectRefused(keysPath, err)
	}
	return r.redirect(keysPath, "The key "+key.Name+" is enabled.")
}

func disableKey(r *request, key account.Key) error {
	if key.ID == r.session.Way && !r.hasConfirmed() {
		return r.askAboutKey(key, "Disable", "Requests with it are refused until it is enabled again.")
	}
	_, err := r.Accounts.UpdateKey(r.ctx, r.account.ID, key.ID, account.KeyChange{Enabled: new(false)})
	return r.keyEnded(key, "disabled", err)
}

func deleteKey(r *request, key account.Key) error {
	if !r.hasConfirmed() {
		return r.askAboutKey(key, "Delete", "Requests with it are refused at once, and whoever signed in with it is signed out. This cannot be undone.")
	}
	return r.keyEnded(key, "deleted", r.Accounts.DeleteKey(r.ctx, r.account.ID, key.ID))
}

func (r *request) askAboutKey(key account.Key, verb, text string) error {
	page := confirmPage{
		Title: verb + " this key?", Subject: cmp.Or(key.Description, "No description") + " (" + key.Name + ")",
		Text: text, Button: verb + " the key", Back: keysPath,
	}
	if key.ID == r.session.Way {
		page.Warning, page.Button = "You signed in with this key, so this ends your session.", verb+" it and sign out"
		another := func(k account.Key) bool { return k.ID != key.ID && k.Enabled && !k.SDK }
		if !r.operator && !slices.ContainsFunc(r.Accounts.Keys(r.account.ID), another) {
			page.Warning += " No other key of the account can sign in: without a password, you will need a new one from whoever opened it."
		}
	}
	return r.askToConfirm(page)
}

func (r *request) keyEnded(key account.Key, how string, err error) error {
	switch {
	case err != nil:
		return r.redirectRefused(keysPath, err)
	case key.ID == r.session.Way:
		r.setCookie(sessionCookie, "", 0)
		return r.redirect(Root+"/sign-in", "The key "+key.Name+" is "+how+", and you are signed out.")
	}
	return r.redirect(keysPath, "The key "+key.Name+" is "+how+".")
}
