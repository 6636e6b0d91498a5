package trees_test

import (
	"encoding/binary"
	"hash/crc32"
	"math"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"latchkey/scoring/trees"
)

func drawClassTree(t *rapid.T, depth int) trees.ClassTree {
	if depth == 0 || rapid.IntRange(0, 2).Draw(t, "leaf") == 0 {
		counts := rapid.SliceOfN(rapid.SampledFrom([]uint32{0, 0, 1, 300, math.MaxUint32}), 3, 3).Draw(t, "counts")
		counts[rapid.IntRange(0, 2).Draw(t, "class")] |= 1
		return trees.ClassTree{{Counts: counts}}
	}
	root := trees.ClassNode{Feature: rapid.IntRange(0, 1).Draw(t, "feature"), Threshold: rapid.SampledFrom([]float64{-1, 0.5, 1, 31.7}).Draw(t, "threshold")}
	return slices.Concat(trees.ClassTree{root}, drawClassTree(t, depth-1), drawClassTree(t, depth-1))
}

// countsReached follows the documentation of ClassTree, and also returns the
// nodes that follow the first whole tree in t.
func countsReached(t trees.ClassTree, x []float64) (counts []uint32, rest trees.ClassTree) {
	if t[0].Counts != nil {
		return t[0].Counts, t[1:]
	}
	left, rest := countsReached(t[1:], x)
	right, rest := countsReached(rest, x)
	if x[t[0].Feature] <= t[0].Threshold {
		return left, rest
	}
	return right, rest
}

func TestForestReadFromItsFileAveragesTheSharesOfTheLeavesReached(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		list := rapid.SliceOfN(rapid.Custom(func(t *rapid.T) trees.ClassTree { return drawClassTree(t, 4) }), 1, 20).Draw(t, "trees")
		file, err := trees.EncodeForest(names(2), []string{"a", "b", "c"}, list)
		if err != nil {
			t.Fatal(err)
		}
		forest, err := trees.DecodeForest(file)
		if err != nil || !slices.Equal(forest.Features(), names(2)) || !slices.Equal(forest.Classes(), []string{"a", "b", "c"}) {
			t.Fatal(forest, err)
		}
		x, got, want := drawRow(t, 2), []float64{9, 9, 9}, make([]float64, 3)
		for _, tree := range list {
			c, _ := countsReached(tree, x)
			for class := range want {
				want[class] += float64(c[class]) / (float64(c[0]) + float64(c[1]) + float64(c[2])) / float64(len(list))
			}
		}
		if forest.Probabilities(x, got); !slices.EqualFunc(got, want, near) {
			t.Fatalf("got %v, want %v", got, want)
		}
	})
}

func TestNewForestRefusesWhatIsNotATree(t *testing.T) {
	leaf := trees.ClassNode{Counts: []uint32{1, 2}}
	for want, tree := range map[string]trees.ClassTree{
		"has no nodes":                  {},
		"node 1: follows the last leaf": {leaf, leaf},
		"node 0: has no right child":    {{}, leaf},
		"node 0: want 2 counts, got 1":  {{Counts: []uint32{1}}},
		"node 0: is a leaf that no row": {{Counts: []uint32{0, 0}}},
		"node 0: feature must be":       {{Feature: 1}, leaf, leaf},
		"node 0: threshold is NaN":      {{Threshold: math.NaN()}, leaf, leaf},
	} {
		if _, err := trees.NewForest(names(1), names(2), []trees.ClassTree{tree}); err == nil || !strings.Contains(err.Error(), "tree 0: "+want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

// unsealedForest returns a small forest's file without its checksum.
func unsealedForest(t testing.TB) []byte {
	t.Helper()
	tree := trees.ClassTree{{Feature: 1, Threshold: 0.1}, {Counts: []uint32{300, 1}}, {Counts: []uint32{0, 7}}}
	file, err := trees.EncodeForest(names(2), names(2), []trees.ClassTree{tree, tree})
	if err != nil {
		t.Fatal(err)
	}
	return file[:len(file)-crc32.Size]
}

func sealed(content []byte) []byte {
	return binary.LittleEndian.AppendUint32(slices.Clone(content), crc32.ChecksumIEEE(content))
}

func TestDamagedForestIsRefused(t *testing.T) {
	content := unsealedForest(t)
	file := sealed(content)
	if _, err := trees.DecodeForest(file); err != nil {
		t.Fatal(err)
	}
	for i := range file {
		changed := slices.Clone(file)
		changed[i] ^= 1
		for damage, damaged := range map[string][]byte{
			"changed":             changed,
			"cut":                 file[:i],
			"cut and sealed":      sealed(content[:i%len(content)]),
			"extended and sealed": sealed(slices.Concat(content, file[i:])),
		} {
			if _, err := trees.DecodeForest(damaged); err == nil {
				t.Errorf("%s at byte %d: no error", damage, i)
			}
		}
	}
}

func TestForestOfAnotherFormatVersionIsRefusedAsSuch(t *testing.T) {
	content := unsealedForest(t)
	content[len("latchkey forest\n")] = 2
	if _, err := trees.DecodeForest(sealed(content)); err == nil || !strings.Contains(err.Error(), "want format version 1, got 2") {
		t.Errorf("got %v", err)
	}
}

// The input is sealed, or the checksum would keep the fuzzer from the rest.
func FuzzDecodeForest(f *testing.F) {
	f.Add(unsealedForest(f))
	f.Fuzz(func(t *testing.T, content []byte) {
		forest, err := trees.DecodeForest(sealed(content))
		if err != nil {
			return
		}
		shares, sum := make([]float64, len(forest.Classes())), 0.0
		forest.Probabilities(make([]float64, len(forest.Features())), shares)
		for _, share := range shares {
			sum += share
		}
		if !near(sum, 1) {
			t.Errorf("the probabilities are %v", shares)
		}
	})
}
