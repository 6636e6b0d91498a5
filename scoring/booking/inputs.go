package booking

import (
	"reflect"
	"strings"
)

// Inputs returns the path of each field of [Data] in JSON, such as guest.email.
func Inputs() (paths []string) {
	name := func(f reflect.StructField) string { return strings.Split(f.Tag.Get("json"), ",")[0] }
	for part := range reflect.TypeFor[Data]().Fields() {
		if part.Type.Kind() == reflect.Struct {
			for field := range part.Type.Fields() {
				paths = append(paths, name(part)+"."+name(field))
			}
		}
	}
	return paths
}
