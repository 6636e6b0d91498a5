package main

import (
	"math/rand/v2"

	"latchkey/internal/offline/forest"
	"latchkey/scoring/fraudshield"
	"latchkey/scoring/trees"
)

const trainingRows = 600_000

// The positions of the inputs in a row.
const (
	amount = iota
	hour
	failedAttempts
	tenureMonths
	newDevice
	riskyCountry
	purchasesLastHour
	inputCount
)

type row [inputCount]float64

// build returns the forest's file.
func build() ([]byte, error) {
	classes := []string{fraudshield.Safe.String(), fraudshield.Manual.String(), fraudshield.Fraud.String()}
	data := forest.Dataset{Columns: make([][]float64, inputCount), Classes: len(classes)}
	random := rand.New(rand.NewPCG(1, 1))
	for range trainingRows {
		x := draw(random)
		for i, v := range x {
			data.Columns[i] = append(data.Columns[i], v)
		}
		data.Labels = append(data.Labels, uint8(label(x)))
	}
	// Trees are walked eight at a time, each group for as long as its deepest.
	grown, err := forest.Train(data, forest.Params{Trees: 32, MaxDepth: 16, FeaturesPerSplit: 4, MinGain: 10, Seed: 1})
	if err != nil {
		return nil, err
	}
	return trees.EncodeForest(fraudshield.Inputs(), classes, grown)
}

// draw returns a random row, from integers only: floating-point distributions
// differ between CPUs.
//
// Each value is drawn evenly from its range, or half of the time from a random
// lower part of it. Even draws alone would be mostly fraud, and all but miss
// new customers with small amounts.
func draw(random *rand.Rand) row {
	var x row
	for i := range x {
		unit := 1.0
		if i == amount {
			unit = 100
		}
		least, most := fraudshield.Range(i)
		span := int((most - least) * unit)
		if span > 1 && random.IntN(2) == 0 {
			span = random.IntN(span+1) / 2
		}
		x[i] = float64(int(least*unit)+random.IntN(span+1)) / unit
	}
	// Prices are often round, and even draws of cents would never be.
	if random.IntN(4) == 0 && x[amount] >= 50 {
		x[amount] = float64(int(x[amount]) / 50 * 50)
	}
	return x
}

// label is the table of points, which is all that the forest can learn.
func label(x row) fraudshield.Class {
	points := 8*int(x[failedAttempts]) + 20*int(x[newDevice]) + 18*int(x[riskyCountry])
	switch {
	case x[amount] > 5000:
		points += 35
	case x[amount] > 1500:
		points += 12
	}
	switch {
	case x[tenureMonths] < 3:
		points += 18
	case x[tenureMonths] < 12:
		points += 8
	}
	if x[hour] <= 5 {
		points += 18
	}
	if x[purchasesLastHour] > 5 {
		points += 12
	}
	switch {
	case points >= 70:
		return fraudshield.Fraud
	case points >= 40:
		return fraudshield.Manual
	}
	return fraudshield.Safe
}
