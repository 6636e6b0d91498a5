// Package inbound takes in the webhooks of property-management systems, and of
// any other system that has a source in the config. It keeps each account's
// credentials, maps what arrives, and puts the events on the input topics.
package inbound

import (
	"log/slog"
	"net/http"
	"net/netip"
	"sync"
	"time"

	"latchkey/internal/format/mapping"
	"latchkey/internal/infra/outbound"
	"latchkey/internal/infra/secret"
	"latchkey/internal/infra/settings"
	"latchkey/internal/reservation"
)

// Options configure a [Receiver].
type Options struct {
	Reservations *reservation.Service
	// Sources returns those of the config in use.
	Sources func() mapping.Catalog
	// Key seals the credentials.
	Key secret.Key
	// AllowPrivate lets fetches go to addresses that are not public, and without TLS.
	AllowPrivate bool
	Now          func() time.Time
	Logger       *slog.Logger
}

// Receiver is safe for concurrent use.
type Receiver struct {
	opts        Options
	store       *settings.Store
	connections *settings.Table[storedConnection]
	tokens      *settings.Table[storedToken]
	pending     *settings.Table[pendingFetch]
	transport   http.RoundTripper

	mu     sync.Mutex
	warned map[warning]time.Time
}

// New adds its tables to a store.
func New(store *settings.Store, opts Options) *Receiver {
	permits := func(to netip.AddrPort) bool { return opts.AllowPrivate || outbound.Public(to.Addr()) }
	return &Receiver{
		opts: opts, store: store, warned: map[warning]time.Time{},
		connections: settings.NewTable[storedConnection](store, "source-connection", nil),
		tokens:      settings.NewTable[storedToken](store, "source-token", nil),
		pending:     settings.NewTable[pendingFetch](store, "source-fetch", nil),
		// No proxy is used, as it would connect where the guard cannot see.
		transport: &http.Transport{
			DialContext: outbound.Dial(permits, 10*time.Second), TLSHandshakeTimeout: 10 * time.Second,
			MaxResponseHeaderBytes: 32 << 10, MaxConnsPerHost: 16, MaxIdleConnsPerHost: 4, IdleConnTimeout: 90 * time.Second,
		},
	}
}

type warning struct{ account, source, message, reason string }

// warnDaily logs what every webhook of a source would otherwise log again.
func (r *Receiver) warnDaily(w warning) {
	const maxRemembered = 10_000
	r.mu.Lock()
	defer r.mu.Unlock()
	now := r.opts.Now()
	if last, ok := r.warned[w]; ok && now.Sub(last) < 24*time.Hour {
		return
	} else if len(r.warned) >= maxRemembered {
		clear(r.warned)
	}
	r.warned[w] = now
	r.opts.Logger.Warn(w.message, "account", w.account, "source", w.source, "reason", w.reason)
}
