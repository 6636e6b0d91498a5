package envelope

import (
	"encoding/base64"
	"encoding/json"
	"errors"
	"strconv"
	"strings"
	"time"

	"latchkey/internal/format/cell"
	"latchkey/internal/format/codec"
)

// connectSchema is a type as Connect's JsonConverter describes it.
type connectSchema struct {
	Field, Name string
	Fields      []connectSchema
	Parameters  struct{ Scale json.Number }
}

// decimalType is followed by the scale.
const decimalType = "org.apache.kafka.connect.data.Decimal "

// schemaCache holds the logical types of the last schema, by path. A topic's records mostly share one.
type schemaCache struct {
	text  string
	types map[string]string
}

// noteTypes gives the values under the root the logical types that a schema names.
func (r *Record) noteTypes(text string) error {
	if text != r.types.text {
		var schema connectSchema
		if json.Unmarshal([]byte(text), &schema) != nil {
			return errors.New("schema: is not one of Kafka Connect's")
		}
		r.types = schemaCache{text, map[string]string{}}
		schema.list("", r.types.types, 0)
	}
	for i, path := range r.Paths {
		if r.IsOwn(path) {
			r.logical[i] = r.types.types[path[len(r.Root):]]
		}
	}
	return nil
}

func (s *connectSchema) list(prefix string, types map[string]string, depth int) {
	for i := 0; i < len(s.Fields) && depth < codec.MaxDepth && len(prefix) < 1024; i++ {
		f := &s.Fields[i]
		if types[prefix+f.Field] = f.Name; f.Name+" " == decimalType {
			types[prefix+f.Field] = decimalType + f.Parameters.Scale.String()
		}
		f.list(prefix+f.Field+".", types, depth+1)
	}
}

// unavailable is what Debezium sends for a large Postgres value that did not change.
const unavailable = "__debezium_unavailable_value"

// convert turns each value that has a logical type into what it stands for, and trims text.
func (r *Record) convert(avro bool) {
	for i := range r.Cells {
		switch c := &r.Cells[i]; {
		case c.Form == codec.Object:
			*c = r.variableDecimal(i, avro)
		case c.Form == codec.Number && r.logical[i] != "":
			*c = temporal(r.logical[i], *c)
		case c.Form != codec.Text:
		case strings.HasPrefix(r.logical[i], decimalType):
			*c = decimal(*c, c.Text, strings.TrimPrefix(r.logical[i], decimalType), avro)
		case c.Text == unavailable:
			c.Text = ""
		default:
			c.Text = strings.TrimSpace(c.Text)
		}
	}
}

// variableDecimal reads the object at i if it is a NUMERIC without a fixed
// scale, which states its own. It needs no schema.
func (r *Record) variableDecimal(i int, avro bool) cell.Cell {
	object := cell.Cell{Form: codec.Object}
	if i+2 >= len(r.Paths) || !strings.EqualFold(r.Paths[i+1], r.Paths[i]+".scale") || !strings.EqualFold(r.Paths[i+2], r.Paths[i]+".value") ||
		r.Cells[i+2].Form != codec.Text {
		return object
	}
	return decimal(object, r.Cells[i+2].Text, r.Cells[i+1].Text, avro)
}

// decimal returns unread if the digits or the scale make no sense, for its field to refuse.
func decimal(unread cell.Cell, digits, scale string, avro bool) cell.Cell {
	bytes, err := []byte(digits), error(nil)
	if !avro {
		bytes, err = base64.StdEncoding.DecodeString(digits)
	}
	places, scaleErr := strconv.ParseInt(scale, 10, 8)
	if err != nil || scaleErr != nil || len(bytes) == 0 || len(bytes) > 32 {
		return unread
	}
	return cell.Cell{Text: codec.Decimal(bytes, int(places)).Text, Form: codec.Number}
}

// temporal reads a count of days or of parts of a second. Debezium's timestamps
// are of columns without a zone, so they come out without an offset.
func temporal(logical string, c cell.Cell) cell.Cell {
	const wallClock = "2006-01-02T15:04:05.999999999"
	n, err := strconv.ParseInt(c.Text, 10, 64)
	if err != nil {
		return c
	}
	switch logical {
	case "io.debezium.time.Date", "org.apache.kafka.connect.data.Date":
		if n == int64(int32(n)) {
			return cell.Cell{Text: time.Unix(n*24*60*60, 0).UTC().Format(time.DateOnly)}
		}
	case "io.debezium.time.Timestamp":
		return cell.Cell{Text: time.UnixMilli(n).UTC().Format(wallClock)}
	case "io.debezium.time.MicroTimestamp":
		return cell.Cell{Text: time.UnixMicro(n).UTC().Format(wallClock)}
	case "io.debezium.time.NanoTimestamp":
		return cell.Cell{Text: time.Unix(0, n).UTC().Format(wallClock)}
	case "org.apache.kafka.connect.data.Timestamp":
		return cell.Cell{Text: time.UnixMilli(n).UTC().Format(time.RFC3339Nano)}
	}
	return c
}
