package imports

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"latchkey/event"
	"latchkey/internal/format/codec"
	"latchkey/internal/infra/inputerror"
	"latchkey/internal/web/console/site"
	"latchkey/internal/web/upload"
)

type previewPage struct {
	shownUpload
	*upload.Preview
	// Typed is what the form holds: the preview's own settings, or what was posted and refused.
	Typed   upload.Correction
	Problem string
	// Fault says why the file cannot be read, unless a question does.
	Fault           string
	Questions, Rest []control
	Notices         []string
	Samples         []sampleTable
	Main, More      []fieldRow
	// Lacking are the fields without which no row is read.
	Lacking  []fieldRow
	Operator bool
}

// Previewed is what the form carries back, so that only these settings are imported.
func (page previewPage) Previewed() string { return page.Settings.Digest() }

// renderPreview takes what was typed, if that is refused.
func renderPreview(r *site.Request, status int, u *upload.Upload, typed *upload.Correction, problem string) error {
	p, err := r.Uploads.Preview(r.Ctx, u)
	if _, ok := errors.AsType[*inputerror.Error](err); ok {
		return r.RedirectOnInputError(importPath, err)
	} else if err != nil {
		return err
	}
	page := previewPage{shownUpload: shownUpload{u}, Preview: p, Problem: problem, Samples: samplesOf(p.Sample), Operator: r.Operator}
	page.Typed = upload.Correction{Settings: p.Settings, ShownSource: p.Settings.Source, ShownEntry: p.Entry}
	if page.Typed.Entry = p.Entry; typed != nil {
		page.Typed = *typed
	}
	page.addControls()
	page.addFields()
	return r.ShowWithStatus(status, "import-preview", page)
}

// option is one of a select's.
type option struct {
	Value, Text string
	Chosen      bool
}

func choose(options []option, value string) {
	for i := range options {
		options[i].Chosen = options[i].Value == value
	}
}

type fieldRow struct {
	upload.Field
	Label    string
	Options  []option
	WordRows []wordRow
	// Unknown is how many of the words have no meaning yet.
	Unknown int
	// Events is how many the file gives.
	Events int
}

type wordRow struct {
	upload.Word
	Options []option
}

// usualFields are shown even when no column gives them.
var usualFields = [...][]string{
	codec.Reservation: {
		"confirmation_code", "status", "check_in_date", "check_out_date", "guest.full_name", "guest.email", "total_price",
		"created_at", "listing_id", "number_of_guests", "guest.phone",
	},
	codec.Payment: {"event_id", "reservation_id", "event_type", "event_status", "timestamp", "amount", "card_fingerprint"},
}

// byWeight puts the usual fields first, in their order.
func byWeight(kind codec.Kind, a, b string) int {
	return cmp.Compare(uint(slices.Index(usualFields[kind], a)), uint(slices.Index(usualFields[kind], b)))
}

func (page *previewPage) addFields() {
	slices.SortStableFunc(page.Fields, func(a, b upload.Field) int { return byWeight(page.Kind, a.Name, b.Name) })
	for _, f := range page.Fields {
		row := fieldRow{Field: f, Label: fieldLabel(f.Name), Options: page.columnOptions(f), Events: page.Events}
		for _, w := range f.Words {
			options := []option{{Text: cmp.Or(w.Meaning, "Choose…")}}
			for _, meaning := range f.Meanings {
				if meaning != w.Meaning {
					options = append(options, option{Value: meaning, Text: meaning})
				}
			}
			for _, typed := range page.Typed.Words[f.Name] {
				if typed.Text == w.Text {
					choose(options, typed.Meaning)
				}
			}
			if row.WordRows = append(row.WordRows, wordRow{w, options}); w.Meaning == "" {
				row.Unknown++
			}
		}
		if f.Needed {
			page.Lacking = append(page.Lacking, row)
		}
		_, isTyped := page.Typed.Columns[f.Name]
		if f.From != "" || isTyped || slices.Contains(usualFields[page.Kind], f.Name) {
			page.Main = append(page.Main, row)
		} else {
			page.More = append(page.More, row)
		}
	}
}

