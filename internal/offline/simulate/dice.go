package simulate

import (
	"math/rand/v2"
	"time"
)

const day = 24 * time.Hour

// dice draws integers only: floating-point distributions differ between CPUs.
type dice struct{ source *rand.Rand }

func newDice(seed uint64) dice { return dice{rand.New(rand.NewPCG(seed, 0x6c617463686b6579))} }

// between includes both ends.
func (d dice) between(least, most int) int { return least + d.source.IntN(most-least+1) }

func (d dice) percent(chance int) bool { return d.source.IntN(100) < chance }

func (d dice) oneIn(n int) bool { return d.source.IntN(n) == 0 }

// wait returns whole seconds from least to most, or least if most is less.
func (d dice) wait(least, most time.Duration) time.Duration {
	return least + time.Duration(d.source.Int64N(int64(max(most-least, 0)/time.Second)+1))*time.Second
}

// token returns n characters that look like a processor's id.
func (d dice) token(n int) string {
	const alphabet = "0123456789abcdefghjkmnpqrstvwxyz"
	text := make([]byte, n)
	for i := range text {
		text[i] = alphabet[d.source.IntN(len(alphabet))]
	}
	return string(text)
}

func pick[T any](d dice, among ...T) T { return among[d.source.IntN(len(among))] }

// spread is a distribution: bands that are chosen by weight, and even within.
type spread []struct{ weight, least, most int }

func (d dice) draw(s spread) int {
	total := 0
	for _, band := range s {
		total += band.weight
	}
	i, roll := 0, d.source.IntN(total)
	for ; roll >= s[i].weight; i++ {
		roll -= s[i].weight
	}
	return d.between(s[i].least, s[i].most)
}
