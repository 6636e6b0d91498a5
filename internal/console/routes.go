package console

import "net/http"

// section is the part of the navigation that a page belongs to.
type section string

const (
	inQueue        section = "Queue"
	inReservations section = "Reservations"
	inOverview     section = "Overview"
	inSettings     section = "Settings"
	inPrivacy      section = "Privacy"
	inNone         section = ""
	// atDoor marks the only routes that need no session.
	atDoor section = "door"
)

type route struct {
	method, path string
	section      section
	handle       func(*request) error
}

// routes lists every route, by its path under [Root]. A post needs the session's CSRF token.
func routes() []route {
	const get, post = http.MethodGet, http.MethodPost
	return []route{
		{get, "/sign-in", atDoor, showSignIn},
		{post, "/sign-in", atDoor, signIn},
		{get, "/enter", atDoor, enter},
		{post, "/sign-out", inNone, signOut},

		{get, "", inQueue, showQueue},
	}
}
