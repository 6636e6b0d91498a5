package boost

import (
	"slices"
	"testing"

	"pgregory.net/rapid"
)

func TestValuesAreSortedAsByComparison(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		values := rapid.SliceOf(rapid.Float64()).Draw(t, "values")
		want := slices.Sorted(slices.Values(values))
		if sortValues(values); !slices.Equal(values, want) {
			t.Fatalf("got %v, want %v", values, want)
		}
	})
}
