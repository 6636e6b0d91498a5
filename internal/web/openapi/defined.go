package openapi

import (
	"math"
	"reflect"
	"strings"

	"latchkey/internal/account"
	"latchkey/internal/account/listing"
	"latchkey/internal/account/lists"
	"latchkey/internal/reservation/intake"
	"latchkey/internal/reservation/notify"
	"latchkey/scoring"
	"latchkey/scoring/booking"
	"latchkey/scoring/fraudshield"
)

// definedSchemas returns the schemas that have their definition elsewhere.
func definedSchemas() (object, error) {
	events, err := eventSchemas()
	return overlay(events, objectOf(
		"FeaturesInput", features(),
		"ShieldTransaction", shieldTransaction(),
		"ShieldClass", oneOf(fraudshield.Safe.String(), fraudshield.Manual.String(), fraudshield.Fraud.String()),
		"Evidence", reflected(reflect.TypeFor[booking.Evidence]()),
		"TrainingReport", reflected(reflect.TypeFor[booking.Report]()),
		"PropertyType", oneOf(listing.PropertyTypes()...),
		"EntryKind", oneOf(lists.Kinds()...),
		"WebhookKey", oneOf(notify.Keys()...),
		"ProcessorName", oneOf(intake.Sources()...),
		"PMS", oneOf(account.PMSNames()...),
	)), err
}

func oneOf[T ~string](words ...T) object {
	values := make([]any, len(words))
	for i, word := range words {
		values[i] = string(word)
	}
	return objectOf("type", "string", "enum", values)
}

func record(properties object, required []any) object {
	if len(required) == 0 {
		return objectOf("type", "object", "properties", properties)
	}
	return objectOf("type", "object", "required", required, "properties", properties)
}

func features() object {
	var properties object
	for f := range scoring.Features() {
		least, most := f.Range()
		p := objectOf("type", "number", "description", f.Meaning(), "default", f.Default(), "minimum", least)
		if !math.IsInf(most, 1) {
			p = with(p, "maximum", most)
		}
		properties = with(properties, f.String(), p)
	}
	return record(properties, nil)
}

func shieldTransaction() object {
	var properties object
	var required []any
	for i, name := range fraudshield.Inputs() {
		least, most := fraudshield.Range(i)
		properties, required = with(properties, name, objectOf("type", "integer", "minimum", least, "maximum", most)), append(required, name)
	}
	return record(properties, required)
}

// reflected describes a reply that its fields' names and types explain well enough.
func reflected(t reflect.Type) object {
	switch t.Kind() {
	case reflect.Pointer:
		return reflected(t.Elem())
	case reflect.Slice:
		return objectOf("type", "array", "items", reflected(t.Elem()))
	case reflect.Bool:
		return objectOf("type", "boolean")
	case reflect.Int:
		return objectOf("type", "integer")
	case reflect.Float64:
		return objectOf("type", "number")
	case reflect.String:
		return objectOf("type", "string")
	}
	var properties object
	var required []any
	for field := range t.Fields() {
		name, options, _ := strings.Cut(field.Tag.Get("json"), ",")
		if properties = with(properties, name, reflected(field.Type)); options == "" {
			required = append(required, name)
		}
	}
	return record(properties, required)
}
