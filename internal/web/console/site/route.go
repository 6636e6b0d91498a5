package site

// Section is the part of the navigation that a page belongs to.
type Section string

// The sections.
const (
	InQueue        Section = "Queue"
	InReservations Section = "Reservations"
	InOverview     Section = "Overview"
	InImport       Section = "Import"
	InSettings     Section = "Settings"
	InPrivacy      Section = "Privacy"
	InNone         Section = ""
	// SigningIn marks the routes of signing in, which alone need no session.
	SigningIn Section = "door"
)

// Route is a page or a form, by its path under [Root].
type Route struct {
	Method, Path string
	Section      Section
	Handle       func(*Request) error
	// HasFile marks a form that uploads a file. Its page has the same path.
	HasFile bool
}
