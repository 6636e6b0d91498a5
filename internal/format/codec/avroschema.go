package codec

import (
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/linkedin/goavro/v2"
)

// goavro allocates what a block header claims before it reads the block, and
// offers no other place to say that a record is small.
func init() {
	goavro.MaxBlockCount = 1 << 18
	goavro.MaxBlockSize = 64 << 20
}

// schema is a writer's Avro schema, ready to decode with.
//
// goavro is given the Parsing Canonical Form, and logical types are applied
// here. Given the original, goavro computes another fingerprint than the
// specification does, and knows only some of the logical types.
type schema struct {
	root  *node
	codec *goavro.Codec
}

// node is one type within a schema.
type node struct {
	kind     string // a primitive's name, record, enum, fixed, array, map or union
	name     string // what a union calls it: the full name, or else the kind
	logical  string
	connect  string // the name of its logical type in Kafka Connect
	scale    int
	size     int
	symbols  []string
	fields   []member
	children []*node // a union's branches, or the one type in an array or a map
	open     bool    // its definition is still being read
}

type member struct {
	name string
	node *node
}

// declaration is the JSON object form of a type.
type declaration struct {
	Type        json.RawMessage
	Name        string
	Namespace   *string
	LogicalType string
	Connect     string `json:"connect.name"`
	Scale       int
	Size        int
	Symbols     []string
	Items       json.RawMessage
	Values      json.RawMessage
	Fields      []struct {
		Name string
		Type json.RawMessage
	}
}

// parseSchema reads a record's schema, after the schemas that it refers to.
func parseSchema(text string, references ...string) (*schema, error) {
	names := namedTypes{}
	var root *node
	for _, text := range append(references, text) {
		var err error
		if root, err = names.parse(json.RawMessage(text), "", 0); err != nil {
			return nil, err
		}
	}
	codec, err := goavro.NewCodec(string(root.canonical(nil, map[*node]bool{})))
	if err != nil {
		return nil, err
	}
	return &schema{root, codec}, nil
}

func mustParseSchema(text string) *schema {
	s, err := parseSchema(text)
	if err != nil {
		panic(err)
	}
	return s
}

type namedTypes map[string]*node

func (names namedTypes) parse(text json.RawMessage, namespace string, depth int) (*node, error) {
	if depth > MaxDepth {
		return nil, errTooDeep
	}
	var name string
	if json.Unmarshal(text, &name) == nil {
		return names.lookup(name, namespace)
	}
	var branches []json.RawMessage
	if json.Unmarshal(text, &branches) == nil {
		union := &node{kind: "union", name: "union"}
		for _, branch := range branches {
			child, err := names.parse(branch, namespace, depth+1)
			if err != nil {
				return nil, err
			}
			union.children = append(union.children, child)
		}
		return union, nil
	}
	var d declaration
	if err := json.Unmarshal(text, &d); err != nil {
		return nil, fmt.Errorf("not an Avro schema: %w", err)
	}
	return names.declare(&d, namespace, depth)
}

func (names namedTypes) lookup(name, namespace string) (*node, error) {
	if isPrimitive(name) {
		return &node{kind: name, name: name}, nil
	}
	for _, full := range []string{fullName(name, namespace), name} {
		if n, ok := names[full]; ok {
			return n, nil
		}
	}
	return nil, fmt.Errorf("unknown type %.80q", name)
}

func (names namedTypes) declare(d *declaration, namespace string, depth int) (*node, error) {
	var kind string
	_ = json.Unmarshal(d.Type, &kind) // Anything but a name is left to the last case.
	n := &node{kind: kind, name: kind, logical: d.LogicalType, connect: d.Connect, scale: d.Scale, size: d.Size, symbols: d.Symbols}
	switch {
	case isPrimitive(kind):
		return n, nil
	case kind == "array" || kind == "map":
		item, err := names.parse(slices.Concat(d.Items, d.Values), namespace, depth+1)
		if err != nil {
			return nil, err
		}
		if kind == "array" && item.takesNoBytes() {
			// A few bytes could claim any number of them.
			return nil, errors.New("an array's items must take up space")
		}
		n.children = []*node{item}
		return n, nil
	case kind == "record" || kind == "enum" || kind == "fixed":
		if d.Namespace != nil {
			namespace = *d.Namespace
		}
		n.name = fullName(d.Name, namespace)
		names[n.name] = n
		return n, names.declareFields(n, d, depth)
	default:
		return names.parse(d.Type, namespace, depth+1)
	}
}

func (names namedTypes) declareFields(record *node, d *declaration, depth int) error {
	namespace := record.name[:max(strings.LastIndexByte(record.name, '.'), 0)]
	record.open = true
	for _, f := range d.Fields {
		child, err := names.parse(f.Type, namespace, depth+1)
		if err != nil {
			return fmt.Errorf("%.80s: %w", f.Name, err)
		}
		if child.open {
			// With no union or array to end it, decoding would recurse for ever.
			return fmt.Errorf("%.80s: a record must not contain itself", f.Name)
		}
		record.fields = append(record.fields, member{f.Name, child})
	}
	record.open = false
	return nil
}

func isPrimitive(name string) bool {
	return slices.Contains([]string{"null", "boolean", "int", "long", "float", "double", "bytes", "string"}, name)
}

func fullName(name, namespace string) string {
	if namespace == "" || strings.Contains(name, ".") {
		return name
	}
	return namespace + "." + name
}

func (n *node) takesNoBytes() bool {
	switch {
	case n.kind == "fixed":
		return n.size == 0
	case n.kind == "record" && !n.open:
		return !slices.ContainsFunc(n.fields, func(m member) bool { return !m.node.takesNoBytes() })
	}
	return n.kind == "null"
}

// canonical appends the Parsing Canonical Form of the Avro specification.
func (n *node) canonical(out []byte, defined map[*node]bool) []byte {
	if isPrimitive(n.kind) || defined[n] {
		return strconv.AppendQuote(out, n.name)
	}
	list := func(count int, item func(i int)) {
		out = append(out, '[')
		for i := range count {
			if i > 0 {
				out = append(out, ',')
			}
			item(i)
		}
		out = append(out, ']')
	}
	switch n.kind {
	case "union":
		list(len(n.children), func(i int) { out = n.children[i].canonical(out, defined) })
		return out
	case "array":
		return append(n.children[0].canonical(append(out, `{"type":"array","items":`...), defined), '}')
	case "map":
		return append(n.children[0].canonical(append(out, `{"type":"map","values":`...), defined), '}')
	}
	defined[n] = true
	out = fmt.Appendf(out, `{"name":%q,"type":%q,`, n.name, n.kind)
	switch n.kind {
	case "fixed":
		out = fmt.Appendf(out, `"size":%d`, n.size)
	case "enum":
		out = append(out, `"symbols":`...)
		list(len(n.symbols), func(i int) { out = strconv.AppendQuote(out, n.symbols[i]) })
	case "record":
		out = append(out, `"fields":`...)
		list(len(n.fields), func(i int) {
			out = append(n.fields[i].node.canonical(fmt.Appendf(out, `{"name":%q,"type":`, n.fields[i].name), defined), '}')
		})
	}
	return append(out, '}')
}
