package mapping

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"latchkey/event"
	"latchkey/internal/format/cell"
	"latchkey/internal/format/codec"
	"latchkey/internal/format/envelope"
)

// row is one row on its way to its events.
type row struct {
	cells  []cell.Cell
	number int // in its file, or 0
	change envelope.Change
	reader *cell.Reader

	// stated is the currency that the row's own column gives. written is one that
	// stood with an amount that an expression has read, and differs.
	stated, written string
	// updatedOnDay says that updated_at has no time of day.
	updatedOnDay bool
	// fault is the gravest error so far. Reading goes on after one, for what the other cells settle.
	fault error
}

// place is the row's number for a message. A record is read by itself, and needs none.
func (r *row) place() int {
	if r.reader.Records {
		return 0
	}
	return r.number
}

// fail keeps a contradiction before a doubt, and a doubt before a refusal.
func (r *row) fail(field string, err error) {
	gravity := func(err error) int {
		if _, isDoubt := errors.AsType[*cell.Doubt](err); isDoubt {
			return 1
		} else if errors.Is(err, cell.ErrContradiction) {
			return 2
		}
		return 0
	}
	switch {
	case r.fault != nil && gravity(err) <= gravity(r.fault):
	case gravity(err) > 0:
		r.fault = err // It names its cell.
	default:
		r.fault = fmt.Errorf("%.80s: %w", field, err)
	}
}

// holds evaluates a when or a fraud.
func (r *row) holds(key string, get getter) bool {
	c, err := get(r)
	var yes bool
	if err == nil && !r.reader.IsNull(c, codec.NumberField) {
		yes, err = flagOf(c)
	}
	if err != nil {
		r.fail(key, err)
	}
	return yes
}

func (b *binding) events(r *row) (events []event.Event, err error) {
	for i := range b.outputs {
		o := &b.outputs[i]
		if o.when != nil && (i > 0 && !o.applies || !r.holds("when", o.when)) {
			if i == 0 {
				break
			}
			continue
		}
		if e := b.event(r, o); e != nil {
			events = append(events, e)
		} else if _, isDoubt := errors.AsType[*cell.Doubt](r.fault); i == 0 && !isDoubt {
			break // After a doubt, the cells of the row's other events may settle it.
		}
	}
	return events, r.fault
}

// omissible are the required fields that a source may not have.
var omissible = []string{"source", "listing_id", "number_of_guests", "total_price", "reservation_id"}

// beyondACancellation are the other required fields, which an event that only cancels need not have.
var beyondACancellation = []string{"confirmation_code", "check_in_date", "check_out_date"}

func isCanceled(status string) bool {
	return strings.EqualFold(status, event.StatusCanceled) || strings.EqualFold(status, "CANCELLED")
}

// event returns nil once the row has a fault.
func (b *binding) event(r *row, o *boundOutput) event.Event {
	draft := codec.NewDraft(b.source.Kind)
	r.updatedOnDay = false
	r.prepare(o)
	for i := range b.extras {
		b.set(r, draft, &b.extras[i])
	}
	for i := range o.fields {
		if f := &o.fields[i]; f != o.currency && (f.Name != "status" || r.change.Op != envelope.Deleted) {
			b.set(r, draft, f)
		}
	}
	draft.Set("currency", codec.Value{Text: r.stated})
	if b.fraud != nil && r.holds("fraud", b.fraud) {
		draft.Set(codec.FraudLabelName, codec.Value{Form: codec.Bool, Text: "true"})
	}
	if r.fault != nil {
		return nil
	}
	if !b.source.own {
		deriveCheckOut(draft, o)
		draft.Excuse(omissible...)
		if booking, ok := draft.Partial().(*event.Reservation); ok {
			b.completeBooking(r, draft, booking)
		}
	}
	return r.finish(draft)
}

// completeBooking allows for what exports write of a change, and of a cancellation above all.
func (b *binding) completeBooking(r *row, draft *codec.Draft, booking *event.Reservation) {
	canceled := isCanceled(booking.Status)
	if canceled && !draft.Has("check_in_date") {
		draft.Excuse(beyondACancellation...)
	}
	if canceled && booking.TotalPrice < 0 {
		b.warn("a cancellation's negative amount is a penalty or a refund, so its total_price is left missing")
		booking.TotalPrice, booking.Missing = 0, append(booking.Missing, "total_price")
	}
	if !r.updatedOnDay {
		return
	}
	// At midnight, a change would order before the versions of its own day, and be lost. A cancellation is
	// a day's last word. Another change is moved no further than it must be, to stay before the day's payments.
	if canceled {
		booking.UpdatedAt = booking.UpdatedAt.AddDate(0, 0, 1).Add(-time.Second)
	}
	if booking.UpdatedAt.Before(booking.CreatedAt) {
		booking.UpdatedAt = booking.CreatedAt
	}
}

// prepare reads what the other cells of the row depend on.
func (r *row) prepare(o *boundOutput) {
	if r.stated = ""; o.currency != nil {
		c, err := o.currency.get(r)
		if err == nil && !r.reader.IsNull(c, codec.TextField) {
			r.stated, err = r.reader.Currency(c.Text)
		}
		if err != nil {
			r.fail("currency", err)
		}
	}
	if o.nights != nil && o.checkIn != nil && o.checkOut != nil && !r.reader.KnowsOrder() {
		// An error here is met again when the field is set.
		checkIn, _ := o.checkIn.get(r)
		checkOut, _ := o.checkOut.get(r)
		nights, _ := o.nights.get(r)
		r.reader.SettleByNights(checkIn, checkOut, nights, r.place())
	}
}

