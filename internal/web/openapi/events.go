package openapi

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/goccy/go-yaml"

	"latchkey/event"
	"latchkey/internal/format/codec"
)

// eventSchemas turns the Avro schemas of events and decisions into those of their JSON.
func eventSchemas() (object, error) {
	var reservation, payment, decision object
	for text, into := range map[string]*object{
		event.ReservationSchema(): &reservation, event.PaymentSchema(): &payment, event.DecisionSchema(): &decision,
	} {
		if err := yaml.UnmarshalWithOptions([]byte(text), into, yaml.UseOrderedMap()); err != nil {
			return nil, fmt.Errorf("reading an Avro schema: %w", err)
		}
	}
	parts := child(fromAvro(reservation), "properties")
	return objectOf(
		// The key names the account, and the path a payment's reservation.
		"ReservationInput", input(codec.Reservation, fromAvro(reservation, "account_id", codec.MissingName, codec.FraudLabelName)),
		"PaymentInput", input(codec.Payment, fromAvro(payment, "account_id", "reservation_id", codec.MissingName, codec.FraudLabelName)),
		"ReservationEvent", fromAvro(reservation),
		"Payment", fromAvro(payment),
		"Decision", fromAvro(decision),
		"Guest", child(parts, "guest"),
		"Identification", child(parts, "identification"),
		"IDChecks", child(parts, "id_checks"),
		"Device", child(parts, "device"),
		"Attributes", child(parts, "attributes"),
		"MissingFields", child(parts, codec.MissingName),
	), nil
}

// fromAvro takes a field with a default for one that may be left out.
func fromAvro(avro object, omitted ...string) object {
	var properties object
	var required []any
	for _, f := range list(avro, "fields") {
		field, _ := f.(object)
		name, doc := member[string](field, "name"), member[string](field, "doc")
		if slices.Contains(omitted, name) {
			continue
		}
		p := fromAvroType(member[any](field, "type"))
		if words := choices(doc); words != nil {
			p = oneOf(words...)
		}
		if properties = with(properties, name, with(p, "description", doc)); !has(field, "default") {
			required = append(required, name)
		}
	}
	return with(record(properties, required), "description", member[string](avro, "doc"))
}

func fromAvroType(avro any) object {
	switch t := avro.(type) {
	case string:
		return objectOf("type", cmp.Or(map[string]string{"int": "integer", "long": "integer", "double": "number"}[t], t))
	case []any:
		if t[0] == "null" {
			return fromAvroType(t[1])
		}
		var types []any
		for _, branch := range t {
			types = append(types, fromAvroType(branch))
		}
		return objectOf("oneOf", types)
	}
	t, _ := avro.(object)
	switch member[string](t, "type") {
	case "record":
		return fromAvro(t)
	case "array":
		return objectOf("type", "array", "items", fromAvroType(member[any](t, "items")))
	case "map":
		return objectOf("type", "object", "additionalProperties", fromAvroType(member[any](t, "values")))
	}
	return objectOf("type", "string", "format", "date-time") // the only logical type in use
}

var listOfWords = regexp.MustCompile(`(?:^|: )((?:\w+, )*\w+ or \w+)[.,]`)

// choices reads a field's values from a doc such as "card or ach.". The Avro
// schemas have no enums, which could not gain a value without breaking old
// readers. A test holds these lists to what an event accepts.
func choices(doc string) []string {
	match := listOfWords.FindStringSubmatch(doc)
	if match == nil {
		return nil
	}
	return strings.Split(strings.Replace(match[1], " or ", ", ", 1), ", ")
}

// input adds the limits that all fields of one type share.
func input(kind codec.Kind, s object) object {
	for _, f := range codec.Fields(kind) {
		var limits object
		switch {
		case f.Type == codec.IntegerField:
			limits = objectOf("minimum", 0, "maximum", math.MaxInt32)
		case f.Type == codec.NumberField:
			limits = objectOf("minimum", 0, "maximum", int64(1e15))
		case f.Type == codec.DateField:
			limits = objectOf("allOf", []any{ref("schemas", "Moment")})
		case f.Type == codec.TextField && f.Required:
			limits = objectOf("minLength", 1)
		}
		s = constrain(s, strings.Split(f.Name, "."), limits)
	}
	return s
}

func constrain(s object, path []string, limits object) object {
	if len(path) == 0 {
		return overlay(s, limits)
	}
	properties := child(s, "properties")
	if !has(properties, path[0]) {
		return s
	}
	return with(s, "properties", with(properties, path[0], constrain(child(properties, path[0]), path[1:], limits)))
}
