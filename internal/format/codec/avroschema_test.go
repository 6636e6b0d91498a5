package codec

import (
	"testing"

	"latchkey/event"
)

// The fingerprints are fastavro's. A producer's single-object records carry
// them, so when a schema changes, its last text must stay known to the Decoder.
func TestFingerprintsFollowTheSpecification(t *testing.T) {
	earlier := func(name string) string {
		text, _ := earlierSchemas.ReadFile("earlier/" + name + ".avsc")
		return string(text)
	}
	for schema, want := range map[string]uint64{
		event.ReservationSchema(): 0xe9e6f0d0b209608a,
		event.PaymentSchema():     0x059ce29b5130423f,
		event.DecisionSchema():    0xee9f430ae6971ff2,
		earlier("reservation-1"):  0xc6f43e5297f45b0d,
		earlier("payment-1"):      0x64634b8b06aca15d,
		earlier("decision-1"):     0xcc12c0f3414e6363,
	} {
		if got := mustParseSchema(schema).codec.Rabin; got != want {
			t.Errorf("%.50s has the fingerprint %#x, want %#x", schema, got, want)
		} else if NewDecoder(nil).known[want] == nil {
			t.Errorf("%.50s is not known to the decoder", schema)
		}
	}
}

func FuzzSchema(f *testing.F) {
	f.Add(event.DecisionSchema(), []byte("\x02a"))
	f.Add(`{"type":"record","name":"a.R","fields":[{"name":"n","type":["null","R",{"type":"fixed","name":"F","size":1}]}]}`, []byte{2, 4, 1})
	f.Add(`{"type":"record","name":"R","fields":[{"name":"e","type":{"type":"enum","name":"E","symbols":["A"]}}]}`, []byte{0})
	f.Fuzz(func(t *testing.T, text string, data []byte) {
		s, err := parseSchema(text)
		if err != nil {
			return
		}
		canonical := string(s.root.canonical(nil, map[*node]bool{}))
		if again, err := parseSchema(canonical); err == nil && again.codec.Rabin != s.codec.Rabin {
			t.Errorf("the canonical form %s is not its own", canonical)
		}
		_ = s.scan(data, true, NewDraft(Reservation).Set) // It must not panic.
	})
}
