package upload

import (
	"archive/zip"
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"latchkey/event"
	"latchkey/internal/infra/inputerror"
	"latchkey/internal/infra/memstore"
	"latchkey/internal/infra/redisconn"
	"latchkey/internal/infra/secret"
	"latchkey/internal/screening/config"
)

const stays = "Booking ref,Arrival,Departure,Status,Wer\nB-1,2031-03-04,2031-03-06,ok,Zora Quill\nB-2,2031-03-04,2031-03-07,weg,Bo Lind\n"

type fixture struct {
	*Service
	t   *testing.T
	now time.Time
	cfg *config.Config
}

func newFixture(t *testing.T) *fixture {
	f := &fixture{t: t, now: time.Date(2026, 3, 1, 0, 0, 0, 0, time.UTC), cfg: config.Default()}
	now := func() time.Time { return f.now }
	f.Service = New(Options{
		Redis: memstore.NewLasting(now).Client, Prefix: "lk", Key: secret.Key("key").For("uploads"), Config: func() *config.Config { return f.cfg }, Now: now,
	})
	f.end() // An import that is started then does nothing, as on an instance that has died.
	return f
}

func (f *fixture) must(err error) {
	f.t.Helper()
	if err != nil {
		f.t.Fatal(err)
	}
}

func (f *fixture) add(account, name, content string) *Upload {
	f.t.Helper()
	u, err := f.Add(f.t.Context(), account, name, []byte(content))
	f.must(err)
	return u
}

func (f *fixture) preview(u *Upload) *Preview {
	f.t.Helper()
	u, err := f.Get(f.t.Context(), u.Account, u.ID)
	f.must(err)
	p, err := f.Preview(f.t.Context(), u)
	f.must(err)
	return p
}

// correct posts the form of an upload's preview, with an edit.
func (f *fixture) correct(u *Upload, edit func(*Correction)) error {
	p := f.preview(u)
	c := Correction{Settings: p.Settings, ShownSource: p.Settings.Source, ShownEntry: p.Entry}
	c.Entry = p.Entry
	edit(&c)
	_, err := f.Correct(f.t.Context(), u.Account, u.ID, c)
	return err
}

func (f *fixture) keys() []string {
	return redisconn.Commands(f.opts.Redis).Keys(f.t.Context(), "*").Val()
}

func isRefusal(err error, kind inputerror.Kind) bool {
	r, ok := errors.AsType[*inputerror.Error](err)
	return ok && r.Kind == kind
}

func TestAnUploadIsSealedForOneAccountAndExpires(t *testing.T) {
	f := newFixture(t)
	u := f.add("acme", "Zora.csv", stays)
	for _, key := range f.keys() {
		value := redisconn.Commands(f.opts.Redis).Get(t.Context(), key).Val()
		if _, err := gunzip([]byte(value)); err == nil || strings.Contains(key+value, "Zora") {
			t.Errorf("%s can be read", key)
		}
	}
	if _, err := f.Get(t.Context(), "other", u.ID); !errors.Is(err, ErrUnknown) {
		t.Errorf("another account gets %v", err)
	}
	if got, err := New(f.opts).Get(t.Context(), "acme", u.ID); err != nil || got.Name != "Zora.csv" {
		t.Errorf("another instance gets %v, %v", got, err)
	}
	f.now = f.now.Add(Lifetime + time.Second)
	if left := f.keys(); len(left) > 0 {
		t.Errorf("an hour later there is still %v", left)
	}
}

func TestAnAccountHoldsOnlySoManyFiles(t *testing.T) {
	f := newFixture(t)
	var last *Upload
	for i := range MaxHeld {
		f.add("acme", fmt.Sprint(i), stays)
		last = f.add("acme", fmt.Sprint(i), stays) // A second click takes no room.
	}
	if _, err := f.Add(t.Context(), "acme", "one more", []byte(stays)); !isRefusal(err, inputerror.TooMany) {
		t.Errorf("one more gets %v", err)
	}
	f.add("other", "one more", stays)
	f.must(f.Discard(t.Context(), "acme", last.ID))
	f.add("acme", "one more", stays)
}

