package upload

import (
	"regexp"
	"slices"
	"time"

	"latchkey/event"
	"latchkey/internal/format/codec"
	"latchkey/velocity"
)

// sieve tells a file's new events from those that the account has, and gives
// the new ones ids that do not depend on the clock.
//
// A booking without an event_id is known by its content. That alone would miss
// a booking that changes and, in a later export, changes back. So its id also
// has the digest of the file that brought it. A file whose digest is in none of
// its reservations' ids is new, and only a new file can bring an old version back.
type sieve struct {
	digest    string
	isNewFile bool
	known     map[string]*known // by reservation
	// passed has the identities of the events that have their own ids and have been let through.
	passed map[velocity.Identity]bool
	// lastUndated is the timestamp of the last event that states no time.
	lastUndated time.Time
}

// known is what the account has of one reservation.
type known struct {
	// rows is how many of the file's booking rows for it are yet to come.
	rows   int
	erased bool
	// versions has the content of each reservation event that an import brought, and the likeness of any other.
	versions []string
	// current is the content of the last to arrive, if an import brought it, and currentAt its time.
	current   string
	currentAt time.Time
	// stamp is the timestamp of the last record that this import has sent for it.
	stamp time.Time
	// changed says that this import has sent a version.
	changed bool
}

// verdict is what becomes of an event.
type verdict uint8

const (
	isNew verdict = iota
	isRepeat
	isErased
)

// importedID matches the event_id that an import gives a booking: its content, and its file's digest.
var importedID = regexp.MustCompile(`^([0-9a-f]{24})-([0-9a-f]{12})(?:-back)?$`)

// likeness stands for a reservation event as the store keeps it, which is with one time and not two.
func likeness(r *event.Reservation, at time.Time) string {
	bare := *r
	bare.EventID, bare.CreatedAt, bare.UpdatedAt = "", time.Time{}, at
	return "like " + codec.ContentID(&bare, time.Time{})
}

// learn takes a reservation's stored events, and the event_id of the last reservation event to arrive.
func (s *sieve) learn(k *known, events []event.Event, lastID string) (hasThisFile bool) {
	for _, e := range events {
		s.passed[velocity.IdentityOf(e)] = true
		r, ok := e.(*event.Reservation)
		if !ok {
			continue
		}
		parts := importedID.FindStringSubmatch(r.EventID)
		if parts == nil {
			k.versions = append(k.versions, likeness(r, r.Time()), likeness(r, time.Time{}))
			continue
		}
		k.versions, hasThisFile = append(k.versions, parts[1]), hasThisFile || parts[2] == s.digest
		if r.EventID == lastID {
			k.current, k.currentAt = parts[1], r.Time()
		}
	}
	return hasThisFile
}

// judge takes the file's events in the order of their times, and fills in the event_id of a new one.
func (s *sieve) judge(e event.Event) verdict {
	k := s.known[e.Subject().Reservation]
	r, isBooking := e.(*event.Reservation)
	if isBooking {
		k.rows--
	}
	if k.erased {
		return isErased
	} else if isBooking && r.EventID == "" {
		return s.judgeVersion(k, r)
	}
	id := velocity.IdentityOf(e)
	if s.passed[id] {
		return isRepeat
	}
	s.passed[id] = true
	return isNew
}

func (s *sieve) judgeVersion(k *known, r *event.Reservation) verdict {
	content := codec.ContentID(r, time.Time{})
	// Of two versions with one time, the later record holds. A row that states no time has its record's.
	wouldHold := r.Time().IsZero() || r.Time().Equal(k.currentAt)
	switch {
	case !slices.Contains(k.versions, content) && (k.versions == nil || !slices.Contains(k.versions, likeness(r, r.Time()))):
		r.EventID, k.versions = content+"-"+s.digest, append(k.versions, content)
	case k.rows == 0 && k.current != "" && k.current != content && wouldHold && (s.isNewFile || k.changed):
		r.EventID = content + "-" + s.digest + "-back"
	default:
		return isRepeat
	}
	if k.current, k.changed = content, true; !r.Time().IsZero() {
		k.currentAt = r.Time()
	}
	return isNew
}

// stamp returns a new event's record timestamp. That is the present, since Kafka
// deletes by timestamp; but where it decides the order of two events, as among a
// booking's versions and among rows that state no time, the second gets a later one.
func (s *sieve) stamp(e event.Event, now time.Time) time.Time {
	at := now.Truncate(time.Millisecond)
	after := func(last time.Time) {
		if !at.After(last) {
			at = last.Add(time.Millisecond)
		}
	}
	k := s.known[e.Subject().Reservation]
	_, isBooking := e.(*event.Reservation)
	if isBooking {
		after(k.stamp)
	}
	if e.Time().IsZero() {
		// An earlier import's timestamps may still be ahead of the clock. Brokers refuse one that is far ahead.
		if k.currentAt.Before(now.Add(10 * time.Minute)) {
			after(k.currentAt)
		}
		after(s.lastUndated)
		s.lastUndated = at
	}
	if isBooking {
		k.stamp = at
	}
	return at
}
