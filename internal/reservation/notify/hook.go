// Package notify stores each account's webhook URLs, and turns decisions and
// changed settings into the messages for them. [webhook] delivers the messages.
package notify

import (
	"context"
	"crypto/rand"
	"crypto/sha256"
	"encoding/base64"
	"encoding/hex"
	"slices"
	"strings"
	"time"

	"github.com/twmb/franz-go/pkg/kgo"

	"latchkey/internal/infra/inputerror"
	"latchkey/internal/infra/kafka"
	"latchkey/internal/infra/secret"
	"latchkey/internal/infra/settings"
	"latchkey/internal/infra/webhook"
)

// The keys that something is sent to.
const (
	keyScreening   = "screening_webhook_url"
	keyReservation = "reservation_webhook_url"
	keyListing     = "listing_webhook_url"
	keyAccount     = "account_webhook_url"
	keyPortal      = "guest_portal_webhook_url"
	keyMessage     = "stargate_webhook_url"
	keyCallback    = "callback"
)

const maxHooks = 50

// Keys lists the values of webhook_key.
func Keys() []string {
	return []string{keyScreening, keyReservation, keyListing, keyAccount, keyPortal, keyMessage}
}

// Hook is a URL that an account has registered under a key.
type Hook struct {
	Key       string    `json:"webhook_key"`
	URL       string    `json:"webhook_url"`
	CreatedAt time.Time `json:"created_at"`
}

func hookID(key, url string) string {
	sum := sha256.Sum256([]byte(url))
	return key + "/" + hex.EncodeToString(sum[:12])
}

// Hooks holds every account's hooks and signing secret.
type Hooks struct {
	store *settings.Store
	hooks *settings.Table[Hook]
	// A secret is derived from a salt, which is empty until it is first rotated.
	salts              *settings.Table[string]
	secrets, callbacks secret.Key
	now                func() time.Time
}

// NewHooks adds their tables to a store.
func NewHooks(store *settings.Store, key secret.Key, now func() time.Time) *Hooks {
	return &Hooks{
		store: store, secrets: key.For("webhook secrets"), callbacks: key.For("callbacks"), now: now,
		hooks: settings.NewTable[Hook](store, "webhook", nil), salts: settings.NewTable[string](store, "webhook-salt", nil),
	}
}

// Of returns an account's hooks.
func (h *Hooks) Of(account string) []Hook { return h.hooks.Of(account) }

func checkKey(key string) error {
	if !slices.Contains(Keys(), key) {
		return inputerror.Invalid.New("webhook_key: must be one of %s, got %.40q", strings.Join(Keys(), ", "), key)
	}
	return nil
}

// Add registers a URL, once however often it is asked.
func (h *Hooks) Add(ctx context.Context, account, key, url string) error {
	if err := checkKey(key); err != nil {
		return err
	} else if err := webhook.CheckURL(url); err != nil {
		return inputerror.Invalid.New("webhook_url: %v", err)
	}
	return h.store.Change(ctx, account, func(ctx context.Context) error {
		if _, ok := h.hooks.Get(account, hookID(key, url)); ok {
			return nil
		} else if h.hooks.Count(account) >= maxHooks {
			return inputerror.Invalid.New("the account has reached the limit of %d webhooks", maxHooks)
		}
		return h.hooks.Put(ctx, account, hookID(key, url), Hook{key, url, h.now().UTC().Truncate(time.Microsecond)})
	})
}

// Remove ends a key's hook, or without a URL all of its hooks. It returns how many there were.
func (h *Hooks) Remove(ctx context.Context, account, key, url string) (removed int, err error) {
	if err := checkKey(key); err != nil {
		return 0, err
	}
	err = h.store.Change(ctx, account, func(ctx context.Context) error {
		for _, hook := range h.Of(account) {
			if hook.Key == key && (url == "" || hook.URL == url) {
				if err := h.hooks.Delete(ctx, account, hookID(key, hook.URL)); err != nil {
					return err
				}
				removed++
			}
		}
		return nil
	})
	return removed, err
}

// Wanted reports whether a message's hook is still registered.
func (h *Hooks) Wanted(m webhook.Message) bool {
	_, ok := h.hooks.Get(m.Account, hookID(m.Key, m.URL))
	return ok || m.Key == keyCallback || m.Key == webhook.KeyMail
}

// Secret returns what an account's webhooks and callbacks are signed with.
func (h *Hooks) Secret(account string) string {
	salt, _ := h.salts.Get(account, "")
	return "whsec_" + base64.StdEncoding.EncodeToString(h.secrets.For(salt+"/"+account))
}

// Rotate replaces an account's secret.
func (h *Hooks) Rotate(ctx context.Context, account string) error {
	return h.salts.Put(ctx, account, "", rand.Text())
}

// Callback returns the headers that have a record answered at a URL, which may
// be empty. The URL is sealed: others read the topics, and may write to some.
func (h *Hooks) Callback(account, url string) ([]kgo.RecordHeader, error) {
	if url == "" {
		return nil, nil
	} else if err := webhook.CheckURL(url); err != nil {
		return nil, inputerror.Invalid.New("callback: %v", err)
	}
	return []kgo.RecordHeader{{Key: kafka.CallbackHeader, Value: h.callbacks.For(account).Seal(url)}}, nil
}

// targets returns the hooks that an account had under a key at a time.
func (h *Hooks) targets(account, key string, at time.Time) []Hook {
	return slices.DeleteFunc(h.Of(account), func(hook Hook) bool { return hook.Key != key || hook.CreatedAt.After(at) })
}

// callback returns the one that a record asks for, if any.
func (h *Hooks) callback(account string, r *kgo.Record) []Hook {
	if sealed := kafka.Header(r, kafka.CallbackHeader); sealed != nil {
		if url := h.callbacks.For(account).Open(sealed); url != "" {
			return []Hook{{Key: keyCallback, URL: url}}
		}
	}
	return nil
}
