package deploy

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"testing"

	"github.com/VictoriaMetrics/metricsql"
)

// exposed holds the values seen of each label of each series.
type exposed map[string]map[string][]string

// check fails unless a query parses, names only what is exposed, and gives
// series that have the labels wanted. The parser is that of MetricsQL, a
// superset of PromQL that is far lighter than Prometheus's own.
func (e exposed) check(t *testing.T, query string, wanted []string) {
	t.Helper()
	expr, err := metricsql.Parse(query)
	if err == nil {
		var labels []string
		if labels, err = e.labelsOf(expr); err == nil {
			err = within(wanted, labels)
		}
	}
	if err != nil {
		t.Errorf("%v, in %s", err, query)
	}
}

func within(wanted, labels []string) error {
	for _, label := range wanted {
		if !slices.Contains(labels, label) {
			return fmt.Errorf("no label %s among %v", label, labels)
		}
	}
	return nil
}

// labelsOf returns the labels that the series of an expression can have.
func (e exposed) labelsOf(expr metricsql.Expr) ([]string, error) {
	switch x := expr.(type) {
	case *metricsql.MetricExpr:
		return e.selected(x.LabelFilterss[0])
	case *metricsql.RollupExpr:
		return e.labelsOf(x.Expr)
	case *metricsql.FuncExpr:
		return e.labelsOfAll(x.Args...)
	case *metricsql.BinaryOpExpr:
		labels, err := e.labelsOfAll(x.Left, x.Right)
		if err != nil {
			return nil, err
		}
		return labels, within(x.GroupModifier.Args, labels)
	case *metricsql.AggrFuncExpr:
		labels, err := e.labelsOfAll(x.Args...)
		if err != nil {
			return nil, err
		}
		return x.Modifier.Args, within(x.Modifier.Args, labels)
	}
	return nil, nil
}

func (e exposed) labelsOfAll(exprs ...metricsql.Expr) (labels []string, err error) {
	for _, expr := range exprs {
		more, err := e.labelsOf(expr)
		if err != nil {
			return nil, err
		}
		labels = append(labels, more...)
	}
	return labels, nil
}

// selected takes a selector, whose first filter is its name. A negative filter
// must match a value too, or it leaves nothing out.
func (e exposed) selected(filters []metricsql.LabelFilter) ([]string, error) {
	name := filters[0].Value
	labels, ok := e[name]
	if !ok {
		return nil, fmt.Errorf("no metric %s", name)
	}
	for _, f := range filters[1:] {
		if !f.IsRegexp {
			f.Value = regexp.QuoteMeta(f.Value)
		}
		pattern, err := regexp.Compile("^(?:" + f.Value + ")$")
		if err != nil {
			return nil, err
		}
		if !slices.ContainsFunc(labels[f.Label], pattern.MatchString) {
			return nil, fmt.Errorf("%s has no %s that matches %s", name, f.Label, f.Value)
		}
	}
	return slices.Collect(maps.Keys(labels)), nil
}
