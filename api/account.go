package api

import (
	"cmp"

	"latchkey/internal/account"
)

// accountID returns the account in the path, or else the caller's.
func (r *request) accountID() string {
	if id := param(r, "id"); id != "me" {
		return cmp.Or(id, r.caller.AccountID)
	}
	return r.caller.AccountID
}

func getAccount(r *request) error {
	a, err := r.Accounts.Managed(r.caller.AccountID, r.accountID())
	return reply(r, a, err)
}

func listChildren(r *request) error {
	children, err := r.Accounts.Children(r.caller.AccountID)
	return replyPage(r, children, err)
}

func openAccount(r *request) error {
	details, err := decode[account.Details](r)
	if err != nil {
		return err
	}
	opened, err := r.Accounts.Open(r.ctx, r.caller.AccountID, details)
	return reply(r, opened, err)
}

func updateAccount(r *request) error {
	var standing account.Standing
	if r.QueryParam("suspended") != "" {
		standing.Suspended = new(r.flag("suspended"))
	}
	if status := r.word("status", "active", "disabled"); status != "" {
		standing.Active = new(status == "active")
	}
	edit, err := patch[account.Details](r)
	if err = cmp.Or(r.check.Err, err); err != nil {
		return err
	}
	a, err := r.Accounts.Update(r.ctx, r.caller.AccountID, r.accountID(), standing, edit)
	return reply(r, a, err)
}

func listKeys(r *request) error { return reply(r, r.Accounts.Keys(r.caller.AccountID), nil) }

func listChildrenKeys(r *request) error {
	keys, err := r.Accounts.ChildrenKeys(r.caller.AccountID)
	return reply(r, keys, err)
}

func createKey(r *request) error {
	details, err := decode[account.KeyDetails](r)
	if err != nil {
		return err
	}
	key, err := r.Accounts.CreateKey(r.ctx, r.caller.AccountID, r.accountID(), details)
	return reply(r, key, err)
}

func updateKey(r *request) error {
	change, err := decode[account.KeyChange](r)
	if err != nil {
		return err
	}
	key, err := r.Accounts.UpdateKey(r.ctx, r.caller.AccountID, param(r, "key"), change)
	return reply(r, key, err)
}

func deleteKey(r *request) error {
	return reply(r, messageReply{"Key removed"}, r.Accounts.DeleteKey(r.ctx, r.caller.AccountID, param(r, "key")))
}
