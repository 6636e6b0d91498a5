package server

import (
	"net"
	"net/http"
	"strconv"

	"latchkey/internal/infra/secret"
	"latchkey/internal/reservation/portal"
	"latchkey/internal/web/pages"
)

// openPortal needs the pipeline's reservation service, presenter and ID checks.
func (s *Server) openPortal(p *pipeline, screens *portal.Settings, key secret.Key) {
	p.Portal = portal.New(portal.Options{
		Settings: screens, Reservations: p.Desk, Accounts: p.Accounts, Listings: p.Listings, Deliveries: p.Deliveries, IDChecks: p.IDChecks,
		Mailer: s.opts.Mailer, HasMessageHook: p.Hooks.HasMessageHook, Links: key.For("portal links"),
		PublicURL: s.opts.PublicURL, ListenURL: s.listenURL(), Now: s.opts.Now, Logger: s.opts.Logger,
	})
	p.Presenter.Portal, p.Presenter.Origin = p.Portal.View, p.Portal.Origin()
}

// listenURL is one that a browser can open, which that of all interfaces is not.
func (s *Server) listenURL() string {
	if addr, ok := s.listener.Addr().(*net.TCPAddr); ok && addr.IP.IsUnspecified() {
		return "http://localhost:" + strconv.Itoa(addr.Port)
	}
	return s.URL()
}

func (s *Server) portalPages() http.Handler {
	return pages.New(func() *portal.Portal {
		if p := s.pipeline.Load(); p != nil {
			return p.Portal
		}
		return nil
	}, s.opts.Logger)
}