func (b *binding) set(r *row, draft *codec.Draft, f *boundField) {
	r.written = ""
	c, err := f.get(r)
	var v codec.Value
	switch {
	case err != nil:
	case c.Blank():
		return
	case (!b.source.own || !f.Required && !f.isExtra) && r.reader.IsNull(c, f.Type):
		return // Taken as text, one NULL would link every guest who has no phone.
	case f.isExtra:
		v, err = r.reader.Attribute(f.Name, c, r.place())
	case f.Type == codec.TimeField && (!b.source.own || r.change.Op != envelope.Stated) && cell.IsZeroTime(c):
		return
	case r.change.Op != envelope.Stated && c.Form == codec.Number && cell.IsDocumentDate(f.Field):
		v, err = r.reader.Read(f.Field, cell.FromUnixDays(c), r.place())
	case f.Type == codec.NumberField:
		v, r.stated, err = r.reader.Amount(f.Field, c, cmp.Or(r.written, r.stated), r.place())
	default:
		v, err = r.reader.Read(f.Field, c, r.place())
		if f.Name == "updated_at" {
			r.updatedOnDay = err == nil && r.reader.IsDay(c, v.Time)
		}
	}
	if err != nil {
		r.fail(f.Name, err)
	} else {
		draft.Set(f.Name, v)
	}
}

// deriveCheckOut counts a stay's nights from its check-in, if the row has no check-out.
func deriveCheckOut(draft *codec.Draft, o *boundOutput) {
	if r, ok := draft.Partial().(*event.Reservation); ok && r.CheckOutDate == "" && o.nights != nil && draft.Has("nights") && !r.CheckInDate.Day().IsZero() {
		draft.Set("check_out_date", codec.Value{Text: r.CheckInDate.Day().AddDate(0, 0, r.Nights).Format(time.DateOnly)})
	}
}

// finish gives the event what its envelope says of it, and checks it.
func (r *row) finish(draft *codec.Draft) event.Event {
	change := r.change
	switch e := draft.Partial().(type) {
	case *event.Payment:
		e.Timestamp = cmp.Or(e.Timestamp, change.At)
		if e.EventID == "" {
			draft.Set("event_id", codec.Value{Text: change.ID})
		}
	case *event.Reservation:
		if change.Op == envelope.Deleted {
			e.EventID = "" // The row's own would make this a repeat.
			draft.Set("status", codec.Value{Text: event.StatusCanceled})
		}
		dateByChange(e, change)
	}
	e, err := draft.Event()
	if err != nil {
		r.fault = err
		return nil
	}
	// A row that changes and changes back has the same content twice. Its place in
	// the database's log tells that from a change that the connector sends again.
	if booking, ok := e.(*event.Reservation); ok && booking.EventID == "" && change.Op == envelope.Updated {
		booking.EventID = strings.TrimRight(fmt.Sprintf("%s@%d/%s", codec.ContentID(booking, time.Time{}), change.At.UnixMilli(), change.Position), "/")
	}
	return e
}

// dateByChange gives a reservation the time of its change, where the row itself does not say.
// A database may round that time down, so it is never put before the row's own times.
func dateByChange(e *event.Reservation, change envelope.Change) {
	switch {
	case change.At.IsZero():
	case change.Op == envelope.Inserted && e.UpdatedAt.IsZero():
		e.CreatedAt = cmp.Or(e.CreatedAt, change.At)
	case (change.Op == envelope.Deleted || e.UpdatedAt.IsZero()) && e.Time().After(change.At):
		e.UpdatedAt = e.Time()
	case change.Op == envelope.Deleted || e.UpdatedAt.IsZero():
		e.UpdatedAt = change.At
	}
}

// deletion cancels the reservation of a deleted row. Unless its table keeps whole
// before images, the row has only its key, and zeros in the other columns.
func (b *binding) deletion(r *row, warn func(string)) ([]event.Event, error) {
	if b.source.Kind == codec.Payment {
		warn("deleted payments are passed over: a payment that has been reported stands")
		return nil, nil
	}
	o := &b.outputs[0]
	if e, ok := b.event(r, o).(*event.Reservation); ok && e.CheckInDate.Day().Unix() != 0 {
		if o.when != nil && !r.holds("when", o.when) {
			return nil, r.fault
		}
		return []event.Event{e}, nil
	}
	r.fault = nil
	draft := codec.NewDraft(codec.Reservation)
	for _, name := range []string{"id", "account_id", "confirmation_code"} {
		if f := o.field(name); f != nil {
			b.set(r, draft, f)
		}
	}
	if r.fault == nil && !draft.Has("id") && !draft.Has("confirmation_code") {
		r.fault = errors.New("the deleted row does not say which reservation it was: " +
			"map id to its table's primary key, which payments must then name as their reservation_id, " +
			"or set the table's REPLICA IDENTITY to FULL")
	}
	if draft.Excuse(slices.Concat(omissible, beyondACancellation)...); r.fault != nil {
		return nil, r.fault
	} else if e := r.finish(draft); e != nil {
		return []event.Event{e}, nil
	}
	return nil, r.fault
}
