package train

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"latchkey/scoring/trees"
)

// text is a model's lines in LightGBM's format, where its trees can be seen.
// The first tree is a single leaf with the odds of fraud.
type text []string

func textOf(m *trees.Ensemble) (text, error) {
	var out strings.Builder
	err := m.WriteLightGBM(&out)
	return strings.Split(out.String(), "\n"), err
}

func (t text) rounds() int {
	n := -1
	for _, line := range t {
		if strings.HasPrefix(line, "Tree=") {
			n++
		}
	}
	return n
}

// splitsOn reports whether any tree tests the column at an index.
func (t text) splitsOn(column int) bool {
	return slices.ContainsFunc(t, func(line string) bool {
		columns, ok := strings.CutPrefix(line, "split_feature=")
		return ok && slices.Contains(strings.Fields(columns), strconv.Itoa(column))
	})
}

// fold puts the calibration into the leaves, so that the file needs nothing beside it.
func (c Calibration) fold(m *trees.Ensemble) (*trees.Ensemble, error) {
	lines, err := textOf(m)
	if err != nil {
		return nil, err
	}
	intercept := c.Intercept
	for i, line := range lines {
		values, ok := strings.CutPrefix(line, "leaf_value=")
		if !ok {
			continue
		}
		leaves := strings.Fields(values)
		for j, leaf := range leaves {
			value, err := strconv.ParseFloat(leaf, 64)
			if err != nil {
				return nil, fmt.Errorf("calibrating: %w", err)
			}
			// The conversion keeps the product and the sum from being fused.
			leaves[j] = strconv.FormatFloat(float64(c.Slope*value)+intercept, 'g', -1, 64)
		}
		lines[i], intercept = "leaf_value="+strings.Join(leaves, " "), 0
	}
	return trees.ReadLightGBM(strings.NewReader(strings.Join(lines, "\n")))
}
