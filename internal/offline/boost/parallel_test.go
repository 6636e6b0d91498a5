package boost_test

import (
	"bytes"
	"runtime"
	"testing"

	"latchkey/internal/offline/boost"
)

func TestModelIsTheSameBytesOnAnyNumberOfCores(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	data, held := synthetic(1, 30_000, 10), synthetic(2, 15_000, 10)
	var first []byte
	for _, cores := range []int{1, 2, 7} {
		runtime.GOMAXPROCS(cores)
		model := text(t, train(t, data, func(p *boost.Params) {
			everything(p)
			p.Rounds, p.Validation = 8, &held
		}))
		if first == nil {
			first = model
		} else if !bytes.Equal(model, first) {
			t.Errorf("the model on %d cores differs from that on one", cores)
		}
	}
}
