package codec

import (
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"
)

// everyType has each of Avro's types, at each depth that is read differently.
const everyType = `{"type": "record", "name": "All", "fields": [
	{"name": "text", "type": ["null", "string", "bytes"]}, {"name": "yes", "type": "boolean"},
	{"name": "day", "type": {"type": "int", "logicalType": "date"}},
	{"name": "at", "type": ["null", {"type": "long", "logicalType": "timestamp-micros"}, "float", "double"]},
	{"name": "price", "type": {"type": "fixed", "name": "F", "size": 2, "logicalType": "decimal", "scale": 2}},
	{"name": "word", "type": {"type": "enum", "name": "E", "symbols": ["a", "b"]}},
	{"name": "list", "type": {"type": "array", "items": ["int", "All"]}},
	{"name": "map", "type": {"type": "map", "values": ["null", "E", {"type": "map", "values": "long"}]}},
	{"name": "inner", "type": ["null", "All"]}]}`

// flatten names the values of what goavro has decoded, two levels down.
func flatten(n *node, datum any, prefix string, into map[string]string) {
	for name, value := range datum.(map[string]any) {
		var inner *node
		if n.kind == "map" {
			inner = n.children[0]
		} else {
			inner = n.fields[slices.IndexFunc(n.fields, func(m member) bool { return m.name == name })].node
		}
		if wrapper, _ := value.(map[string]any); inner.kind == "union" && value != nil {
			inner = inner.children[slices.IndexFunc(inner.children, func(branch *node) bool { return wrapper[branch.name] != nil })]
			value = wrapper[inner.name]
		}
		v := Value{Form: List}
		switch x := value.(type) {
		case nil:
			continue
		case string:
			v = Value{Form: Text, Text: x}
		case bool:
			v = Value{Form: Bool, Text: fmt.Sprint(x)}
		case []byte:
			v = inner.binary(x)
		case int32:
			v = inner.integer(int64(x))
		case int64:
			v = inner.integer(x)
		case float32:
			v = Value{Form: Number, Text: strconv.FormatFloat(float64(x), 'f', -1, 32)}
		case float64:
			v = Value{Form: Number, Text: strconv.FormatFloat(x, 'f', -1, 64)}
		case map[string]any:
			if v.Form = Object; prefix == "" {
				flatten(inner, x, name+".", into)
			}
		}
		into[prefix+name] = fmt.Sprint(v)
	}
}

// agreesWithGoavro reports whether the data was a record.
func agreesWithGoavro(t *testing.T, s *schema, data []byte) bool {
	got, want := map[string]string{}, map[string]string{}
	err := s.scan(data, false, func(name string, v Value) { got[name] = fmt.Sprint(v) })
	if errors.Is(err, errTooDeep) {
		return false
	}
	datum, theirs := s.decode(data)
	if theirs == nil {
		flatten(s.root, datum, "", want)
	}
	switch {
	case err != nil && strings.HasSuffix(err.Error(), " bits"): // goavro drops the excess
	case theirs != nil && strings.Contains(theirs.Error(), "duplicate key"): // Here the last holds, as in JSON.
	case (err == nil) != (theirs == nil) || err == nil && !maps.Equal(got, want):
		t.Fatalf("%x:\n got %v, %v\nwant %v, %v", data, got, err, want, theirs)
	}
	return err == nil
}

func TestScanAgreesWithGoavro(t *testing.T) {
	s, rng, records := mustParseSchema(everyType), rand.New(rand.NewPCG(1, 2)), 0
	for range 3000 {
		// Small bytes are valid counts and branches often enough.
		data := make([]byte, 40)
		for i := range data {
			data[i] = []byte{0, 0, 0, 0, 0, 2, 2, 2, 4, 1, 6, 0x81}[rng.IntN(12)]
		}
		for end := 8; end < len(data); end++ {
			if agreesWithGoavro(t, s, data[:end]) {
				records++
			}
		}
	}
	if records < 50 {
		t.Errorf("only %d inputs were records", records)
	}
}

func TestScanRefusesEndlessNesting(t *testing.T) {
	s := mustParseSchema(`{"type": "record", "name": "R", "fields": [{"name": "r", "type": ["null", "R"]}]}`)
	if err := s.scan([]byte(strings.Repeat("\x02", 200_000)+"\x00"), false, func(string, Value) {}); !errors.Is(err, errTooDeep) {
		t.Errorf("got %v", err)
	}
}

func FuzzScan(f *testing.F) {
	s := mustParseSchema(everyType)
	f.Add([]byte("\x02\x02a\x01\x04\x02\x08\x01\x02\x02\x02\x00\x06\x00\x02\x02k\x04\x01\x06\x02x\x02\x00\x00\x00"))
	f.Fuzz(func(t *testing.T, data []byte) { agreesWithGoavro(t, s, data) })
}
