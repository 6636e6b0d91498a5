package trees

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"
)

// These bound what decoding can claim, and a real model of 64 MiB is within them.
const (
	maxJSONBytes  = 64 << 20
	maxJSONValues = 1 << 24
	// maxJSONItems is for lists of trees and names, whose items cost far more than a number.
	maxJSONItems = 1 << 17
)

// xgbFile is what predictions and SHAP values need of XGBoost's model schema.
type xgbFile struct {
	Learner struct {
		Attributes struct {
			BestIteration string `json:"best_iteration"`
			BestTrees     string `json:"best_ntree_limit"` // before XGBoost 2
		} `json:"attributes"`
		Names   few[string] `json:"feature_names"`
		Booster xgbBooster  `json:"gradient_booster"`
		Params  struct {
			BaseScore string `json:"base_score"`
			Features  string `json:"num_feature"`
			Targets   string `json:"num_target"`
		} `json:"learner_model_param"`
		Objective struct {
			Name string `json:"name"`
		} `json:"objective"`
	} `json:"learner"`
}

type xgbBooster struct {
	Name  string   `json:"name"`
	Model xgbModel `json:"model"`
	// DART wraps a plain booster, and weighs its trees.
	Wrapped struct {
		Model xgbModel `json:"model"`
	} `json:"gbtree"`
	Weights []float64 `json:"weight_drop"`
}

type xgbModel struct {
	Params struct {
		Trees    string `json:"num_trees"`
		Parallel string `json:"num_parallel_tree"`
	} `json:"gbtree_model_param"`
	Trees   few[xgbTree] `json:"trees"`
	Weights []float64    `json:"weight_drop"`
	Cats    struct {
		// Columns has an entry for each feature, or none at all.
		Columns few[struct {
			Offsets []int32   `json:"offsets"` // of text in Values
			Values  []float64 `json:"values"`
		}] `json:"enc"`
	} `json:"cats"`
}

type xgbTree struct {
	Left        []int32   `json:"left_children"`
	Right       []int32   `json:"right_children"`
	Feature     []int64   `json:"split_indices"`
	Condition   []float64 `json:"split_conditions"`
	DefaultLeft []xgbFlag `json:"default_left"`
	Categorical []xgbFlag `json:"split_type"`
	Hessian     []float64 `json:"sum_hessian"`

	Categories    []int32 `json:"categories"`
	CategoryNodes []int32 `json:"categories_nodes"`
	CategoryStart []int32 `json:"categories_segments"`
	CategorySize  []int32 `json:"categories_sizes"`
}

// few is a list that is refused as soon as it is too long.
type few[T any] []T

func (list *few[T]) UnmarshalJSONFrom(d *jsontext.Decoder) error {
	if d.PeekKind() != '[' {
		return json.UnmarshalDecode(d, (*[]T)(list))
	} else if _, err := d.ReadToken(); err != nil {
		return err
	}
	for d.PeekKind() != ']' {
		var item T
		if len(*list) == maxJSONItems {
			return fmt.Errorf("has more than %d items", maxJSONItems)
		} else if err := json.UnmarshalDecode(d, &item); err != nil {
			return err
		}
		*list = append(*list, item)
	}
	_, err := d.ReadToken()
	return err
}

// An xgbFlag is 0 or 1, and in early versions false or true.
type xgbFlag bool

func (f *xgbFlag) UnmarshalJSON(text []byte) error {
	if *f = string(text) == "1" || string(text) == "true"; !*f && string(text) != "0" && string(text) != "false" {
		return fmt.Errorf("want 0 or 1, got %.20q", text)
	}
	return nil
}

func decodeXGBoost(r io.Reader) (*xgbFile, error) {
	text, err := io.ReadAll(io.LimitReader(r, maxJSONBytes+1))
	if err != nil {
		return nil, err
	} else if len(text) > maxJSONBytes {
		return nil, fmt.Errorf("the model is larger than %d MiB", maxJSONBytes>>20)
	}
	if text, err = standardJSON(bytes.TrimPrefix(text, []byte("\ufeff"))); err != nil {
		return nil, err
	}
	file := new(xgbFile)
	err = json.Unmarshal(text, file, jsontext.AllowInvalidUTF8(true))
	if wrong, ok := errors.AsType[*json.SemanticError](err); ok {
		return nil, fmt.Errorf("%.120s: %w", wrong.JSONPointer, cmp.Or(wrong.Err, errors.New("is of the wrong type")))
	} else if damage, ok := errors.AsType[*jsontext.SyntacticError](err); ok {
		return nil, fmt.Errorf("the JSON is damaged or cut off near byte %d: %w", damage.ByteOffset, damage.Err)
	}
	return file, err
}

// notANumber stands for NaN. Like the stand-in for infinity, it is no float32.
const notANumber = 1e308

// standardJSON puts numbers in the place of the bare NaN and Infinity that
// XGBoost writes, and counts the values before any is allocated.
func standardJSON(text []byte) ([]byte, error) {
	var out []byte
	var values, copied int
	for i := 0; i < len(text); i++ {
		switch text[i] {
		case '"':
			for i++; i < len(text) && text[i] != '"'; i++ {
				if text[i] == '\\' {
					i++
				}
			}
		case ',':
			values++
		case 'N', 'I':
			word, number := "NaN", "1e308"
			if text[i] == 'I' {
				word, number = "Infinity", "1e39"
			}
			if bytes.HasPrefix(text[i:], []byte(word)) {
				out, copied = append(append(out, text[copied:i]...), number...), i+len(word)
				i = copied - 1
			}
		}
	}
	if values > maxJSONValues {
		return nil, fmt.Errorf("the JSON has more than %d values", maxJSONValues)
	} else if out == nil {
		return text, nil
	}
	return append(out, text[copied:]...), nil
}
