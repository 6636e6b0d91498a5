package trees

// Explain computes path-dependent TreeSHAP as an integral.
//
// Let each feature be known with probability t. At a split a known feature
// follows the row, and an unknown one follows both children in proportion to
// their cover. A feature's Shapley value is the integral, over t from 0 to 1,
// of what knowing it changes in the tree's expected value (Owen's multilinear
// extension). That change is a polynomial in t of a degree below the number of
// features on a path, so Gauss-Legendre quadrature gives the integral exactly,
// with half as many points. One visit to each node serves three points: a tree
// of depth six or less takes a single pass, and there are no tables that grow
// with 2^depth.

// A fork is what Explain needs of a node besides its step.
type fork struct {
	// share is the node's part of its parent's cover.
	share float64
	// prior is the product of the shares that the path to here took at
	// earlier splits on this split's feature.
	prior float64
	// slot numbers the split's feature among the distinct ones on its path.
	slot uint16
	// repeat says that there are such earlier splits.
	repeat bool
	// last says that both children are leaves.
	last     bool
	leaf     bool
	fitsStep bool
}

// Explain returns each feature's exact SHAP value for the row x, and the
// log-odds expected of a training row. Together they add up to Margin(x).
// It allocates only its result.
func (e *Ensemble) Explain(x []float64) (contributions []float64, base float64) {
	e.checkRow(x)
	if e.codings != nil {
		x = e.coded(make([]float64, 0, 128), x)
	}
	contributions = make([]float64, len(e.features))
	p := pass{nodes: e.nodes, steps: e.steps, values: e.values, forks: e.forks, x: x, contributions: contributions}
	for i, root := range e.roots {
		for _, p.points = range e.rules[i] {
			p.visit(root, 1, 1, 1)
		}
	}
	return contributions, e.base
}

// A pass adds one tree's contributions at three quadrature points.
type pass struct {
	nodes  []Node
	steps  []step
	values []float64
	forks  []fork

	x             []float64
	contributions []float64
	points        points
	// strayed says, by slot, that the path being visited has left the row's
	// way at a split on that feature, which therefore cannot be known.
	strayed [maxDepth]bool
}

// visit takes the probability of reaching a split at each of the points, and
// returns the value expected below it. The triples are spelt out because Go
// keeps scalars in registers, and arrays not.
func (p *pass) visit(at uint32, reach0, reach1, reach2 float64) (float64, float64, float64) {
	f, s := &p.forks[at], &p.steps[at]
	taken := s.take(p.x)
	if !f.fitsStep {
		taken = p.nodes[at].child(p.x)
	}
	other := taken ^ 1

	// known is the probability that the feature is known given that the path
	// came this far, and weight what the point counts for in the integral.
	known0, known1, known2 := p.points.t[0], p.points.t[1], p.points.t[2]
	weight0, weight1, weight2 := p.points.weight[0]*reach0, p.points.weight[1]*reach1, p.points.weight[2]*reach2
	strayed := f.repeat && p.strayed[f.slot]
	if strayed {
		known0, known1, known2, weight0, weight1, weight2 = 0, 0, 0, 0, 0, 0
	} else if f.repeat {
		known0, weight0 = condition(known0, weight0, f.prior)
		known1, weight1 = condition(known1, weight1, f.prior)
		known2, weight2 = condition(known2, weight2, f.prior)
	}

	// Half of a full tree's splits end in two leaves, and need far less.
	if f.last {
		blind := p.values[at]
		change := p.values[taken] - blind
		p.contributions[s.feature] += (weight0 + weight1 + weight2) * change
		return blind + known0*change, blind + known1*change, blind + known2*change
	}

	takenFork, otherFork := &p.forks[taken], &p.forks[other]
	takenShare, otherShare := takenFork.share, otherFork.share
	taken0 := p.values[taken]
	taken1, taken2 := taken0, taken0
	if !takenFork.leaf {
		p.strayed[f.slot] = strayed
		taken0, taken1, taken2 = p.visit(taken,
			reach0*(known0+(1-known0)*takenShare),
			reach1*(known1+(1-known1)*takenShare),
			reach2*(known2+(1-known2)*takenShare))
	}
	other0 := p.values[other]
	other1, other2 := other0, other0
	if !otherFork.leaf {
		p.strayed[f.slot] = true
		other0, other1, other2 = p.visit(other,
			reach0*(1-known0)*otherShare,
			reach1*(1-known1)*otherShare,
			reach2*(1-known2)*otherShare)
	}
	p.strayed[f.slot] = strayed

	blind0 := takenShare*taken0 + otherShare*other0
	blind1 := takenShare*taken1 + otherShare*other1
	blind2 := takenShare*taken2 + otherShare*other2
	change0, change1, change2 := taken0-blind0, taken1-blind1, taken2-blind2
	p.contributions[s.feature] += weight0*change0 + weight1*change1 + weight2*change2
	return blind0 + known0*change0, blind1 + known1*change1, blind2 + known2*change2
}

// condition applies Bayes' rule to a feature that has so far followed the row,
// as it would for certain if known and with probability prior if not. The
// weight is scaled by the derivative of the result with respect to t.
func condition(t, weight, prior float64) (float64, float64) {
	scale := 1 / (t + (1-t)*prior)
	return t * scale, weight * prior * scale * scale
}

func (e *Ensemble) prepareExplain() {
	e.forks = make([]fork, len(e.nodes))
	e.rules = make([]rule, len(e.roots))
	path := make([]fork, len(e.features))
	byPasses := map[int]rule{}
	for i, root := range e.roots {
		expected, features := e.prepareForks(int(root), 1, path, 0)
		e.base += expected
		passes := (features + 5) / 6
		if byPasses[passes] == nil {
			byPasses[passes] = newRule(passes)
		}
		e.rules[i] = byPasses[passes]
	}
}

// prepareForks returns the value expected below a node when nothing is known,
// and the most distinct features on a path through it. path holds, by feature,
// the prior and slot of a further split on it.
func (e *Ensemble) prepareForks(at int, share float64, path []fork, slots int) (expected float64, features int) {
	n := &e.nodes[at]
	if n.isLeaf() {
		e.forks[at] = fork{share: share, leaf: true}
		return n.Value, slots
	}
	before := path[n.Feature]
	f := before
	if !f.repeat {
		f = fork{prior: 1, slot: uint16(slots)}
		slots++
	}
	f.share, f.fitsStep = share, n.fitsStep()
	f.last = e.nodes[n.Left].isLeaf() && e.nodes[n.Right].isLeaf()
	e.forks[at] = f
	for _, child := range [...]int{n.Left, n.Right} {
		childShare := e.nodes[child].Cover / n.Cover
		path[n.Feature] = fork{prior: f.prior * childShare, slot: f.slot, repeat: true}
		value, most := e.prepareForks(child, childShare, path, slots)
		expected += childShare * value
		features = max(features, most)
	}
	path[n.Feature], e.values[at] = before, expected
	return expected, features
}
