package setup

import (
	"cmp"
	"net/http"
	"slices"
	"time"

	"latchkey/internal/account"
	"latchkey/internal/infra/inputerror"
	"latchkey/internal/web/console/site"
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

func renderKeys(r *site.Request, status int, page keysPage) error {
	page.Keys, page.Own, page.Operator = r.Accounts.Keys(r.Account.ID), r.Session.Way, r.Operator
	return r.ShowWithStatus(status, "settings-keys", page)
}

// ShowKeys answers GET /console/settings/keys.
func ShowKeys(r *site.Request) error {
	var page keysPage
	if sealed := r.ReadCookie(newKeyCookie); sealed != "" {
		page.New = r.Unseal("new key "+r.Session.ID, sealed)
		r.WriteCookie(newKeyCookie, "", 0)
	}
	return renderKeys(r, http.StatusOK, page)
}

// CreateKey answers POST /console/settings/keys.
func CreateKey(r *site.Request) error {
	details := account.KeyDetails{Description: r.Form("description"), SDK: r.Form("sdk") != ""}
	key, err := r.Accounts.CreateKey(r.Ctx, r.Account.ID, r.Account.ID, details)
	if status, text, ok := site.Refused(err); ok {
		return renderKeys(r, status, keysPage{Form: details, Problem: text})
	} else if err != nil {
		return err
	}
	r.WriteCookie(newKeyCookie, r.Seal("new key "+r.Session.ID, key.Value), time.Minute)
	return r.RedirectTo(keysPath, "")
}

// OnKey is for a route with one of the account's keys in its path.
func OnKey(handle func(*site.Request, account.Key) error) func(*site.Request) error {
	return func(r *site.Request) error {
		keys := r.Accounts.Keys(r.Account.ID)
		i := slices.IndexFunc(keys, func(k account.Key) bool { return k.ID == r.PathPart("key") })
		if i < 0 {
			return r.RedirectOnInputError(keysPath, inputerror.NotFound.New("no such key"))
		}
		return handle(r, keys[i])
	}
}

// EnableKey answers POST /console/settings/keys/:key/enable.
func EnableKey(r *site.Request, key account.Key) error {
	if _, err := r.Accounts.UpdateKey(r.Ctx, r.Account.ID, key.ID, account.KeyChange{Enabled: new(true)}); err != nil {
		return r.RedirectOnInputError(keysPath, err)
	}
	return r.RedirectTo(keysPath, "The key "+key.Name+" is enabled.")
}

// DisableKey answers POST /console/settings/keys/:key/disable.
func DisableKey(r *site.Request, key account.Key) error {
	if key.ID == r.Session.Way && !hasConfirmed(r) {
		return askAboutKey(r, key, "Disable", "Requests with it are refused until it is enabled again.")
	}
	_, err := r.Accounts.UpdateKey(r.Ctx, r.Account.ID, key.ID, account.KeyChange{Enabled: new(false)})
	return keyEnded(r, key, "disabled", err)
}

// DeleteKey answers POST /console/settings/keys/:key/delete.
func DeleteKey(r *site.Request, key account.Key) error {
	if !hasConfirmed(r) {
		return askAboutKey(r, key, "Delete", "Requests with it are refused at once, and whoever signed in with it is signed out. This cannot be undone.")
	}
	return keyEnded(r, key, "deleted", r.Accounts.DeleteKey(r.Ctx, r.Account.ID, key.ID))
}

func askAboutKey(r *site.Request, key account.Key, verb, text string) error {
	page := confirmPage{
		Title: verb + " this key?", Subject: cmp.Or(key.Description, "No description") + " (" + key.Name + ")",
		Text: text, Button: verb + " the key", Back: keysPath,
	}
	if key.ID == r.Session.Way {
		page.Warning, page.Button = "You signed in with this key, so this ends your session.", verb+" it and sign out"
		another := func(k account.Key) bool { return k.ID != key.ID && k.Enabled && !k.SDK }
		if !r.Operator && !slices.ContainsFunc(r.Accounts.Keys(r.Account.ID), another) {
			page.Warning += " No other key of the account can sign in: without a password, you will need a new one from whoever opened it."
		}
	}
	return askToConfirm(r, page)
}

func keyEnded(r *site.Request, key account.Key, how string, err error) error {
	switch {
	case err != nil:
		return r.RedirectOnInputError(keysPath, err)
	case key.ID == r.Session.Way:
		r.WriteCookie(site.SessionCookie, "", 0)
		return r.RedirectTo(site.Root+"/sign-in", "The key "+key.Name+" is "+how+", and you are signed out.")
	}
	return r.RedirectTo(keysPath, "The key "+key.Name+" is "+how+".")
}
