package inbound

import (
	"cmp"
	"context"
	"crypto/rand"
	"encoding/json"
	"net/http"
	"slices"
	"strings"

	"latchkey/event"
	"latchkey/internal/format/mapping"
	"latchkey/internal/format/pms"
	"latchkey/internal/infra/inputerror"
	"latchkey/internal/infra/webhook"
)

// storedConnection is a row of the settings, under its source's name.
type storedConnection struct {
	Source string `json:"source"`
	// Vendor is the source's when it was connected. If the config later gives
	// the source another, the credentials are not sent there.
	Vendor pms.Vendor `json:"vendor"`
	// Sealed holds [pms.Credentials] as JSON.
	Sealed []byte `json:"sealed"`
}

// Connection is a source that an account has credentials for.
type Connection struct {
	account     string
	source      *mapping.Source
	vendor      pms.Vendor
	credentials pms.Credentials
}

// Status is what an account may see of a source. It holds no secret.
type Status struct {
	Name      string     `json:"name"`
	Vendor    pms.Vendor `json:"vendor,omitempty"`
	Connected bool       `json:"connected"`
	// Fetches says that there are credentials for the vendor's API.
	Fetches bool   `json:"fetches"`
	BaseURL string `json:"base_url,omitempty"`
	// Pending counts the reservations that wait to be fetched again, and
	// PendingReason says why the latest of them had to.
	Pending       int    `json:"pending"`
	PendingReason string `json:"pending_reason,omitempty"`
}

// source returns the config's entry of a name, or else the preset.
func (r *Receiver) source(name string) (*mapping.Source, error) {
	name = strings.ToLower(name)
	if name == event.SourceStripe || name == event.SourceAdyen {
		return nil, inputerror.NotFound.New("%s is a processor, which is connected under /accounts/processors", name)
	}
	catalog := r.opts.Sources()
	source, err := catalog.Find(name)
	// The preset named cloudbeds reads Cloudbeds' export, which no webhook looks like.
	if name == "cloudbeds" && (err != nil || source.Preset == name) {
		source, err = catalog.Find(string(pms.Cloudbeds))
	}
	if err != nil {
		return nil, inputerror.NotFound.New("no such source; use hostaway, guesty, mews, cloudbeds or the name of an entry in the config's sources")
	}
	return source, nil
}

// connection returns nil unless the account has credentials that suit the source as it is now.
func (r *Receiver) connection(account, name string) *Connection {
	source, err := r.source(name)
	if err != nil {
		return nil
	}
	c := &Connection{account: account, source: source, vendor: pms.VendorOf(source.Preset)}
	stored, ok := r.connections.Get(account, source.Name)
	if !ok || stored.Vendor != c.vendor || json.Unmarshal([]byte(r.opts.Key.Open(stored.Sealed)), &c.credentials) != nil {
		return nil
	}
	return c
}

// List returns the vendors' presets, the config's sources, and any other that the account has connected.
func (r *Receiver) List(account string) (all []Status) {
	var names []string
	for _, vendor := range pms.Vendors() {
		names = append(names, string(vendor))
	}
	for _, entry := range r.opts.Sources().Entries() {
		names = append(names, entry.Name)
	}
	for _, stored := range r.connections.Of(account) {
		names = append(names, stored.Source)
	}
	for _, name := range names {
		status, err := r.Status(account, name)
		if err == nil && !slices.ContainsFunc(all, func(s Status) bool { return s.Name == status.Name }) {
			all = append(all, status)
		}
	}
	return all
}

// Status describes one source. One that has left the config is known for as
// long as its credentials are stored, so that they can be deleted.
func (r *Receiver) Status(account, name string) (s Status, err error) {
	if source, err := r.source(name); err == nil {
		s.Name, s.Vendor = source.Name, pms.VendorOf(source.Preset)
	} else if stored, ok := r.connections.Get(account, name); ok {
		s.Name, s.Vendor = name, stored.Vendor
	} else {
		return s, err
	}
	if c := r.connection(account, name); c != nil {
		s.Connected, s.Fetches, s.BaseURL = true, c.credentials.CanFetch(), c.credentials.BaseURL
	}
	s.Pending, s.PendingReason = r.countPending(account, s.Name)
	return s, nil
}

// Connect stores an account's credentials for a source, in place of all earlier
// ones. Only a secret that is left out is kept, so that a new API key needs no
// new URL. If there is none to keep, Connect makes one and returns it.
func (r *Receiver) Connect(ctx context.Context, account, name string, given pms.Credentials) (madeSecret string, err error) {
	source, err := r.source(name)
	if err != nil {
		return "", err
	}
	vendor := pms.VendorOf(source.Preset)
	err = r.store.Change(ctx, account, func(ctx context.Context) error {
		if earlier := r.connection(account, name); earlier != nil {
			given.Secret = cmp.Or(given.Secret, earlier.credentials.Secret)
		}
		if given.Secret == "" && !vendor.SignsWebhooks() {
			madeSecret = rand.Text()
			given.Secret = madeSecret
		}
		if err := vendor.Check(given); err != nil {
			return inputerror.Invalid.New("%v", err)
		} else if given.BaseURL != "" && !r.opts.AllowPrivate && (!strings.HasPrefix(given.BaseURL, "https://") || webhook.LooksPrivate(given.BaseURL)) {
			return inputerror.Invalid.New("base_url: must be a public https URL, unless Latchkey is started with --allow-private-webhooks")
		}
		plain, err := json.Marshal(given)
		if err != nil {
			return err
		}
		return r.connections.Put(ctx, account, source.Name, storedConnection{source.Name, vendor, r.opts.Key.Seal(string(plain))})
	})
	return madeSecret, err
}

// Disconnect forgets a source's credentials, and the fetches that wait for it.
func (r *Receiver) Disconnect(ctx context.Context, account, name string) (s Status, err error) {
	err = r.store.Change(ctx, account, func(ctx context.Context) error {
		if s, err = r.Status(account, name); err != nil {
			return err
		} else if err := r.forget(ctx, account, r.pendingOf(account, s.Name)); err != nil {
			return err
		} else if err := r.tokens.Delete(ctx, account, s.Name); err != nil {
			return err
		}
		return r.connections.Delete(ctx, account, s.Name)
	})
	if err == nil && s.Pending > 0 {
		r.opts.Logger.Warn("a source is disconnected before its reservations were fetched", "account", account, "source", s.Name, "reservations", s.Pending)
	}
	return Status{Name: s.Name, Vendor: s.Vendor}, err
}

// Authenticate returns the connection whose secret a webhook proves. An account
// or a source that does not exist gets the answer of one that is not connected.
func (r *Receiver) Authenticate(account, name string, req *http.Request, body []byte) (*Connection, error) {
	c := r.connection(account, name)
	if c == nil {
		return nil, inputerror.Unauthenticated.New("the webhook cannot be checked: this account has not connected such a source")
	}
	if err := c.vendor.Authenticate(req, body, c.credentials.Secret, r.opts.Now()); err != nil {
		// Hostaway never sends a webhook again after a 401, so a wrong secret must be noticed here.
		r.warnDaily(warning{account, c.source.Name, "a source's webhook failed authentication", err.Error()})
		return nil, inputerror.Unauthenticated.New("%v", err)
	}
	return c, nil
}
