package backtest

import (
	"cmp"
	"fmt"
	"path/filepath"

	"latchkey/internal/format/report"
)

// side is a config's figures, under the name that tables and plots give it.
type side struct {
	flag, name string
	*Figures
}

// sides come in the order of a change: from --against, to --config. Each goes
// by its file's name, or by its flag if the names are alike or long.
func (r *Report) sides() []side {
	const longest = 16
	sides := []side{{flag: "--config", Figures: r.Config}}
	if r.Against != nil {
		sides = []side{{flag: "--against", Figures: r.Against}, sides[0]}
	}
	byFile := true
	for i, s := range sides {
		sides[i].name = filepath.Base(s.file())
		byFile = byFile && cellsOf(sides[i].name) <= longest && (i == 0 || sides[i].name != sides[0].name)
	}
	for i := 0; !byFile && i < len(sides); i++ {
		sides[i].name = sides[i].flag
	}
	return sides
}

// own returns the side of --config.
func (r *Report) own() side {
	sides := r.sides()
	return sides[len(sides)-1]
}

func (s side) file() string { return report.Printable(cmp.Or(s.File, "built-in")) }

func (s side) source() string { return fmt.Sprintf("%s (version %s)", s.file(), s.ConfigVersion) }

func (r *Report) modelName(s side, m Model) string {
	if r.Against == nil {
		return m.Name
	}
	return s.name + ": " + m.Name
}
