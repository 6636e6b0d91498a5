package cardknn

import (
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func write(t testing.TB, path string, data []byte) {
	t.Helper()
	if err := os.WriteFile(path, data, 0o600); err != nil {
		t.Fatal(err)
	}
}

func writeTemp(t testing.TB, data []byte) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "file")
	write(t, path, data)
	return path
}

func mustOpen(t testing.TB, references, cache string) *Index {
	t.Helper()
	x, err := Open(t.Context(), references, cache)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		if err := x.Close(); err != nil {
			t.Error(err)
		}
	})
	return x
}

func ordinary() Transaction {
	at := time.Date(2026, time.May, 17, 14, 30, 0, 0, time.UTC) // a Sunday
	return Transaction{
		Amount: 250, Installments: 1, RequestedAt: at, CustomerAverage: 180, Count24h: 3, MCC: "5411", MerchantAverage: 120,
		CardPresent: true, KmFromHome: 2.5, Last: &Previous{at.Add(-90*time.Minute - 30*time.Second), 1.2},
	}
}

func TestTransactionBecomesFourteenRoundedValues(t *testing.T) {
	tx := ordinary()
	if got, want := tx.vector(), (vector{250, 833, 1389, 6087, unit, 628, 12, 25, 1500, 0, unit, unit, 1500, 120}); got != want {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestOddTransactionsStayInRange(t *testing.T) {
	tokyo := time.Date(2026, time.May, 18, 8, 0, 0, 0, time.FixedZone("", 9*3600))
	for name, c := range map[string]struct {
		change func(*Transaction)
		input  string
		want   int16
	}{
		"zero average":       {func(x *Transaction) { x.CustomerAverage = 0 }, "amount_vs_avg", unit},
		"minus zero average": {func(x *Transaction) { x.CustomerAverage = math.Copysign(0, -1) }, "amount_vs_avg", unit},
		"zero over zero":     {func(x *Transaction) { x.Amount, x.CustomerAverage = 0, 0 }, "amount_vs_avg", 0},
		"negative":           {func(x *Transaction) { x.Amount = -5 }, "amount", 0},
		"infinite":           {func(x *Transaction) { x.KmFromHome = math.Inf(1) }, "km_from_home", unit},
		"not a number":       {func(x *Transaction) { x.Count24h = math.NaN() }, "tx_count_24h", 0},
		"last in the future": {func(x *Transaction) { x.Last.At = x.RequestedAt.Add(time.Hour) }, "minutes_since_last_tx", 0},
		"last ages ago":      {func(x *Transaction) { x.Last.At = time.Time{} }, "minutes_since_last_tx", unit},
		"no last":            {func(x *Transaction) { x.Last = nil }, "km_from_last_tx", -unit},
		"hour in UTC":        {func(x *Transaction) { x.RequestedAt = tokyo }, "hour_of_day", unit},
		"weekday in UTC":     {func(x *Transaction) { x.RequestedAt = tokyo }, "day_of_week", unit},
	} {
		tx := ordinary()
		c.change(&tx)
		if got := tx.vector()[slices.Index(Inputs(), c.input)]; got != c.want {
			t.Errorf("%s: got %d, want %d", name, got, c.want)
		}
	}
}

func TestFewerThanFiveRowsAllVote(t *testing.T) {
	x := mustOpen(t, writeTemp(t, []byte(fraudRow+strings.Repeat(legitRow, 3))), "")
	if got := x.Score(&Transaction{}); got != 0.25 {
		t.Errorf("got %v, want 0.25", got)
	}
}

func TestScoreDoesNotAllocate(t *testing.T) {
	x := Builtin()
	for _, x.kernel = range kernels() {
		if n := testing.AllocsPerRun(10, func() { tx := Transaction{Last: &Previous{}}; x.Score(&tx) }); n != 0 {
			t.Errorf("kernel %d: %v allocations", x.kernel, n)
		}
	}
}

func TestCloseNeverUnmapsUnderASearch(t *testing.T) {
	references, cache := sampleFiles(t)
	x := mustOpen(t, references, cache)
	var started, searches sync.WaitGroup
	for range 4 {
		started.Add(1)
		searches.Go(func() {
			defer func() {
				if got := recover(); got != "cardknn: Score on a closed index" {
					t.Errorf("panicked with %v", got)
				}
			}()
			for started.Done(); ; {
				x.Score(&Transaction{})
			}
		})
	}
	started.Wait()
	if err := x.Close(); err != nil {
		t.Error(err)
	}
	searches.Wait()
}

// Decisions record the version, so it must not differ between processors or releases of Go.
func TestBuiltinSetIsAlwaysTheSame(t *testing.T) {
	if got := Builtin().Version(); got != "fb23bdc0fb00" {
		t.Errorf("got version %s", got)
	}
}

func TestBuiltinSetTellsShoppingFromTheft(t *testing.T) {
	x, tx := Builtin(), ordinary()
	if got := x.Score(&tx); got != 0 {
		t.Errorf("groceries score %v", got)
	}
	tx.Amount, tx.Installments, tx.Count24h, tx.KmFromHome, tx.MCC, tx.Last.KmAway = 9000, 10, 15, 900, "7995", 800
	if got := x.Score(&tx); got != 1 {
		t.Errorf("a spree scores %v", got)
	}
}
