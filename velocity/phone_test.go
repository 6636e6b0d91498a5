package velocity

import (
	"fmt"
	"math/rand/v2"
	"testing"
)

func TestShortCutGivesTheParsersNumber(t *testing.T) {
	rng, taken := rand.New(rand.NewPCG(1, 2)), 0
	for range 20_000 {
		text := fmt.Sprint("+", rng.IntN(1000), fmt.Sprintf("%015d", rng.Int64N(1e15))[:3+rng.IntN(12)])
		if isE164(text) {
			if taken++; parsePhone(text, "US") != text {
				t.Fatalf("%s is %s", text, parsePhone(text, "US"))
			}
		}
	}
	if taken < 5000 {
		t.Errorf("only %d numbers took the short cut", taken)
	}
}
