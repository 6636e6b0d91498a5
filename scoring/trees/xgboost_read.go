package trees

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"
)

// readXGBoost reads what XGBoost's save_model writes as JSON, for the objective
// binary:logistic. The base score becomes a first tree of one leaf. After early
// stopping only the rounds up to the best count, as in XGBClassifier.
func readXGBoost(r io.Reader) (*Ensemble, error) {
	file, err := decodeXGBoost(r)
	if err != nil {
		return nil, fmt.Errorf("reading an XGBoost model: %w", err)
	} else if file.Learner.Booster.Name == "" {
		return nil, fmt.Errorf("the file is JSON but no XGBoost model, such as what dump_model gives; %s", howToSave)
	}
	e, err := file.ensemble()
	if err != nil {
		return nil, fmt.Errorf("reading an XGBoost model: %w", err)
	}
	return e, nil
}

func (f *xgbFile) ensemble() (*Ensemble, error) {
	learner := &f.Learner
	model, weights := &learner.Booster.Model, learner.Booster.Weights
	if learner.Booster.Name == "dart" {
		model = &learner.Booster.Wrapped.Model
	}
	if len(weights) == 0 {
		weights = model.Weights
	}
	switch {
	case learner.Booster.Name != "gbtree" && learner.Booster.Name != "dart":
		return nil, fmt.Errorf("booster: only gbtree and dart are supported, got %.40q", learner.Booster.Name)
	case learner.Objective.Name != "binary:logistic":
		return nil, fmt.Errorf("objective: only binary:logistic is supported, got %.40q", learner.Objective.Name)
	case cmp.Or(learner.Params.Targets, "1") != "1":
		return nil, fmt.Errorf("num_target: only one label is supported, got %.40q", learner.Params.Targets)
	case len(model.Trees) == 0:
		return nil, fmt.Errorf("the file has no trees; %s", howToSave)
	case model.Params.Trees != strconv.Itoa(len(model.Trees)):
		return nil, fmt.Errorf("num_trees: is %.40q, but the file has %d", model.Params.Trees, len(model.Trees))
	case len(weights) != len(model.Trees) && (len(weights) > 0 || learner.Booster.Name == "dart"):
		return nil, fmt.Errorf("weight_drop: want %d values, got %d", len(model.Trees), len(weights))
	}
	features, err := f.features()
	if err != nil {
		return nil, err
	}
	base, err := f.baseMargin()
	if err != nil {
		return nil, err
	}
	used, err := f.treesUsed(model)
	if err != nil {
		return nil, err
	}

	trees := []Tree{{{Value: base}}}
	c := xgbConverter{categorical: make([]bool, len(features))}
	for i := range used {
		if c.weight = 1; len(weights) > 0 {
			c.weight = weights[i]
		}
		t, err := c.convert(&model.Trees[i])
		if err != nil {
			return nil, fmt.Errorf("tree %d: %w", i, err)
		}
		trees = append(trees, t)
	}
	e, err := New(features, trees)
	if err != nil {
		return nil, err
	}
	e.codings, err = model.codings(features, c.categorical)
	return e, err
}

// features gives XGBoost's own names, f0 and so on, to columns without any. A
// space becomes an underscore, as in LightGBM, so that a config can define the name.
func (f *xgbFile) features() ([]string, error) {
	count, err := strconv.Atoi(f.Learner.Params.Features)
	names := f.Learner.Names
	if err != nil || count < 1 || count > maxJSONItems {
		return nil, fmt.Errorf("num_feature: want a whole number from 1 to %d, got %.40q", maxJSONItems, f.Learner.Params.Features)
	} else if len(names) != 0 && len(names) != count {
		return nil, fmt.Errorf("feature_names: want %d values, got %d", count, len(names))
	}
	features := make([]string, count)
	for i := range features {
		if features[i] = "f" + strconv.Itoa(i); len(names) > 0 {
			features[i] = strings.ReplaceAll(names[i], " ", "_")
		}
	}
	return features, nil
}

// baseMargin reads a probability, which since XGBoost 3.1 stands in brackets.
func (f *xgbFile) baseMargin() (float64, error) {
	text := f.Learner.Params.BaseScore
	p, err := strconv.ParseFloat(strings.Trim(text, "[] "), 32)
	if err != nil || !(p > 0 && p < 1) {
		return 0, fmt.Errorf("base_score: want one probability above 0 and below 1, got %.40q", text)
	}
	return math.Log(p / (1 - p)), nil
}

func (f *xgbFile) treesUsed(model *xgbModel) (int, error) {
	stopped := f.Learner.Attributes
	if stopped.BestIteration == "" {
		return len(model.Trees), nil
	}
	best, err := strconv.ParseUint(stopped.BestIteration, 10, 31)
	if err != nil {
		return 0, fmt.Errorf("best_iteration: want a whole number, got %.40q", stopped.BestIteration)
	}
	key, text, rounds := "num_parallel_tree", cmp.Or(model.Params.Parallel, "1"), best+1
	if model.Params.Parallel == "" && stopped.BestTrees != "" {
		key, text, rounds = "best_ntree_limit", stopped.BestTrees, 1
	}
	each, err := strconv.ParseUint(text, 10, 31)
	if err != nil || each == 0 {
		return 0, fmt.Errorf("%s: want a whole number above 0, got %.40q", key, text)
	}
	return int(min(rounds*each, uint64(len(model.Trees)))), nil
}

// codings follows the categories that XGBoost has kept since 3.1. An earlier
// file has only their codes, and nothing in it shows that there were others.
func (m *xgbModel) codings(features []string, categorical []bool) (codings []coding, err error) {
	columns := m.Cats.Columns
	if len(columns) != 0 && len(columns) != len(features) {
		return nil, fmt.Errorf("cats: want %d columns, got %d", len(features), len(columns))
	}
	total := 0
	for f, name := range features {
		switch {
		case len(columns) > 0 && len(columns[f].Offsets) > 0:
			return nil, textCategories(fmt.Sprintf("column %.60q", name))
		case len(columns) > 0 && len(columns[f].Values) > 0:
			if total += len(columns[f].Values); total > maxCategories {
				return nil, fmt.Errorf("cats: has more than %d categories", maxCategories)
			}
			c, err := newCoding(f, name, columns[f].Values)
			if err != nil {
				return nil, err
			}
			codings = append(codings, c)
		case categorical[f]:
			codings = append(codings, coding{feature: f})
		}
	}
	return codings, nil
}
