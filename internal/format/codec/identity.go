package codec

import (
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"maps"
	"reflect"
	"slices"
	"strconv"
	"time"

	"latchkey/event"
)

// Identify gives a normalized reservation event without an event_id the hash
// of its content, which is the same in every encoding.
//
// stamp is the Kafka record's timestamp, or the zero time for none. It joins
// the hash when the event has no updated_at, so that a reservation changed and
// then changed back is three events and not two.
func Identify(e event.Event, stamp time.Time) {
	if r, ok := e.(*event.Reservation); ok && r.EventID == "" {
		r.EventID = ContentID(r, stamp)
	}
}

// ContentID returns the id that [Identify] gives.
//
// Ids are stored, so the hash must never change. It covers only the fields
// that are set, by name, so that adding a field leaves it as it is.
func ContentID(r *event.Reservation, stamp time.Time) string {
	content := make([]byte, 0, 1024)
	add := func(name, value string) {
		for _, s := range [...]string{name, value} {
			content = append(append(strconv.AppendInt(content, int64(len(s)), 10), ':'), s...)
		}
	}
	fields := reflect.ValueOf(r).Elem()
	for _, f := range Fields(Reservation) {
		if v := fields.FieldByIndex(f.index); !v.IsZero() {
			add(f.Name, spell(f.Type, v))
		}
	}
	for _, name := range slices.Sorted(maps.Keys(r.Attributes)) {
		add(AttributePrefix+name, fmt.Sprint(r.Attributes[name].Value()))
	}
	if r.UpdatedAt.IsZero() && !stamp.IsZero() {
		add("record timestamp", strconv.FormatInt(stamp.UnixMilli(), 10))
	}
	sum := sha256.Sum256(content)
	return hex.EncodeToString(sum[:12])
}

func spell(t Type, v reflect.Value) string {
	switch t {
	case IntegerField:
		return strconv.FormatInt(v.Int(), 10)
	case NumberField:
		return strconv.FormatFloat(v.Float(), 'g', -1, 64)
	case TimeField:
		return strconv.FormatInt(v.Interface().(time.Time).UnixMicro(), 10)
	}
	return v.String()
}
