package e2e

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/fxamacker/cbor/v2"
)

// redisDump is every key with its elements. It is nil for the embedded Redis, which nothing outside can read.
type redisDump map[string][]string

func (r *redisServer) dump() redisDump {
	if r == nil {
		return nil
	}
	ctx, dump := r.t.Context(), redisDump{}
	keys, err := r.client.Keys(ctx, "*").Result()
	r.must(err)
	for _, key := range keys {
		switch kind := r.client.Type(ctx, key).Val(); kind {
		case "none":
		case "string":
			dump[key] = []string{r.client.Get(ctx, key).Val()}
		case "list":
			dump[key] = r.client.LRange(ctx, key, 0, -1).Val()
		case "set":
			dump[key] = r.client.SMembers(ctx, key).Val()
		case "zset":
			dump[key] = r.client.ZRange(ctx, key, 0, -1).Val()
		case "hash":
			for field, value := range r.client.HGetAll(ctx, key).Val() {
				dump[key] = append(dump[key], field, value)
			}
		default:
			r.t.Fatalf("%s is a %s", key, kind)
		}
	}
	return dump
}

func (d redisDump) less(account string) redisDump {
	maps.DeleteFunc(d, func(key string, _ []string) bool { return strings.Contains(key, ":"+account+":") })
	return d
}

func (d redisDump) String() string { return fmt.Sprint(map[string][]string(d)) }

// sealedOfZora returns the byte strings in her journals that are long enough to have a nonce and a tag.
func (s *stack) sealedOfZora(d redisDump) (sealed []string) {
	var walk func(any)
	walk = func(value any) {
		switch v := value.(type) {
		case []byte:
			if len(v) > 12+16 {
				sealed = append(sealed, string(v))
			}
		case []any:
			for _, item := range v {
				walk(item)
			}
		case map[any]any:
			walk(slices.Collect(maps.Values(v)))
		}
	}
	for key, steps := range d {
		if strings.Contains(key, ":default:r:Z") {
			for _, step := range steps {
				var value any
				s.must(cbor.Unmarshal([]byte(step), &value))
				walk(value)
			}
		}
	}
	return sealed
}

// tracesOfZora returns the hashes in the keys that her events brought, and her sealed documents.
func (s *stack) tracesOfZora(without, with redisDump) (traces []string) {
	if with == nil {
		return nil
	}
	hashed, before := regexp.MustCompile(`:([\w-]{16})$`), without.String()
	for key := range with {
		if m := hashed.FindStringSubmatch(key); m != nil && !strings.Contains(before, m[1]) {
			traces = append(traces, m[1])
		}
	}
	// Two addresses, a phone, a card, a device and an IP address; four bookings, a payment and a verdict.
	sealed := s.sealedOfZora(with)
	if len(traces) < 6 || len(sealed) < 6 {
		s.t.Fatalf("only %d hashes and %d documents were found in %q", len(traces), len(sealed), slices.Sorted(maps.Keys(with)))
	}
	return append(traces, sealed...)
}

func (s *stack) holdsNone(d redisDump, traces []string) {
	s.t.Helper()
	for key, elements := range d {
		text := key + " " + strings.Join(elements, " ")
		s.holdsNothingOfZora(key, text)
		for _, trace := range traces {
			if strings.Contains(text, trace) {
				s.t.Errorf("%s holds %.40q", key, trace)
			}
		}
	}
	// A rebuild would have sealed them anew.
	if sealed := s.sealedOfZora(d); len(sealed) > 0 {
		s.t.Errorf("her journals hold %q", sealed)
	}
}
