package rest

import (
	"net/http"
	"net/url"

	"latchkey/internal/format/pms"
	"latchkey/internal/reservation/inbound"
	"latchkey/internal/web/httpjson"
)

type connectionReply struct {
	inbound.Status
	WebhookURL string `json:"webhook_url"`
	// Secret is set only in the reply to the request that made it.
	Secret string `json:"secret,omitempty"`
}

func (r *request) connection(s inbound.Status) connectionReply {
	return connectionReply{Status: s, WebhookURL: r.link("/webhooks/" + url.PathEscape(s.Name) + "/" + url.PathEscape(r.caller.AccountID))}
}

// ListConnections answers GET /accounts/sources.
func ListConnections(r *request) error {
	var all []connectionReply
	for _, status := range r.Inbound.List(r.caller.AccountID) {
		all = append(all, r.connection(status))
	}
	return reply(r, all, nil)
}

// GetConnection answers GET /accounts/sources/:source.
func GetConnection(r *request) error {
	status, err := r.Inbound.Status(r.caller.AccountID, Param(r, "source"))
	return reply(r, r.connection(status), err)
}

// ConnectSource answers PUT /accounts/sources/:source.
func ConnectSource(r *request) error {
	account, name := r.caller.AccountID, Param(r, "source")
	credentials, err := decode[pms.Credentials](r)
	if err != nil {
		return err
	}
	madeSecret, err := r.Inbound.Connect(r.ctx, account, name, credentials)
	if err != nil {
		return err
	}
	status, err := r.Inbound.Status(account, name)
	connection := r.connection(status)
	connection.Secret = madeSecret
	if madeSecret != "" && status.Vendor.NeedsURLToken() {
		connection.WebhookURL += "?token=" + madeSecret
	}
	return reply(r, connection, err)
}

// DisconnectSource answers DELETE /accounts/sources/:source.
func DisconnectSource(r *request) error {
	status, err := r.Inbound.Disconnect(r.ctx, r.caller.AccountID, Param(r, "source"))
	return reply(r, r.connection(status), err)
}

// ReceiveFromSource takes a webhook whose secret or signature stands for a key.
func ReceiveFromSource(r *request) error {
	body, err := httpjson.ReadBody(r)
	if err != nil {
		return err
	}
	account := Param(r, "account")
	connection, err := r.Inbound.Authenticate(account, Param(r, "source"), r.Request(), body)
	if err != nil {
		return err
	} else if err := r.Accounts.Admit(account); err != nil {
		return err
	} else if body, err = httpjson.ShallowJSON(body); err != nil {
		return err
	}
	tally, err := r.Inbound.Receive(r.ctx, connection, body)
	if err == nil && tally.Pending > 0 {
		return r.JSON(http.StatusAccepted, tally)
	}
	return reply(r, tally, err)
}
