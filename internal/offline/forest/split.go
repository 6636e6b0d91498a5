package forest

// A split is a way to divide a node. One with no cells on its left is none.
type split struct {
	gain      float64
	feature   int
	threshold float64
	lefts     int
}

// A side is the rows on one side of a threshold.
type side struct {
	counts        []int64 // by class
	rows, squares int64   // the sums of the counts and of their squares
}

func (s *side) add(label int, rows int64) {
	s.squares += rows * (2*s.counts[label] + rows)
	s.counts[label] += rows
	s.rows += rows
}

// purity is the rows times one less their Gini impurity, so what a split adds
// to it is what it takes from the weighted impurity.
func (s *side) purity() float64 { return float64(s.squares) / float64(s.rows) }

// bestSplit returns the threshold that gains most for cells in ascending order
// with the given class counts. Of equals it takes the lowest.
func bestSplit(cells []cell, counts []uint32) split {
	var best split
	if cells[0].value == cells[len(cells)-1].value {
		return best
	}
	left, right := side{counts: make([]int64, len(counts))}, side{counts: make([]int64, len(counts))}
	for label, rows := range counts {
		right.add(label, int64(rows))
	}
	unsplit := right.purity()
	for i, c := range cells[:len(cells)-1] {
		left.add(int(c.label), int64(c.draws))
		right.add(int(c.label), -int64(c.draws))
		if next := cells[i+1].value; next != c.value {
			if gain := left.purity() + right.purity() - unsplit; gain > best.gain {
				best = split{gain: gain, threshold: between(c.value, next), lefts: i + 1}
			}
		}
	}
	return best
}

// between returns a threshold that is at least low and below high. The
// conversions forbid the compiler to fuse a halving with the sum.
func between(low, high float64) float64 {
	if middle := float64(low/2) + float64(high/2); middle < high {
		return middle
	}
	return low
}

func isPure(counts []uint32) bool {
	present := 0
	for _, rows := range counts {
		if rows > 0 {
			present++
		}
	}
	return present <= 1
}
