package boost

import (
	"math"
	"testing"

	"pgregory.net/rapid"
)

func TestPortableFunctionsMatchTheStandardLibrary(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		x := float64(rapid.IntRange(-700_000, 700_000).Draw(t, "thousandths")) / 1000
		if got, want := decay(x), math.Exp(-math.Abs(x)); !(math.Abs(got/want-1) < 1e-15*(2+math.Abs(x))) {
			t.Fatalf("decay(%v) is %v, want %v", x, got, want)
		}
		if got := log(math.Exp(x)); !(math.Abs(got-x) < 1e-15*(2+math.Abs(x))) {
			t.Fatalf("log(exp(%v)) is %v", x, got)
		}
	})
}