// columnOptions starts with the one that leaves the field as it is.
func (page *previewPage) columnOptions(f upload.Field) []option {
	options := []option{{Text: site.Clip(70, cmp.Or(f.From, "—"))}}
	for _, c := range page.Columns {
		text := site.Clip(40, c.Name)
		if len(c.Values) > 0 {
			text += "  (" + site.Clip(28, c.Values[0]) + ")"
		}
		if f.Column != nil && f.Column.Name == c.Name {
			options[0].Text = text
		} else {
			options = append(options, option{Value: columnPrefix + c.Name, Text: text})
		}
	}
	if f.From != "" {
		options = append(options, option{Value: noColumn, Text: "— No column"})
	}
	if column, isTyped := page.Typed.Columns[f.Name]; isTyped && column == "" {
		choose(options, noColumn)
	} else if isTyped {
		choose(options, columnPrefix+column)
	}
	return options
}

var (
	fieldLabels = map[string]string{
		"id": "Reservation id", "source": "Channel", "created_at": "Booked at", "updated_at": "Changed at", "timestamp": "Time",
		"check_in_date": "Check-in", "check_out_date": "Check-out", "number_of_guests": "Guests", "listing_id": "Listing",
		"listing_timezone_name": "Listing's time zone", "guest.full_name": "Guest's name", "event_source": "Processor",
		"three_d_secure": "3-D Secure", "ip_address": "IP address",
	}
	fieldWords = strings.NewReplacer(
		"guest.", "guest's ", "identification.", "document's ", "id_checks.", "ID checks ", "device.", "device's ",
		"email", "e-mail", "ip_address", "IP address", "_iin", " IIN", "_cvc", " CVC", "last4", "last four", "_", " ",
	)
)

func fieldLabel(name string) string {
	return cmp.Or(fieldLabels[name], strings.TrimSuffix(site.Sentence(fieldWords.Replace(name)), "."))
}

// sampleTable is the first events of one kind, in the fields that any of them has.
type sampleTable struct {
	Kind   string
	Labels []string
	Rows   [][]string
}

func samplesOf(events []event.Event) (tables []sampleTable) {
	for _, kind := range []codec.Kind{codec.Reservation, codec.Payment} {
		ofKind := slices.DeleteFunc(slices.Clone(events), func(e event.Event) bool { return codec.KindOf(e) != kind })
		table := sampleTable{Kind: kind.String(), Rows: make([][]string, len(ofKind))}
		fields := slices.Clone(codec.Fields(kind))
		slices.SortStableFunc(fields, func(a, b codec.Field) int { return byWeight(kind, a.Name, b.Name) })
		for _, f := range fields {
			if slices.ContainsFunc(ofKind, func(e event.Event) bool { return sampleValue(&f, e) != "" }) {
				table.Labels = append(table.Labels, fieldLabel(f.Name))
				for i, e := range ofKind {
					table.Rows[i] = append(table.Rows[i], sampleValue(&f, e))
				}
			}
		}
		if len(ofKind) > 0 {
			tables = append(tables, table)
		}
	}
	return tables
}

// sampleValue spells a date with its month's name, so that a wrong order shows.
func sampleValue(f *codec.Field, e event.Event) string {
	r, isBooking := e.(*event.Reservation)
	switch {
	case f.IsMissing(e), f.IsZero(e) && !f.Required, f.Name == "account_id", f.Name == "id" && r.ID == r.ConfirmationCode:
		return ""
	case f.Name == "total_price" && isBooking:
		return site.Money(r.TotalPrice, r.Currency)
	case f.Name == "amount":
		return site.Money(f.Number(e), e.(*event.Payment).Currency)
	case f.Name == "currency":
		return ""
	case f.Type == codec.TimeField:
		return f.Time(e).UTC().Format(site.MomentLayout)
	case f.Type == codec.IntegerField, f.Type == codec.NumberField:
		return strconv.FormatFloat(f.Number(e), 'f', -1, 64)
	}
	if date, err := time.Parse(time.DateOnly, fmt.Sprintf("%.10s", f.Text(e))); err == nil && f.Type == codec.DateField {
		return site.Day(date)
	}
	return site.Clip(40, f.Text(e))
}
