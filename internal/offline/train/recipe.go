package train

import (
	"context"
	"fmt"
	"math"

	"latchkey/internal/offline/boost"
	"latchkey/internal/screening/config"
	"latchkey/scoring"
	"latchkey/scoring/trees"
)

// patience is how many rounds may pass without a lower loss on the part Tune.
const patience = 50

// Params returns the trainer's settings. The defaults suit rare fraud: small
// trees, slowly added, whose leaves a handful of frauds cannot push far.
func Params(training config.Training) boost.Params {
	p := boost.DefaultParams()
	p.Rounds, p.LearningRate = or(training.Rounds, 1000), or(training.LearningRate, 0.05)
	p.MaxLeaves, p.MinRows = or(training.Leaves, 8), or(training.MinExamples, 20)
	p.L2, p.FeatureFraction = or(training.L2, 5), or(training.FeatureFraction, 0.6)
	for _, name := range training.Features {
		direction, set := training.Monotone[name]
		if f, builtIn := scoring.Named(name); builtIn && !set {
			direction = f.Direction()
		}
		p.Monotone = append(p.Monotone, direction)
	}
	return p
}

func or[T any](set *T, otherwise T) T {
	if set == nil {
		return otherwise
	}
	return *set
}

// recipe is all that is chosen on the part Tune.
type recipe struct {
	params      boost.Params
	calibration Calibration
	// freed names the columns whose built-in direction the examples contradict.
	freed []string
}

// choose grows trees on the part Fit until they no longer help on the part Tune.
func choose(ctx context.Context, t *Table, training config.Training) (recipe, error) {
	fit, tune := t.dataset(t.in(Fit)), t.dataset(t.in(Tune))
	try := func(p boost.Params) (recipe, []float64, error) {
		stopping := p
		stopping.Validation, stopping.Patience = &tune, patience
		m, err := grow(ctx, fit, stopping)
		if err == nil {
			m, err = atLeast(ctx, m, fit, p)
		}
		if err != nil {
			return recipe{}, nil, err
		}
		margins := make([]float64, len(tune.Rows))
		for i, row := range tune.Rows {
			margins[i] = m.Margin(row)
		}
		text, err := textOf(m)
		p.Rounds = max(text.rounds(), 1)
		return recipe{params: p, calibration: calibrate(margins, tune.Labels)}, margins, err
	}

	kept, keptMargins, err := try(Params(training))
	loose, freed := withoutGuesses(t, training)
	if err != nil || len(freed) == 0 {
		return kept, err
	}
	free, freeMargins, err := try(loose)
	if err != nil || !clearlyLower(freeMargins, keptMargins, tune.Labels) {
		return kept, err
	}
	free.freed = freed
	return free, nil
}

// atLeast grows a model again that stopped within its patience. The few frauds
// of a small part Tune can stop it by chance at its first tree, which ranks nothing.
func atLeast(ctx context.Context, m *trees.Ensemble, fit boost.Dataset, p boost.Params) (*trees.Ensemble, error) {
	text, err := textOf(m)
	if p.Rounds = min(p.Rounds, patience); err != nil || text.rounds() >= p.Rounds {
		return m, err
	}
	return grow(ctx, fit, p)
}

// withoutGuesses frees the features that describe the booking. That a dearer or
// a later one is riskier is a guess, which an operator's frauds may refute. That
// a decline is no comfort holds everywhere, and stays.
func withoutGuesses(t *Table, training config.Training) (p boost.Params, freed []string) {
	p = Params(training)
	for i, name := range t.Columns {
		_, set := training.Monotone[name]
		if f, builtIn := scoring.Named(name); builtIn && !set && f.NeedsBooking() && p.Monotone[i] != 0 && t.varies(i) {
			p.Monotone[i], freed = 0, append(freed, name)
		}
	}
	return p, freed
}

// clearlyLower reports whether a's log loss is below b's by two standard errors.
func clearlyLower(a, b []float64, labels []bool) bool {
	var sum, squares float64
	for i, fraud := range labels {
		saved := loss(b[i], fraud) - loss(a[i], fraud)
		sum, squares = sum+saved, squares+saved*saved
	}
	return sum > 2*math.Sqrt(max(squares-sum*sum/float64(len(labels)), 0))
}

// fit returns the calibrated model that the recipe makes of some examples.
func (r recipe) fit(ctx context.Context, data boost.Dataset) (*trees.Ensemble, error) {
	m, err := grow(ctx, data, r.params)
	if err != nil {
		return nil, err
	}
	return r.calibration.fold(m)
}

// grow lets an interrupt end the wait for the trainer, which takes no context.
func grow(ctx context.Context, data boost.Dataset, p boost.Params) (*trees.Ensemble, error) {
	var m *trees.Ensemble
	done := make(chan error, 1)
	go func() {
		var err error
		m, err = boost.Train(data, p)
		done <- err
	}()
	select {
	case <-ctx.Done():
		return nil, ctx.Err()
	case err := <-done:
		if err != nil {
			return nil, fmt.Errorf("growing trees: %w", err)
		}
		return m, nil
	}
}
