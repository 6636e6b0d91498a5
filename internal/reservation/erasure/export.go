package erasure

import (
	"context"
	"fmt"
	"io"
	"net/http"
	"time"

	"latchkey/event"
	"latchkey/internal/infra/inputerror"
	"latchkey/velocity"
)

// stall is how long a reader may take over one write. An export as a whole has no limit.
const stall = 30 * time.Second

// Format is how an export is written.
type Format string

// The formats. The zero value is JSON.
const (
	JSON Format = "json"
	CSV  Format = "csv"
)

// Export is all that an account holds on one person, found and yet to be read.
type Export struct {
	office *Office
	person *person
	format Format
}

// Export fails, if it can, before anything has been written.
func (o *Office) Export(ctx context.Context, account, email string, format Format) (*Export, error) {
	if format == "" {
		format = JSON
	} else if format != JSON && format != CSV {
		return nil, inputerror.Invalid.New("format: must be json or csv")
	}
	p, err := o.find(ctx, account, email)
	if err != nil {
		return nil, err
	}
	return &Export{o, p, format}, nil
}

// ServeHTTP streams the export as a download. If it cannot finish, it breaks
// the connection, so that no reader takes a part for the whole.
func (x *Export) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	now := x.office.opts.Reservations.Now()
	out, contentType := layout(&jsonLayout{}), "application/json"
	if x.format == CSV {
		out, contentType = &csvLayout{}, "text/csv; charset=utf-8"
	}
	w.Header().Set("Content-Type", contentType)
	w.Header().Set("Content-Disposition", fmt.Sprintf(`attachment; filename="latchkey-export-%s.%s"`, now.UTC().Format(time.DateOnly), x.format))
	w.Header().Set("X-Content-Type-Options", "nosniff")
	w.Header().Set("Cache-Control", "no-store")
	if err := x.write(r.Context(), patientWriter{w}, out, now); err != nil {
		if r.Context().Err() == nil {
			x.office.opts.Logger.Warn("an export was cut short", "account", x.person.account, "reason", err)
		}
		panic(http.ErrAbortHandler)
	}
}

type patientWriter struct{ http.ResponseWriter }

func (w patientWriter) Write(text []byte) (int, error) {
	_ = http.NewResponseController(w.ResponseWriter).SetWriteDeadline(time.Now().Add(stall)) // Not every writer has deadlines.
	return w.ResponseWriter.Write(text)
}

// exportVersion covers both layouts. Adding a field keeps it.
const exportVersion = 1

type heading struct {
	Version    int       `json:"version"`
	AccountID  string    `json:"account_id"`
	Email      string    `json:"email"`
	ExportedAt time.Time `json:"exported_at"`
}

// dossier is all that is held on one reservation. Each list is oldest first.
type dossier struct {
	ID       string    `json:"id"`
	BookedAt time.Time `json:"booked_at,omitzero"`
	// Events are its reservation events, of which the last describes it.
	Events   []*event.Reservation `json:"events"`
	Payments []*event.Payment     `json:"payments"`
	Reviews  []*event.ReviewEvent `json:"reviews"`
	// GuestSteps are what ID checks read and the guest answered. The images are not among them.
	GuestSteps []*event.GuestStep `json:"guest_steps"`
	Decisions  []*event.Decision  `json:"decisions"`
}

func dossierOf(record *velocity.Record, events []event.Event) *dossier {
	d := &dossier{
		ID: record.Ref.Reservation, Events: []*event.Reservation{},
		Payments: orEmpty(record.Payments), Reviews: orEmpty(record.Supervisions), GuestSteps: orEmpty(record.GuestSteps), Decisions: orEmpty(record.Decisions),
	}
	if record.Reservation != nil {
		d.BookedAt = record.Reservation.CreatedAt
	}
	for _, e := range events {
		if r, ok := e.(*event.Reservation); ok {
			d.Events = append(d.Events, r)
		}
	}
	return d
}

func orEmpty[T any](items []T) []T { return append([]T{}, items...) }

func (x *Export) write(ctx context.Context, w io.Writer, out layout, now time.Time) error {
	p := x.person
	if err := out.begin(w, heading{exportVersion, p.account, p.email, now.UTC().Truncate(time.Second)}); err != nil {
		return err
	}
	err := p.walk(ctx, func(record *velocity.Record, events []event.Event) error {
		return out.add(dossierOf(record, events))
	})
	if err != nil {
		return err
	}
	return out.end(ending{p.mentions.Entries(), orEmpty(p.held), x.office.opts.Reports.About(p.account, p.email)})
}
