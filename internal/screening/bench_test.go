package screening_test

import (
	"slices"
	"testing"

	"latchkey/internal/offline/simulate"
)

// BenchmarkScreen is the screening path alone, on a real Redis and without Kafka.
func BenchmarkScreen(b *testing.B) {
	client := realRedis(b)
	events := simulate.Generate(simulate.Options{Seed: 1, Reservations: 20_000}).Events
	for b.Loop() {
		h := newHarness(b, client, "")
		for batch := range slices.Chunk(events, 2000) {
			h.screen(h.arrive(batch...))
		}
	}
	b.ReportMetric(float64(b.N*len(events))/b.Elapsed().Seconds(), "events/s")
}
