package report

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"strconv"
	"time"

	"latchkey/event"
	"latchkey/internal/format/codec"
)

// appendJSON gives the bytes that [codec.JSON] does, without reflection.
// A test fills every field of a decision and compares the two.
func appendJSON(buf []byte, d *event.Decision) ([]byte, error) {
	w := &jsonWriter{buf: buf}
	w.text(`{"decision_id":`, d.DecisionID)
	w.text(`,"account_id":`, d.AccountID)
	w.text(`,"reservation_id":`, d.ReservationID)
	w.buf = strconv.AppendInt(append(w.buf, `,"revision":`...), d.Revision, 10)
	w.text(`,"cause":`, string(d.Cause))
	w.text(`,"event_id":`, d.EventID)
	w.time(`,"event_time":`, d.EventTime)
	w.optional(`,"triggered_by":`, d.TriggeredBy)
	w.time(`,"decided_at":`, d.DecidedAt)
	w.text(`,"outcome":`, string(d.Outcome))
	w.number(`,"fraud_probability":`, d.FraudProbability)
	w.text(`,"risk_tier":`, string(d.RiskTier))
	array(w, `,"reasons":`, d.Reasons, func(r event.Reason) {
		w.text(`{"source":`, r.Source)
		w.text(`,"code":`, r.Code)
		w.text(`,"text":`, r.Text)
		w.number(`,"weight":`, r.Weight)
		w.raw("}")
	})
	object(w, `,"features":`, d.Features, func(x float64) { w.number("", x) })
	array(w, `,"capped":`, d.Capped, func(name string) { w.text("", name) })
	object(w, `,"models":`, d.Models, func(v event.ModelScore) {
		w.text(`{"version":`, v.Version)
		w.number(`,"score":`, v.Score)
		w.text(`,"outcome":`, string(v.Outcome))
		w.optional(`,"label":`, v.Label)
		w.optionalList(`,"flags":`, v.Flags)
		w.raw("}")
	})
	w.text(`,"config_version":`, d.ConfigVersion)
	w.optional(`,"supervised":`, string(d.Supervised))
	if d.Reopened {
		w.raw(`,"reopened":true`)
	}
	w.optional(`,"unsupervised":`, string(d.Unsupervised))
	w.optionalList(`,"missing":`, d.Missing)
	w.optionalList(`,"business_rules":`, d.BusinessRules)
	w.optionalList(`,"shadow_rules":`, d.ShadowRules)
	w.optional(`,"shadow_outcome":`, string(d.ShadowOutcome))
	if d.Erased {
		w.raw(`,"erased":true`)
	}
	w.raw("}")
	return w.buf, w.err
}

// jsonWriter writes each value after the text that leads up to it. It writes
// the plain ones itself, and leaves the rest to the library.
type jsonWriter struct {
	buf []byte
	err error
}

func (w *jsonWriter) raw(text string) { w.buf = append(w.buf, text...) }

func (w *jsonWriter) other(value any) {
	text, err := codec.JSON(value)
	w.buf, w.err = append(w.buf, text...), cmp.Or(w.err, err)
}

func (w *jsonWriter) text(lead, s string) {
	w.raw(lead)
	for i := range len(s) {
		if c := s[i]; c < ' ' || c > '~' || c == '"' || c == '\\' {
			w.other(s)
			return
		}
	}
	w.buf = append(append(append(w.buf, '"'), s...), '"')
}

func (w *jsonWriter) optional(lead, s string) {
	if s != "" {
		w.text(lead, s)
	}
}

func (w *jsonWriter) optionalList(lead string, list []string) {
	if len(list) > 0 {
		array(w, lead, list, func(s string) { w.text("", s) })
	}
}

func (w *jsonWriter) number(lead string, x float64) {
	w.raw(lead)
	switch size := math.Abs(x); {
	case size >= 1 && size < 1e9 && x == math.Trunc(x):
		w.buf = strconv.AppendInt(w.buf, int64(x), 10)
	case size == 0 || size >= 1e-6 && size < 1e21:
		w.buf = strconv.AppendFloat(w.buf, x, 'f', -1, 64)
	default:
		w.other(x)
	}
}

func (w *jsonWriter) time(lead string, t time.Time) {
	w.raw(lead)
	w.buf = append(t.AppendFormat(append(w.buf, '"'), time.RFC3339Nano), '"')
}

func array[T any](w *jsonWriter, lead string, items []T, write func(T)) {
	if w.raw(lead); items == nil {
		w.raw("null")
		return
	}
	w.raw("[")
	for i, item := range items {
		if i > 0 {
			w.raw(",")
		}
		write(item)
	}
	w.raw("]")
}

func object[T any](w *jsonWriter, lead string, values map[string]T, write func(T)) {
	if w.raw(lead); values == nil {
		w.raw("null")
		return
	}
	names := slices.AppendSeq(make([]string, 0, 64), maps.Keys(values))
	slices.Sort(names)
	w.raw("{")
	for i, name := range names {
		if i > 0 {
			w.raw(",")
		}
		w.text("", name)
		w.raw(":")
		write(values[name])
	}
	w.raw("}")
}
