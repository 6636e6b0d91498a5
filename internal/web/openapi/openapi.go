// Package openapi builds the API's OpenAPI 3.0 document.
//
// Each file in spec holds one topic's paths and components. They are laid over
// the schemas that Go already defines, so a file need only add what the
// definition cannot say, such as an example. Two passes then spell out what
// would be repeated by hand: see [expandSchemas] and [completePaths].
package openapi

import (
	"bytes"
	"embed"
	"fmt"
	"io/fs"
	"slices"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"
	"github.com/goccy/go-yaml"
)

//go:embed spec/*.yaml
var spec embed.FS

// Document is the same document in two encodings.
type Document struct{ JSON, YAML []byte }

// Build takes long enough that its result is worth keeping.
func Build() (Document, error) {
	doc, err := readSpec()
	if err != nil {
		return Document{}, err
	}
	defined, err := definedSchemas()
	if err != nil {
		return Document{}, err
	}
	components := child(doc, "components")
	schemas, err := expandSchemas(overlay(defined, child(components, "schemas")))
	if err != nil {
		return Document{}, err
	}
	components = with(components, "schemas", schemas)
	components = with(components, "responses", mapChildren(child(components, "responses"), identified))
	doc = with(doc, "paths", completePaths(child(doc, "paths"), components))
	return encode(with(without(doc, "components"), "components", components))
}

func readSpec() (doc object, err error) {
	names, err := fs.Glob(spec, "spec/*.yaml")
	if err != nil {
		return nil, err
	}
	// The head goes first, since a reader expects the version and the title there.
	const head = "spec/api.yaml"
	for _, name := range append([]string{head}, slices.DeleteFunc(names, func(name string) bool { return name == head })...) {
		text, err := spec.ReadFile(name)
		if err != nil {
			return nil, err
		}
		var part object
		if err := yaml.UnmarshalWithOptions(text, &part, yaml.UseOrderedMap()); err != nil {
			return nil, fmt.Errorf("reading %s: %w", name, err)
		}
		doc = overlay(doc, part)
	}
	return doc, nil
}

func encode(doc object) (Document, error) {
	var asJSON bytes.Buffer
	if err := json.MarshalWrite(&asJSON, doc, json.WithMarshalers(json.MarshalToFunc(writeObject)), jsontext.WithIndent("  ")); err != nil {
		return Document{}, fmt.Errorf("writing the OpenAPI document as JSON: %w", err)
	}
	asYAML, err := yaml.MarshalWithOptions(doc, yaml.IndentSequence(true), yaml.UseLiteralStyleIfMultiline(true))
	if err != nil {
		return Document{}, fmt.Errorf("writing the OpenAPI document as YAML: %w", err)
	}
	return Document{append(asJSON.Bytes(), '\n'), asYAML}, nil
}

func writeObject(enc *jsontext.Encoder, o object) error {
	if err := enc.WriteToken(jsontext.BeginObject); err != nil {
		return err
	}
	for _, member := range o {
		if err := enc.WriteToken(jsontext.String(fmt.Sprint(member.Key))); err != nil {
			return err
		}
		if err := json.MarshalEncode(enc, member.Value); err != nil {
			return err
		}
	}
	return enc.WriteToken(jsontext.EndObject)
}
