package boost

import (
	"math"
	"slices"
	"testing"
)

func TestEachValueHasItsOwnBinWhenThereAreEnough(t *testing.T) {
	got := cut([]float64{0, 0, 0, 0, 0, 0, 0, 0, 1, 2, math.Nextafter(2, 3)}, 4)
	if want := []float64{0.5, 1.5, 2, math.Inf(1)}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestCommonValueLeavesTheOtherBinsToTheRest(t *testing.T) {
	values := make([]float64, 9900)
	for i := range 100 {
		values = append(values, float64(i+1))
	}
	if got, want := cut(values, 5), []float64{0.5, 25.5, 50.5, 75.5, math.Inf(1)}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestSampleOfManyRowsIgnoresTheirPeriod(t *testing.T) {
	sample := sortedSample(slices.Repeat([]float64{0, 1}, maxSample))
	zeros := slices.Index(sample, 1)
	if ones := len(sample) - zeros; min(zeros, ones) < maxSample*0.49 || max(zeros, ones) > maxSample*0.51 {
		t.Errorf("the sample has %d zeros and %d ones", zeros, ones)
	}
}
