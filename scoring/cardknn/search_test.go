package cardknn

import (
	"cmp"
	"math/rand/v2"
	"slices"
	"testing"
)

func kernels() []kernel { return slices.Compact([]kernel{portable, fastestKernel()}) }

// bruteForce counts the frauds among the five nearest of rows in their original order.
func bruteForce(rows []row, query *vector) (frauds int) {
	type neighbour struct {
		distance int64
		label    label
	}
	var nearest []neighbour
	for _, r := range rows {
		n := neighbour{label: r.tag.label()}
		for d := range dims {
			gap := int64(r.vector[d]) - int64(query[d])
			n.distance += gap * gap
		}
		if len(nearest) < 5 || n.distance < nearest[4].distance {
			nearest = append(nearest, n)
			slices.SortStableFunc(nearest, func(a, b neighbour) int { return cmp.Compare(a.distance, b.distance) })
			nearest = nearest[:min(len(nearest), 5)]
		}
	}
	for _, n := range nearest {
		frauds += int(n.label)
	}
	return frauds
}

func pick[T any](rng *rand.Rand, choices ...T) T { return choices[rng.IntN(len(choices))] }

// randomVectors returns a source of vectors of one shape: spread out, on a
// coarse grid that is full of ties, in the corners, tightly packed, or skewed.
func randomVectors(rng *rand.Rand) func() vector {
	value := pick(rng,
		func() int { return rng.IntN(unit + 1) },
		func() int { return rng.IntN(3) * unit / 2 },
		func() int { return rng.IntN(2) * unit },
		func() int { return rng.IntN(3) },
		func() int { return unit >> rng.IntN(15) },
	)
	varying, rest := rng.Perm(dims)[:pick(rng, 0, 1, 2, 4, dims, dims)], pick[int16](rng, 0, unit)
	return func() (v vector) {
		for d := range v {
			v[d] = rest
		}
		for _, d := range varying {
			v[d] = int16(value())
		}
		if rng.IntN(4) == 0 {
			v[dimMinutesSinceLast], v[dimKmFromLast] = -unit, -unit
		}
		return v
	}
}

func randomRows(rng *rand.Rand, n int, next func() vector) []row {
	rows := make([]row, n)
	share, copies, clustered := pick(rng, 0, 0.02, 0.5, 0.5, 0.98, 1), pick(rng, 0, 0.5), rng.IntN(3) == 0
	for i := range rows {
		v, l := next(), legit
		if i > 0 && rng.Float64() < copies {
			v = rows[rng.IntN(i)].vector
		}
		if (rng.Float64() < share) != (clustered && v[0] > unit/3) {
			l = fraud
		}
		rows[i] = row{v, newTag(i, l)}
	}
	return rows
}

func TestVoteAgreesWithBruteForce(t *testing.T) {
	var votes [voters + 1]int
	for seed := range uint64(500) {
		rng := rand.New(rand.NewPCG(seed, 0))
		near := randomVectors(rng)
		rows := randomRows(rng, 1+rng.IntN(pick(rng, 6, 40, 300, 2000, 8000)), near)
		x := must(newIndex(t.Context(), slices.Clone(rows)))
		if !x.forest.wellLinked() {
			t.Fatalf("seed %d: the cache would refuse this forest", seed)
		}
		for range 30 {
			query := pick(rng, near(), pick(rng, rows...).vector, randomVectors(rng)())
			want := bruteForce(rows, &query)
			votes[want]++
			for _, k := range kernels() {
				if got := x.forest.vote(k, &query); got != want {
					t.Fatalf("seed %d, kernel %d, query %v: got %d frauds, want %d", seed, k, query, got, want)
				}
			}
		}
	}
	if slices.Min(votes[:]) < 500 {
		t.Errorf("some votes were hardly tried: %v", votes)
	}
}

func TestEarlierRowsWinTies(t *testing.T) {
	for _, early := range []label{legit, fraud} {
		rows := make([]row, 3000)
		for i := range rows {
			rows[i].vector[i%4] = unit
			if rows[i].tag = newTag(i, early); i >= 4 {
				rows[i].tag = newTag(i, early.other())
			}
		}
		x := must(newIndex(t.Context(), rows))
		for _, k := range kernels() {
			if got, want := x.forest.vote(k, &vector{}), []int{legit: 1, fraud: 4}[early]; got != want {
				t.Errorf("kernel %d: got %d frauds, want %d", k, got, want)
			}
		}
	}
}

func TestOppositeCornersDoNotOverflow(t *testing.T) {
	query := vector{dimMinutesSinceLast: -unit, dimKmFromLast: -unit}
	rows := make([]row, 100)
	for i := range rows {
		rows[i] = row{vector(slices.Repeat([]int16{unit}, dims)), newTag(i, legit)}
	}
	rows[99].vector[0]--
	rows[99].tag = newTag(99, fraud)
	x := must(newIndex(t.Context(), rows))
	for _, k := range kernels() {
		if got := x.forest.vote(k, &query); got != 1 {
			t.Errorf("kernel %d: got %d frauds, want 1", k, got)
		}
	}
}

func TestKernelsMeasureAlike(t *testing.T) {
	if fastestKernel() == portable {
		t.Skip("this build or processor has one kernel")
	}
	for seed := range uint64(200) {
		rng := rand.New(rand.NewPCG(seed, 1))
		f := must(grow(t.Context(), randomRows(rng, 200, randomVectors(rng))))
		query, leaf := randomVectors(rng)(), f.blocks[:1+rng.IntN(leafBlocks)]
		var rows [2][leafRows]int32
		var boxes [2][lanes]int32
		portable.rows(&query, leaf, 0, &rows[0])
		limit, root := rows[0][0], &f.nodes[rng.IntN(2)]
		if portable.rows(&query, leaf, limit, &rows[0]) != avx2.rows(&query, leaf, limit, &rows[1]) || rows[0] != rows[1] {
			t.Fatalf("seed %d: rows differ: %v", seed, rows)
		}
		if portable.boxes(&query, root, limit, &boxes[0]) != avx2.boxes(&query, root, limit, &boxes[1]) || boxes[0] != boxes[1] {
			t.Fatalf("seed %d: boxes differ: %v", seed, boxes)
		}
	}
}

// Cuts at the median must bring the largest set down to leaves within maxDepth.
func TestTheStackFitsTheDeepestTree(t *testing.T) {
	depth := meanCutDepth
	for blocks := maxRows / lanes; blocks > twigBlocks; depth++ {
		blocks = blocks/lanes + 2*leafBlocks
	}
	if depth > maxDepth {
		t.Errorf("a tree can be %d deep", depth)
	}
}
