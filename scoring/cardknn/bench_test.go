//go:build unix

package cardknn

import (
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"slices"
	"syscall"
	"testing"
	"time"

	"latchkey/internal/test/testenv"
)

func cpuTime() time.Duration {
	var usage syscall.Rusage
	must(0, syscall.Getrusage(syscall.RUSAGE_SELF, &usage))
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
}

// BenchmarkAgainstSciPy takes turns with cKDTree at the published cases, so
// each side starts a pass with the other's data in the processor's caches.
// Both are charged their process's CPU time, and it reports the median pass.
func BenchmarkAgainstSciPy(b *testing.B) {
	python, cases := testenv.Python(b), publishedCases(b, "card/cases.jsonl.gz")
	file := must(os.Open(testenv.Data(b, "card/references.json.gz")))
	defer file.Close()
	rows := must(readReferences(b.Context(), file))
	x := must(newIndex(b.Context(), slices.Clone(rows)))

	var references, queries []vector
	for _, r := range rows {
		references = append(references, r.vector)
	}
	for _, c := range cases {
		queries = append(queries, c.transaction.vector())
	}
	peer := exec.CommandContext(b.Context(), python, "testdata/ckdtree.py",
		writeTemp(b, recast[byte](references)), writeTemp(b, recast[byte](queries)))
	peer.Stderr = os.Stderr
	ask, answers := must(peer.StdinPipe()), json.NewDecoder(must(peer.StdoutPipe()))
	if err := peer.Start(); err != nil {
		b.Fatal(err)
	}
	defer func() { _, _ = ask.Close(), peer.Wait() }()

	timeSciPy := func() time.Duration {
		var answer struct {
			Spent   time.Duration
			Nearest [][voters]int
		}
		must(fmt.Fprintln(ask))
		if err := answers.Decode(&answer); err != nil {
			b.Fatalf("reading SciPy's answer: %v", err)
		}
		for i, c := range cases {
			frauds := 0
			for _, place := range answer.Nearest[i] {
				frauds += int(rows[place].tag.label())
			}
			if float64(frauds)/voters != c.score {
				b.Fatalf("SciPy gets case %d wrong", i+1)
			}
		}
		return answer.Spent
	}
	timeScore := func() time.Duration {
		start := cpuTime()
		for i := range cases {
			if x.Score(&cases[i].transaction) != cases[i].score {
				b.Fatalf("Score gets case %d wrong", i+1)
			}
		}
		return cpuTime() - start
	}
	for _, x.kernel = range kernels() {
		b.Run([]string{portable: "portable", avx2: "avx2"}[x.kernel], func(b *testing.B) {
			var theirs, ours []time.Duration
			for b.Loop() {
				theirs, ours = append(theirs, timeSciPy()), append(ours, timeScore())
			}
			perQuery := func(passes []time.Duration) float64 {
				slices.Sort(passes)
				return passes[len(passes)/2].Seconds() * 1e6 / float64(len(cases))
			}
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(perQuery(ours), "µs/query")
			b.ReportMetric(perQuery(theirs), "scipy-µs/query")
			b.ReportMetric(perQuery(theirs)/perQuery(ours), "times-as-fast")
		})
	}
}

func BenchmarkOpen(b *testing.B) {
	references, cache := testenv.Data(b, "card/references.json.gz"), writeTemp(b, nil)
	b.Run("build", func(b *testing.B) {
		for b.Loop() {
			_ = os.Remove(cache)
			_ = must(Open(b.Context(), references, cache)).Close()
		}
	})
	b.Run("cached", func(b *testing.B) {
		_ = must(Open(b.Context(), references, cache)).Close()
		for b.Loop() {
			_ = must(Open(b.Context(), references, cache)).Close()
		}
	})
}

func BenchmarkBuiltin(b *testing.B) {
	for b.Loop() {
		Builtin()
	}
}
