package openapi

import (
	"cmp"
	"fmt"
	"path"
	"slices"

	"github.com/goccy/go-yaml"
)

// completePaths gives each operation the errors that follow from its kind,
// unless it words them itself, and each reply the request's id.
func completePaths(paths, components object) object {
	return mapChildren(paths, func(item object) object {
		return mapChildren(item, func(op object) object {
			places := placesOf(slices.Concat(list(item, "parameters"), list(op, "parameters")), components)
			replies := usualErrors(op, places)
			for _, own := range mapChildren(child(op, "responses"), identified) {
				replies = with(replies, own.Key, own.Value)
			}
			slices.SortFunc(replies, func(a, b yaml.MapItem) int { return cmp.Compare(fmt.Sprint(a.Key), fmt.Sprint(b.Key)) })
			return with(op, "responses", replies)
		})
	})
}

// placesOf returns where each parameter goes: path, query or header.
func placesOf(parameters []any, components object) (places []string) {
	for _, p := range parameters {
		parameter, _ := p.(object)
		if target := member[string](parameter, "$ref"); target != "" {
			parameter = child(child(components, "parameters"), path.Base(target))
		}
		places = append(places, member[string](parameter, "in"))
	}
	return places
}

func usualErrors(op object, places []string) (replies object) {
	add := func(applies bool, status, name string) {
		if applies {
			replies = with(replies, status, ref("responses", name))
		}
	}
	isPublic := has(op, "security") && len(list(op, "security")) == 0
	isProbe := slices.Contains(list(op, "tags"), any("service"))
	add(has(op, "requestBody") || slices.Contains(places, "query"), "400", "Invalid")
	// A key that is sent is checked on every route, and checking it needs the accounts.
	add(true, "401", "Unauthenticated")
	add(true, "403", "Forbidden")
	add(true, "503", "Unavailable")
	add(slices.Contains(places, "path"), "404", "NotFound")
	add(has(op, "requestBody"), "413", "TooLarge")
	add(!isPublic && !isProbe, "429", "TooMany")
	return replies
}

func identified(reply object) object {
	if has(reply, "$ref") {
		return reply
	}
	return overlay(reply, objectOf("headers", objectOf("X-Request-Id", ref("headers", "RequestID"))))
}
