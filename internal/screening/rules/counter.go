package rules

import (
	"cmp"
	"crypto/sha256"
	"encoding/base64"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"latchkey/event"
	"latchkey/internal/format/codec"
)

// CounterDefinition aggregates the events that share a field's value.
type CounterDefinition struct {
	Name      string `yaml:"name"`
	Events    string `yaml:"events"`
	Where     string `yaml:"where"`
	By        string `yaml:"by"`
	Aggregate string `yaml:"aggregate"`
	Of        string `yaml:"of"`
	Each      string `yaml:"each"`
	Window    string `yaml:"window"`
	Delay     string `yaml:"delay"`
}

// Counter is a compiled counter.
type Counter struct {
	Name string
	// Series is shared by the counters that differ only in the fields below.
	Series        *Series
	Aggregate     string
	Window, Delay time.Duration
}

// Series says what is stored of each event for a counter. It depends on that
// event alone, so it is the same in any order, and when filled from Kafka.
type Series struct {
	// ID changes with anything that changes what is stored.
	ID             string
	Payments       bool
	PerReservation bool
	// By and Of say what sort of identifier their fields are: email, phone, card,
	// device, ip, or empty for any other value.
	By, Of string

	where *expression
	by    input
	of    *input
}

// Sample is what an event adds to a series.
type Sample struct {
	Number float64
	Text   string // for a distinct count
}

// Key returns the value that an event is counted under, or "".
func (s *Series) Key(e event.Event) string { return s.by.text(factsOf(e)) }

// Sample returns false for an event that does not count.
func (s *Series) Sample(e event.Event) (sample Sample, counts bool) {
	switch f := factsOf(e); {
	case s.where != nil && !s.where.holds(f):
		return sample, false
	case s.of == nil:
		return sample, true
	case s.of.text != nil:
		sample.Text = s.of.text(f)
		return sample, sample.Text != ""
	default:
		sample.Number = s.of.number(f)
		return sample, !math.IsNaN(sample.Number)
	}
}

func factsOf(e event.Event) *Facts {
	f := new(Facts)
	if f.Payment, _ = e.(*event.Payment); f.Payment == nil {
		f.Reservation = e.(*event.Reservation)
		f.Zone = f.Reservation.ListingTimezoneName
	}
	return f
}

func (b *Book) addCounter(def CounterDefinition) *Fault {
	def.Events, def.Each = strings.ToLower(def.Events), cmp.Or(strings.ToLower(def.Each), "event")
	def.Aggregate = cmp.Or(strings.ToLower(def.Aggregate), "count")
	window, windowErr := parseSpan(def.Window)
	delay, delayErr := parseSpan(cmp.Or(def.Delay, "0d"))
	switch {
	case def.Events != "payment" && def.Events != "reservation":
		return faultf("events", "must be payment or reservation, got %.20q", def.Events)
	case def.Each != "event" && def.Each != "reservation":
		return faultf("each", "must be event or reservation, got %.20q", def.Each)
	case !slices.Contains([]string{"count", "sum", "mean", "max", "distinct"}, def.Aggregate):
		return faultf("aggregate", "must be count, sum, mean, max or distinct, got %.20q", def.Aggregate)
	case def.By == "":
		return faultf("by", "is required: the field whose value the counted events share")
	case def.Of == "" && def.Aggregate != "count":
		return faultf("of", "is required: the field to take the %s of", def.Aggregate)
	case windowErr != nil:
		return &Fault{"window", windowErr.Error()}
	case window == 0:
		return faultf("window", "must be longer than 0")
	case delayErr != nil:
		return &Fault{"delay", delayErr.Error()}
	}
	series, fault := b.compileSeries(def)
	if fault != nil {
		return fault
	}
	if i := slices.IndexFunc(b.Counters, func(c Counter) bool { return c.Series.ID == series.ID }); i >= 0 {
		series = b.Counters[i].Series
	}
	b.Counters = append(b.Counters, Counter{def.Name, series, def.Aggregate, window, delay})
	return b.claim(def.Name)
}

func (b *Book) compileSeries(def CounterDefinition) (*Series, *Fault) {
	s := &Series{Payments: def.Events == "payment", PerReservation: def.Each == "reservation"}
	fields := scope{locale: b.locale, kinds: []codec.Kind{codec.Reservation}}
	if s.Payments {
		fields.kinds[0] = codec.Payment
	}
	by, err := fields.find(def.By, textType)
	if err != nil {
		return nil, &Fault{"by", err.Error()}
	}
	s.by, s.By = by.asText(), by.identifier
	used := []input{by}

	if def.Of != "" {
		of, err := aggregated(fields, def)
		if err != nil {
			return nil, &Fault{"of", err.Error()}
		}
		s.of, s.Of, used = &of, of.identifier, append(used, of)
	}
	var where string
	if strings.TrimSpace(def.Where) != "" {
		if s.where, err = compile(def.Where, flagType, fields); err != nil {
			return nil, &Fault{"where", err.Error()}
		}
		where, used = s.where.canonical, append(used, s.where.inputs...)
	}

	// This names stored data: a change to it has every counter filled again.
	text := fmt.Appendf(nil, "%q", []string{def.Events, def.Each, where})
	for _, in := range used {
		text = fmt.Appendf(text, " %q", []string{in.name, in.holds.String(), in.setting})
	}
	sum := sha256.Sum256(text)
	s.ID = base64.RawURLEncoding.EncodeToString(sum[:6])
	return s, nil
}

// aggregated returns a counter's of: as text if its values are only told apart, and else as a number.
func aggregated(fields scope, def CounterDefinition) (input, error) {
	if def.Aggregate == "distinct" || def.Aggregate == "count" {
		of, err := fields.find(def.Of, textType)
		return of.asText(), err
	}
	of, err := fields.find(def.Of, numberType)
	if err == nil && of.holds != numberType {
		err = fmt.Errorf("%s holds %s, and a %s needs numbers", def.Of, of.holds, def.Aggregate)
	}
	return of, err
}

var spanPattern = regexp.MustCompile(`^(\d+(?:\.\d+)?) ?(w|d)$`)

// parseSpan reads days and weeks, beside what [time.ParseDuration] does.
func parseSpan(text string) (time.Duration, error) {
	const day, longest = 24 * time.Hour, 3660
	span, err := time.ParseDuration(text)
	if parts := spanPattern.FindStringSubmatch(text); parts != nil {
		days, _ := strconv.ParseFloat(parts[1], 64) // Too many digits give +Inf.
		if parts[2] == "w" {
			days *= 7
		}
		span, err = time.Duration(min(days, longest+1)*float64(day)), nil
	}
	switch {
	case text == "":
		return 0, errors.New("is required: a time such as 15m, 24h or 30d")
	case err != nil || span < 0:
		return 0, fmt.Errorf("must be a time such as 15m, 24h or 30d, got %.20q", text)
	case span > longest*day:
		return 0, fmt.Errorf("is over the limit of %d days", longest)
	}
	return span, nil
}
