package envelope

import (
	"cmp"
	"fmt"
	"strings"
	"time"

	"latchkey/internal/format/codec"
)

var ops = map[string]Op{"c": Inserted, "u": Updated, "d": Deleted, "r": Snapshot, "t": Truncated, "m": Nothing}

// OpOf reads Debezium's letter for an operation.
func OpOf(letter string) (Op, bool) {
	op, ok := ops[strings.ToLower(letter)]
	return op, ok
}

// openChange enters the row of a Debezium change: its after image, or for a
// delete its before image. letter is the operation, if an outer envelope has told it.
func (r *Record) openChange(letter string) error {
	after, hasAfter := r.find("after")
	_, hasBefore := r.find("before")
	_, hasConnector := r.find("source.connector")
	if _, changesSchema := r.find("ddl"); changesSchema && hasConnector && !hasAfter && !hasBefore {
		r.Op = Nothing
		return nil
	}
	if letter = cmp.Or(letter, r.text("op")); letter == "" || !hasAfter && !hasBefore && !hasConnector {
		r.openFlattened()
		return nil
	}
	op, known := OpOf(letter)
	if !known {
		return fmt.Errorf("op: must be one of Debezium's c, u, d, r, t and m, got %.10q", letter)
	}
	r.Op = op
	r.place("source.", "ts_ms")
	switch {
	case op == Deleted:
		r.Root += "before."
	case after.Form == codec.Object:
		r.Root += "after."
	case op != Truncated && op != Nothing:
		return fmt.Errorf("after: must be an object in a change with the op %s", letter)
	}
	return nil
}

// openFlattened reads the fields that ExtractNewRecordState adds to a row.
func (r *Record) openFlattened() {
	if op, ok := OpOf(r.text("__op")); ok {
		r.Op = op
	}
	if r.text("__deleted") == "true" {
		r.Op = Deleted
	}
	if r.Op != Stated || r.text("__deleted") != "" {
		r.place("__source_", "__ts_ms")
	}
}

// place reads when and where in its log the database made the change. Some
// snapshots have no such time, and then the connector's own serves.
func (r *Record) place(source, connectorTime string) {
	for _, name := range []string{connectorTime, source + "ts_ms"} {
		if at, ok := (codec.Value{Form: codec.Number, Text: r.text(name)}).Epoch(); ok {
			r.At = at.Truncate(time.Millisecond)
		}
	}
	r.Position = r.text(source+"lsn", source+"pos") + "/" + r.text(source+"row")
}
