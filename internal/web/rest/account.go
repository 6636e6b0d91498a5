package rest

import (
	"cmp"

	"latchkey/internal/account"
)

// accountID returns the account in the path, or else the caller's.
func (r *request) accountID() string {
	if id := Param(r, "id"); id != "me" {
		return cmp.Or(id, r.caller.AccountID)
	}
	return r.caller.AccountID
}

// GetAccount answers GET /accounts/me and GET /accounts/:id.
func GetAccount(r *request) error {
	a, err := r.Accounts.Managed(r.caller.AccountID, r.accountID())
	return reply(r, a, err)
}

// ListChildren answers GET /accounts/children.
func ListChildren(r *request) error {
	children, err := r.Accounts.Children(r.caller.AccountID)
	return replyPage(r, children, err)
}

// OpenAccount answers POST /accounts.
func OpenAccount(r *request) error {
	details, err := decode[account.Details](r)
	if err != nil {
		return err
	}
	opened, err := r.Accounts.Open(r.ctx, r.caller.AccountID, details)
	return reply(r, opened, err)
}

// UpdateAccount answers PUT /accounts/me and PUT /accounts/:id.
func UpdateAccount(r *request) error {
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

// ListKeys answers GET /accounts/keys.
func ListKeys(r *request) error { return reply(r, r.Accounts.Keys(r.caller.AccountID), nil) }

// ListChildrenKeys answers GET /accounts/children/keys.
func ListChildrenKeys(r *request) error {
	keys, err := r.Accounts.ChildrenKeys(r.caller.AccountID)
	return reply(r, keys, err)
}

// CreateKey answers POST /accounts/keys and POST /accounts/:id/keys.
func CreateKey(r *request) error {
	details, err := decode[account.KeyDetails](r)
	if err != nil {
		return err
	}
	key, err := r.Accounts.CreateKey(r.ctx, r.caller.AccountID, r.accountID(), details)
	return reply(r, key, err)
}

// UpdateKey answers PUT /accounts/keys/:key.
func UpdateKey(r *request) error {
	change, err := decode[account.KeyChange](r)
	if err != nil {
		return err
	}
	key, err := r.Accounts.UpdateKey(r.ctx, r.caller.AccountID, Param(r, "key"), change)
	return reply(r, key, err)
}

// DeleteKey answers DELETE /accounts/keys/:key.
func DeleteKey(r *request) error {
	return reply(r, messageReply{"Key removed"}, r.Accounts.DeleteKey(r.ctx, r.caller.AccountID, Param(r, "key")))
}
