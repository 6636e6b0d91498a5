// Package protobuf turns Protobuf records in Confluent's framing into plain
// JSON, given the schema that a registry holds for them.
package protobuf

import (
	"context"
	"encoding/base64"
	"errors"
	"fmt"
	"strings"

	"github.com/bufbuild/protocompile"
	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/reflect/protoreflect"
	"google.golang.org/protobuf/types/descriptorpb"
)

// The limits on what is read.
const (
	maxSchemaBytes  = 1 << 20 // a schema and its imports together
	maxImports      = 100
	maxMessageBytes = 1 << 20
	maxDepth        = 32      // of nested messages, in a record and in its message indexes
	maxJSONBytes    = 8 << 20 // zero values take no room in a record, so its JSON can be far larger
)

// rootPath names the registered schema in errors. A registry keeps no file name for it.
const rootPath = "(schema)"

// Schema is one compiled .proto file. It is safe for concurrent use.
type Schema struct {
	file protoreflect.FileDescriptor
	// logical holds the fields whose numbers count days or time since 1970.
	logical map[protoreflect.FullName]logicalType
}

// Compile reads a schema, given as .proto text or as a FileDescriptorProto in
// base64. Its imports are given in either form, by the names of its
// references. Those that a registry takes for granted need not be given.
func Compile(text string, imports map[string]string) (*Schema, error) {
	size := len(text)
	for _, imported := range imports {
		size += len(imported)
	}
	if size > maxSchemaBytes {
		return nil, fmt.Errorf("the Protobuf schema and its imports are over the limit of %d MiB", maxSchemaBytes>>20)
	} else if len(imports) > maxImports {
		return nil, fmt.Errorf("the Protobuf schema has %d imports, and the limit is %d", len(imports), maxImports)
	}
	given := protocompile.ResolverFunc(func(path string) (protocompile.SearchResult, error) {
		if path == rootPath {
			return readFile(path, text), nil
		} else if imported, ok := imports[path]; ok {
			return readFile(path, imported), nil
		} else if builtin, ok := builtinFiles[path]; ok {
			return readFile(path, builtin), nil
		}
		return protocompile.SearchResult{}, fmt.Errorf("the import %q is neither among its references nor built in", path)
	})
	compiler := protocompile.Compiler{Resolver: protocompile.WithStandardImports(given), MaxParallelism: 1}
	files, err := compiler.Compile(context.Background(), rootPath)
	if _, panicked := errors.AsType[protocompile.PanicError](err); panicked {
		return nil, errors.New("the Protobuf schema does not compile: it is malformed")
	} else if err != nil {
		return nil, fmt.Errorf("the Protobuf schema does not compile: %w", err)
	}
	s := &Schema{file: files[0], logical: map[protoreflect.FullName]logicalType{}}
	s.findLogicalTypes(s.file.Messages())
	return s, nil
}

// readFile tells the two forms apart. Any .proto text that declares something
// has a brace or a semicolon, so it is never valid base64.
func readFile(path, text string) protocompile.SearchResult {
	var file descriptorpb.FileDescriptorProto
	if packed, err := base64.StdEncoding.DecodeString(text); err == nil && proto.Unmarshal(packed, &file) == nil {
		file.Name = &path
		return protocompile.SearchResult{Proto: &file}
	}
	return protocompile.SearchResult{Source: strings.NewReader(text)}
}

// message follows a record's indexes: the first counts the file's messages,
// and each further one counts the messages declared inside the last.
func (s *Schema) message(indexes []int) (found protoreflect.MessageDescriptor, err error) {
	if len(indexes) == 0 {
		indexes = []int{0}
	}
	declared := s.file.Messages()
	for _, index := range indexes {
		if index < 0 || index >= declared.Len() || declared.Get(index).IsMapEntry() {
			return nil, fmt.Errorf("the Protobuf schema has no message at the indexes %v", indexes)
		}
		found = declared.Get(index)
		declared = found.Messages()
	}
	return found, nil
}
