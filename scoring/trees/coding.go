package trees

import (
	"fmt"
	"math"
	"slices"
)

// A coding turns one feature's values into the category codes that the trees
// were trained on.
type coding struct {
	feature int
	// codes gives each category's code, and any other value is missing. If it is
	// nil, a value is its own code as XGBoost reads one: as a float32, and in no
	// category if it is at all negative.
	codes map[float64]float64
}

// newCoding numbers categories by their place in the list, as pandas does.
func newCoding(feature int, name string, categories []float64) (coding, error) {
	c := coding{feature, make(map[float64]float64, len(categories))}
	for code, category := range categories {
		if _, twice := c.codes[category]; twice {
			return c, fmt.Errorf("column %.60q: the category %v is listed twice, or is too large to tell from another", name, category)
		}
		c.codes[category] = float64(code)
	}
	return c, nil
}

func textCategories(column string) error {
	return fmt.Errorf("%s has text categories, and a model is given only numbers; number them under features in the config, and train on those numbers", column)
}

func (c *coding) code(v float64) float64 {
	if c.codes != nil {
		if code, known := c.codes[v]; known {
			return code
		}
		return math.NaN()
	}
	if v = float64(toFloat32(v)); v < 0 {
		return -1
	}
	return v
}

// toFloat32 takes the largest float32 for what is beyond it, where Go defines no conversion.
func toFloat32(v float64) float32 { return float32(min(max(v, -math.MaxFloat32), math.MaxFloat32)) }

// coded returns a copy of the row x as the trees take it, in buffer if it fits.
func (e *Ensemble) coded(buffer, x []float64) []float64 {
	buffer = append(slices.Grow(buffer, len(x)), x...)
	for i := range e.codings {
		c := &e.codings[i]
		buffer[c.feature] = c.code(x[c.feature])
	}
	return buffer
}
