package trees

import (
	"encoding/json"
	"errors"
	"fmt"
	"strconv"
	"strings"
)

// maxCategoryBytes bounds the memory that a list of categories can claim.
const maxCategoryBytes = 4 << 20

// readCodings reads what follows the trees. Given pandas columns of the type
// category, LightGBM trains on their codes, and ends the file with each one's
// categories. It does not say which columns those were: unless the caller chose
// otherwise they are the categorical ones, and a file where that cannot be so is refused.
func readCodings(r *sectionReader, header *section, features []string) ([]coding, error) {
	var declared, listed string
	for {
		text, err := r.readLine()
		if errors.Is(err, errTruncated) {
			break
		} else if err != nil {
			return nil, err
		} else if rest, ok := strings.CutPrefix(text, "[categorical_feature:"); ok {
			declared = strings.Trim(rest, " ]")
		} else if rest, ok := strings.CutPrefix(text, "pandas_categorical:"); ok {
			listed = rest
		}
	}
	if listed == "" {
		return nil, nil
	}
	codings, err := parseCodings(listed, declared, header.entries["feature_infos"].value, features)
	if err != nil {
		return nil, fmt.Errorf("pandas_categorical: %w", err)
	}
	return codings, nil
}

func parseCodings(listed, declared, infos string, features []string) (codings []coding, err error) {
	var lists [][]category
	if len(listed) > maxCategoryBytes {
		return nil, fmt.Errorf("is longer than %d MiB", maxCategoryBytes>>20)
	} else if err := json.Unmarshal([]byte(listed), &lists); err != nil {
		return nil, fmt.Errorf("want lists of categories: %w", err)
	}
	columns, highest := categoricalColumns(declared, infos, len(features))
	matched := len(columns) == len(lists)
	for i := 0; matched && i < len(lists); i++ {
		matched = highest[columns[i]] < len(lists[i])
	}
	for i, list := range lists {
		values, ownCodes := make([]float64, len(list)), true
		for code, c := range list {
			if c.text && matched {
				return nil, textCategories(fmt.Sprintf("column %.60q", features[columns[i]]))
			} else if c.text {
				return nil, textCategories("a column")
			}
			values[code], ownCodes = c.number, ownCodes && c.number == float64(code)
		}
		if ownCodes {
			continue
		} else if !matched {
			return nil, errors.New("the file does not show which columns these categories belong to; " +
				"train with ordered categories as plain numbers, and with categorical_feature left at auto")
		}
		c, err := newCoding(columns[i], features[columns[i]], values)
		if err != nil {
			return nil, err
		}
		codings = append(codings, c)
	}
	return codings, nil
}

// categoricalColumns lists those that the parameters declare, or whose
// feature_infos is codes and not a [range], and gives each column's highest code.
func categoricalColumns(declared, infos string, features int) (columns, highest []int) {
	highest = make([]int, features)
	categorical := make([]bool, features)
	for word := range strings.SplitSeq(declared, ",") {
		if f, err := strconv.Atoi(word); err == nil && f >= 0 && f < features {
			categorical[f] = true
		}
	}
	f := 0
	for info := range strings.FieldsSeq(infos) {
		if f < features && info != "none" && info[0] != '[' {
			categorical[f] = true
			for word := range strings.SplitSeq(info, ":") {
				code, _ := strconv.Atoi(word)
				highest[f] = max(highest[f], code)
			}
		}
		f++
	}
	for f, is := range categorical {
		if is {
			columns = append(columns, f)
		}
	}
	return columns, highest
}

// A category is a number, or true or false as 1 or 0. All else counts as text.
type category struct {
	number float64
	text   bool
}

func (c *category) UnmarshalJSON(text []byte) error {
	switch string(text) {
	case "true":
		c.number = 1
	case "false":
	default:
		number, err := strconv.ParseFloat(string(text), 64)
		c.number, c.text = number, err != nil
	}
	return nil
}
