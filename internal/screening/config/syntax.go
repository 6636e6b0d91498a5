package config

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/goccy/go-yaml"
	"github.com/goccy/go-yaml/ast"
	"github.com/goccy/go-yaml/lexer"
	"github.com/goccy/go-yaml/token"
)

const quoteIt = "put the expression in single quotes, as YAML gives its own meaning to a leading ! and to , [ ] : and #"

// checkTags refuses what YAML would drop in silence: the ! of "when: ! missing(x)".
func checkTags(text string) error {
	for _, t := range lexer.Tokenize(text) {
		if t.Type == token.TagType && t.Value != "!!str" {
			return fmt.Errorf("line %d: a value starts with !; write not, or %s", t.Position.Line, quoteIt)
		}
	}
	return nil
}

// checkNesting comes before the parser, whose memory grows with the square of
// the depth. Nesting by indentation is bounded by the file's size.
func checkNesting(text string) error {
	const maxDepth = 32
	brackets := 0
	for i, line := range strings.Split(text, "\n") {
		words := strings.Fields(line)
		dashes := len(words) - len(slices.DeleteFunc(words, func(w string) bool { return w == "-" || w == "?" || w == ":" }))
		for _, r := range line {
			switch r {
			case '[', '{':
				brackets++
			case ']', '}':
				brackets = max(brackets-1, 0)
			}
			if brackets > maxDepth || dashes > 4*maxDepth {
				return fmt.Errorf("line %d: nested deeper than the limit of %d", i+1, maxDepth)
			}
		}
	}
	return nil
}

var (
	hasExpression = regexp.MustCompile(`\b(when|where|value|expr): +[^'" ]`)
	goType        = regexp.MustCompile(`^cannot unmarshal (\S+).* of type (\S+)$`)
	plainKey      = regexp.MustCompile(`^unknown field "\w+"$`)
)

// bareStar matches a key * without quotes, which YAML takes for an alias.
var bareStar = regexp.MustCompile(`(^|[\s{,])\*\s*:`)

// located leaves out the excerpt that the YAML package would print, which may
// show addresses from the ignore list.
func located(err error, text string) error {
	fault, ok := errors.AsType[yaml.Error](err)
	if !ok || fault.GetToken() == nil {
		return err
	}
	line, message := fault.GetToken().Position.Line, fault.GetMessage()
	if types := goType.FindStringSubmatch(message); types != nil && types[2] == "string" {
		message = "takes one value, and not a list or a mapping"
	} else if types != nil {
		message = "must be a number"
	} else if strings.HasSuffix(message, "where mapping is expected") {
		message = "takes keys of its own, as in {file: model.txt}; see docs/reference/commands.md"
	}
	var written string
	if lines := strings.Split(text, "\n"); line >= 1 && line <= len(lines) {
		written = lines[line-1]
	}
	if bareStar.MatchString(written) {
		message += `; as a key, * needs quotes: "*"`
	} else if hasExpression.MatchString(written) && !plainKey.MatchString(message) {
		message += "; " + quoteIt
	}
	return fmt.Errorf("line %d: %s", line, message)
}

// lineOf falls back on the key's parent, for one that is required and absent.
func lineOf(root ast.Node, key string) string {
	for ; root != nil && key != ""; key = key[:max(strings.LastIndexAny(key, ".["), 0)] {
		if path, err := yaml.PathString("$." + key); err == nil {
			if node, err := path.FilterNode(root); err == nil && node != nil {
				return fmt.Sprintf("line %d: ", node.GetToken().Position.Line)
			}
		}
	}
	return ""
}
