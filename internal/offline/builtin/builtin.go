// Package builtin trains the rental-fraud model that comes with Latchkey, on
// simulated traffic that has been through the real screening path.
package builtin

import (
	"bytes"
	"context"
	"fmt"
	"io"

	"latchkey/internal/offline/boost"
	"latchkey/internal/offline/simulate"
	"latchkey/scoring"
	"latchkey/scoring/strfraud"
)

const (
	trainingSeed         = 1
	trainingReservations = 60_000
)

// Build writes the model as LightGBM text with its drift profile, the same
// bytes every time.
func Build(ctx context.Context, w io.Writer) error {
	histories, err := screen(ctx, simulate.Generate(simulate.Options{Seed: trainingSeed, Reservations: trainingReservations}))
	if err != nil {
		return err
	}
	model, err := boost.Train(examples(histories), params())
	if err != nil {
		return fmt.Errorf("training the built-in model: %w", err)
	}
	var text bytes.Buffer
	if err := model.WriteLightGBM(io.MultiWriter(w, &text)); err != nil {
		return err
	}
	served, err := strfraud.Load(&text)
	if err != nil {
		return err
	}
	p, err := profile(histories, served)
	if err != nil {
		return err
	}
	return p.Write(w)
}

func params() boost.Params {
	p := boost.DefaultParams()
	p.Rounds, p.LearningRate = 150, 0.4
	p.MaxDepth, p.MaxLeaves, p.MaxBins = 5, 32, 48
	p.L2, p.MinRows, p.MinHessian = 2, 20, 1
	// Features that move together each get a turn, and so each counts alone.
	p.FeatureFraction = 0.4
	for f := range scoring.Features() {
		p.Monotone = append(p.Monotone, f.Direction())
	}
	return p
}