func TestWhatUnpacksTooFarIsRefused(t *testing.T) {
	gzipped := func(content []byte) []byte {
		var b bytes.Buffer
		w := gzip.NewWriter(&b)
		_, _ = w.Write(content)
		_ = w.Close()
		return b.Bytes()
	}
	var book bytes.Buffer
	archive := zip.NewWriter(&book)
	_, _ = archive.CreateRaw(&zip.FileHeader{Name: "xl/workbook.xml", UncompressedSize64: MaxUnpacked + 1})
	_ = archive.Close()
	f := newFixture(t)
	for want, content := range map[string][]byte{
		"at most 32 MiB":  make([]byte, MaxSize+1),
		"unpacks to over": bytes.Repeat(gzipped(make([]byte, 1<<20)), MaxUnpacked>>20+1),
		"over 128 MiB":    gzipped(book.Bytes()),
		"gzipped twice":   gzipped(gzipped([]byte(stays))),
		"truncated":       gzipped([]byte(stays))[:40],
		"empty":           nil,
	} {
		if _, err := f.Add(t.Context(), "acme", "file", content); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	if left := f.keys(); len(left) > 0 {
		t.Errorf("refused files left %v", left)
	}
}

func TestCorrectionsChangeHowTheFileIsRead(t *testing.T) {
	f := newFixture(t)
	u := f.add("acme", "stays.csv", stays)
	p := f.preview(u)
	status := p.Fields[slices.IndexFunc(p.Fields, func(f Field) bool { return f.Name == "status" })]
	if want := []Word{{"ok", "CONFIRMED"}, {"weg", ""}}; !p.Guessed || p.Events != 1 || !slices.Equal(status.Words, want) {
		t.Fatalf("at first: %d events, and the words %v", p.Events, status.Words)
	}
	f.must(f.correct(u, func(*Correction) {}))
	if p = f.preview(u); p.Settings != (Settings{}) {
		t.Errorf("a form that was left alone gave %+v", p.Settings)
	}

	f.must(f.correct(u, func(c *Correction) {
		c.Columns, c.Words = map[string]string{"guest.full_name": "Wer"}, map[string][]Word{"status": {{"weg", "CANCELED"}}}
		c.Entry += "\n      source: {value: phone}"
	}))
	if p = f.preview(u); p.Events != 2 {
		t.Fatalf("corrected, it gives %d events: %v\n%s", p.Events, p.Refusals, p.Entry)
	}
	if r := p.Sample[1].(*event.Reservation); r.Status != event.StatusCanceled || r.Guest.FullName != "Bo Lind" || r.Source != "phone" {
		t.Errorf("the second row is read as %+v", r)
	}

	err := f.correct(u, func(c *Correction) { c.Entry += "\n      colour: Wer" })
	if !isRefusal(err, inputerror.Invalid) || !strings.Contains(err.Error(), "line ") || f.preview(u).Entry != p.Entry {
		t.Errorf("an unknown field gets %v", err)
	}
	f.must(f.correct(u, func(c *Correction) { c.Source = GuessPayments }))
	if p = f.preview(u); !strings.Contains(p.Entry, "events: payment") {
		t.Errorf("read as payments, the entry is\n%s", p.Entry)
	}
}

func TestCorrectingAPresetKeepsTheRestOfIt(t *testing.T) {
	f := newFixture(t)
	u := f.add("acme", "reservations.csv", `Confirmation code,Status,Guest name,Contact,# of adults,# of children,# of infants,Start date,End date,# of nights,Booked,Listing,Earnings
HM1,Canceled by guest,Ada King,,2,1,0,3/21/2031,3/23/2031,2,2031-01-05,Loft,€90.00
HM2,Zzz,Bo Lind,,1,0,0,3/21/2031,3/23/2031,2,2031-01-05,Loft,€90.00
`)
	f.must(f.correct(u, func(c *Correction) {
		c.Columns, c.Words = map[string]string{"total_price": ""}, map[string][]Word{"status": {{"Zzz", "INQUIRY"}}}
	}))
	p := f.preview(u)
	var got []string
	for _, e := range p.Sample {
		r := e.(*event.Reservation)
		got = append(got, fmt.Sprint(r.Status, " ", r.Source, " ", r.NumberOfGuests, " ", r.Missing))
	}
	if want := []string{"CANCELED airbnb 3 [total_price]", "INQUIRY airbnb 1 [total_price]"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q, with\n%s\n%s", got, want, p.Entry, p.Broken)
	}
	f.must(f.correct(u, func(c *Correction) { c.Source = "" }))
	if p = f.preview(u); p.Settings != (Settings{}) {
		t.Errorf("left to be recognised again, it has %+v", p.Settings)
	}
}

func TestAFileOfTooManyRowsIsRefused(t *testing.T) {
	f := newFixture(t)
	u := f.add("acme", "many.jsonl", strings.Repeat("{}\n", MaxEvents+1))
	if _, err := f.Preview(t.Context(), u); !errors.Is(err, errTooLong) {
		t.Errorf("got %v", err)
	}
}

func TestAnotherAccountSeesOnlyTheSourcesWrittenForIt(t *testing.T) {
	f, path := newFixture(t), filepath.Join(t.TempDir(), "config.yaml")
	f.must(os.WriteFile(path, []byte(`sources:
  - {name: ours, events: payment, fields: {event_id: a}}
  - {name: theirs, events: payment, fields: {event_id: b, account_id: {value: acme}}}`), 0o600))
	var err error
	f.cfg, err = config.Load(path)
	f.must(err)
	for account, want := range map[string][]string{"default": {"ours", "theirs"}, "acme": {"theirs"}, "other": nil} {
		u := f.add(account, "stays.csv", stays)
		for _, name := range []string{"ours", "theirs"} {
			if err := f.correct(u, func(c *Correction) { c.Source = name }); (err == nil) != slices.Contains(want, name) {
				t.Errorf("%s naming %s gets %v", account, name, err)
			}
		}
	}
}

func TestAnImportWhoseInstanceDiedCanBeStartedAgain(t *testing.T) {
	f, ctx := newFixture(t), t.Context()
	u := f.add("acme", "stays.csv", stays)
	progress := func() Progress {
		got, err := f.Get(ctx, "acme", u.ID)
		f.must(err)
		return got.Progress
	}
	if err := f.Start(ctx, "acme", u.ID, Settings{Decimal: "comma"}.Digest()); !errors.Is(err, ErrChanged) {
		t.Errorf("settings that were not previewed get %v", err)
	}
	f.must(f.Start(ctx, "acme", u.ID, u.Settings.Digest()))
	first := progress()
	f.must(f.Start(ctx, "acme", u.ID, u.Settings.Digest()))
	if second := progress(); first.Stage != Reading || second.Run != first.Run {
		t.Errorf("a second click took %+v to %+v", first, second)
	}
	if f.now = f.now.Add(leaseTime + time.Second); progress().Stage != Stopped {
		t.Errorf("without its lease, the import is %+v", progress())
	}

	f.must(f.Start(ctx, "acme", u.ID, u.Settings.Digest()))
	runOf := func(p Progress) *run {
		return &run{Service: f.Service, upload: &Upload{Account: "acme", ID: u.ID, Progress: p}, progress: p}
	}
	if err := runOf(first).report(ctx); !errors.Is(err, errSuperseded) {
		t.Errorf("the first run, woken up, gets %v", err)
	}
	runOf(progress()).finish(nil)
	if _, err := f.content(ctx, u); !errors.Is(err, ErrUnknown) || progress().Stage != Done {
		t.Errorf("at the stage %q, reading the file gets %v", progress().Stage, err)
	}
}
