// Package envelope finds the row inside a record that another tool has wrapped:
// Kafka Connect's schema and payload, a CloudEvent, and a Debezium change, in
// any combination and any letter case. It also applies their logical types.
package envelope

import (
	"encoding/base64"
	"errors"
	"fmt"
	"strings"
	"time"

	"latchkey/event"
	"latchkey/internal/format/cell"
	"latchkey/internal/format/codec"
)

// Op is what happened to a row.
type Op uint8

// The operations. A record that is no change has [Stated].
const (
	Stated Op = iota
	Inserted
	Updated
	Deleted
	// Snapshot is a row as it stood when a connector started.
	Snapshot
	// Truncated is a whole table emptied. It has no row.
	Truncated
	// Nothing is a tombstone, a heartbeat or a transaction's marker.
	Nothing
)

// Change is what a record's envelope, or its carrier, says of its row.
type Change struct {
	Op Op
	// At is when it happened, or zero.
	At time.Time
	// ID is a CloudEvent's.
	ID string
	// Position is the place of a change in its database's log.
	Position string
}

// Record is one record's values by their paths. It may be used again for the next.
type Record struct {
	Paths []string
	Cells []cell.Cell
	// Root starts the paths of the row's own values, as "payload.after." does.
	Root string
	Change

	logical []string // by value, from an Avro schema
	types   schemaCache
}

// Read fills the record from a function that visits its values as
// [codec.Payload.Flatten] does. avro says that bytes come as they are, and not in base64.
func (r *Record) Read(flatten func(codec.Visitor) error, avro bool) error {
	r.Paths, r.Cells, r.logical, r.Root, r.Change = r.Paths[:0], r.Cells[:0], r.logical[:0], "", Change{}
	if err := flatten(r.add); err != nil {
		return err
	}
	if err := r.openConnect(); err != nil {
		return err
	}
	op, err := r.openCloudEvent()
	if err != nil {
		return err
	}
	if err := r.openChange(op); err != nil {
		return err
	}
	r.convert(avro)
	r.openEmbedded()
	return nil
}

func (r *Record) add(path string, v codec.Value) {
	c := cell.Cell{Text: v.Text, Form: v.Form}
	switch v.Form {
	case codec.Null:
		c = cell.Cell{}
	case codec.Time:
		c = cell.Cell{Text: v.Time.Format(time.RFC3339Nano)}
	}
	r.Paths, r.Cells, r.logical = append(r.Paths, path), append(r.Cells, c), append(r.logical, v.Logical)
}

// find returns the value with a name under the root, and whether there is one, though it be null.
func (r *Record) find(name string) (cell.Cell, bool) {
	for i, path := range r.Paths {
		if len(path) == len(r.Root)+len(name) && strings.EqualFold(path[len(r.Root):], name) && r.IsOwn(path) {
			return r.Cells[i], true
		}
	}
	return cell.Cell{}, false
}

// IsOwn reports whether a path is that of one of the row's own values.
func (r *Record) IsOwn(path string) bool {
	return len(path) > len(r.Root) && strings.EqualFold(path[:len(r.Root)], r.Root)
}

// text returns the first of the named values that is not blank.
func (r *Record) text(names ...string) string {
	for _, name := range names {
		if c, _ := r.find(name); c.Text != "" {
			return c.Text
		}
	}
	return ""
}

// openConnect enters the payload that Connect's JsonConverter writes with schemas.enable.
func (r *Record) openConnect() error {
	schema, described := r.find(codec.ConnectSchema)
	if !described {
		return nil
	}
	switch payload, ok := r.find("payload"); {
	case ok && payload.Blank():
		r.Op = Nothing
	case payload.Form == codec.Object:
		r.Root += "payload."
		if schema.Form == codec.Object && schema.Text != "" {
			return r.noteTypes(schema.Text)
		}
	}
	return nil
}

// openCloudEvent enters the data of a CloudEvent in structured mode. It returns
// the operation, if it is one of Debezium's, which says that outside the data.
func (r *Record) openCloudEvent() (op string, err error) {
	if r.text("specversion") == "" {
		return "", nil
	}
	r.ID, op = r.text("id"), r.text("iodebeziumop")
	r.At, _ = event.ParseTime(r.text("time"), time.UTC) // The time is optional, and only a default.
	data, _ := r.find("data")
	if encoded := r.text("data_base64"); encoded != "" {
		decoded, err := base64.StdEncoding.DecodeString(encoded)
		if err != nil {
			return "", errors.New("data_base64: must be base64")
		}
		data = cell.Cell{Text: string(decoded)}
	}
	if r.Root += "data."; data.Form != codec.Object {
		err := codec.JSONPayload([]byte(data.Text)).Flatten(func(path string, v codec.Value) { r.add(r.Root+path, v) })
		if err != nil {
			return "", fmt.Errorf("the CloudEvent's data: %w", err)
		}
	}
	return op, r.openConnect()
}
