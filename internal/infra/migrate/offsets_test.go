package migrate

import (
	"testing"

	"pgregory.net/rapid"
)

func TestOffsetBecomesTheNumberOfRecordsBeforeIt(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		holdsRecord := append(rapid.SliceOf(rapid.Bool()).Draw(t, "log"), false, false)
		var o offsets
		for offset, holds := range holdsRecord {
			if holds {
				o.add(int64(offset))
			}
		}
		var before int64
		for offset, holds := range holdsRecord {
			if got := o.translate(int64(offset)); got != before {
				t.Fatalf("offset %d became %d, want %d", offset, got, before)
			}
			if holds {
				before++
			}
		}
	})
}
