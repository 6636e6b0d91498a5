package codec

import (
	"encoding/binary"
	"math"

	"latchkey/event"
)

// appendDecision writes the fields in the order of [event.DecisionSchema]. The
// maps that goavro needs make it five times as slow, which is a tenth of all the
// consumer's time. A test has goavro read back every field.
func appendDecision(buf []byte, d *event.Decision) []byte {
	w := avroWriter(buf)
	w.text(d.DecisionID, d.AccountID, d.ReservationID)
	w.long(d.Revision)
	w.text(string(d.Cause), d.EventID)
	w.long(d.EventTime.UnixMicro())
	w.optional(d.TriggeredBy)
	w.long(d.DecidedAt.UnixMicro())
	w.text(string(d.Outcome))
	w.double(d.FraudProbability)
	w.text(string(d.RiskTier))
	w.block(len(d.Reasons), func() {
		for _, r := range d.Reasons {
			w.text(r.Source, r.Code, r.Text)
			w.double(r.Weight)
		}
	})
	w.block(len(d.Features), func() {
		for name, value := range d.Features {
			w.text(name)
			w.double(value)
		}
	})
	w.texts(d.Capped)
	w.block(len(d.Models), func() {
		for name, v := range d.Models {
			w.text(name, v.Version)
			w.double(v.Score)
			w.text(string(v.Outcome))
			w.optional(v.Label)
			w.texts(v.Flags)
		}
	})
	w.text(d.ConfigVersion)
	w.optional(string(d.Supervised))
	w.flag(d.Reopened)
	w.optional(string(d.Unsupervised))
	w.texts(d.Missing)
	w.texts(d.BusinessRules)
	w.texts(d.ShadowRules)
	w.optional(string(d.ShadowOutcome))
	w.flag(d.Erased)
	return w
}

type avroWriter []byte

// long relies on Go's varints being Avro's: zig-zag, seven bits at a time.
func (w *avroWriter) long(n int64) { *w = binary.AppendVarint(*w, n) }

func (w *avroWriter) flag(on bool) {
	if *w = append(*w, 0); on {
		(*w)[len(*w)-1] = 1
	}
}

func (w *avroWriter) double(x float64) {
	*w = binary.LittleEndian.AppendUint64(*w, math.Float64bits(x))
}

func (w *avroWriter) text(texts ...string) {
	for _, s := range texts {
		w.long(int64(len(s)))
		*w = append(*w, s...)
	}
}

// optional writes a union of null and string, in which "" is null.
func (w *avroWriter) optional(s string) {
	if s == "" {
		w.long(0)
		return
	}
	w.long(1)
	w.text(s)
}

// block writes an array or a map of n items.
func (w *avroWriter) block(n int, items func()) {
	if n > 0 {
		w.long(int64(n))
		items()
	}
	w.long(0)
}

func (w *avroWriter) texts(list []string) { w.block(len(list), func() { w.text(list...) }) }
