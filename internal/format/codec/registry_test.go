package codec_test

import (
	"encoding/binary"
	"errors"
	"math/big"
	"net/http"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/linkedin/goavro/v2"
	"github.com/twmb/franz-go/pkg/sr"
	"github.com/twmb/franz-go/pkg/sr/srfake"

	"latchkey/event"
	"latchkey/internal/format/codec"
)

func newRegistry(t *testing.T) (*srfake.Registry, *codec.Registry) {
	fake := srfake.New()
	t.Cleanup(fake.Close)
	return fake, must(codec.NewRegistry(fake.URL()))
}

func frame(id int, body []byte) []byte {
	return append(binary.BigEndian.AppendUint32([]byte{0}, uint32(id)), body...)
}

const (
	personSchema = `{"type": "record", "name": "pms.Person", "fields": [{"name": "email", "type": ["string", "null"]}]}`
	// foreignSchema lacks most optional fields, has others, and uses its own types.
	foreignSchema = `{"type": "record", "name": "Booking", "namespace": "pms", "fields": [
		{"name": "previous", "type": ["null", "Booking"], "default": null},
		{"name": "guest", "type": PERSON},
		{"name": "status", "type": {"type": "enum", "name": "Status", "symbols": ["confirmed"]}},
		{"name": "total_price", "type": ["null", {"type": "bytes", "logicalType": "decimal", "precision": 9, "scale": 2}]},
		{"name": "created_at", "type": ["null", {"type": "long", "logicalType": "timestamp-millis"}]},
		{"name": "check_in_date", "type": {"type": "int", "logicalType": "date"}},
		{"name": "check_out_date", "type": "string"}, {"name": "number_of_guests", "type": "float"},
		{"name": "confirmation_code", "type": "string"}, {"name": "source", "type": "bytes"}, {"name": "listing_id", "type": "string"},
		{"name": "attributes", "type": {"type": "map", "values": "string"}}]}`
)

func foreignRecord() (schema string, datum map[string]any, want event.Event) {
	datum = map[string]any{
		"guest": map[string]any{"email": goavro.Union("string", "ada@example.com")}, "status": "confirmed",
		"total_price":   goavro.Union("bytes.decimal", big.NewRat(45050, 100)),
		"created_at":    goavro.Union("long.timestamp-millis", time.Date(2026, 3, 1, 10, 0, 0, 0, time.UTC)),
		"check_in_date": time.Date(2026, 4, 1, 0, 0, 0, 0, time.UTC), "check_out_date": "2026-04-04", "number_of_guests": 2,
		"confirmation_code": "A", "source": "direct", "listing_id": "loft", "attributes": map[string]any{"string": "x"},
	}
	return strings.Replace(foreignSchema, "PERSON", personSchema, 1), datum, must(decode(reservation,
		`"total_price": 450.5, "created_at": "2026-03-01T10:00:00Z", "guest": {"email": "ada@example.com"}, "attributes": {"string": "x"}`))
}

func TestAnotherWritersSchemaIsReadByName(t *testing.T) {
	fake, registry := newRegistry(t)
	schema, datum, want := foreignRecord()
	body := must(must(goavro.NewCodec(schema)).BinaryFromNative(nil, datum))
	fake.SeedSchema("whole", 1, 1, sr.Schema{Schema: schema})
	fake.SeedSchema("person", 1, 2, sr.Schema{Schema: personSchema})
	fake.SeedSchema("referring", 1, 3, sr.Schema{
		Schema:     strings.Replace(foreignSchema, "PERSON", `"Person"`, 1),
		References: []sr.SchemaReference{{Name: "pms.Person", Subject: "person", Version: 1}},
	})
	fake.SeedSchema("json", 1, 4, sr.Schema{Schema: "{}", Type: sr.TypeJSON})
	for _, value := range [][]byte{frame(1, body), frame(3, body), frame(4, must(codec.JSON(want)))} {
		if got, err := codec.NewDecoder(registry).Event(t.Context(), codec.Reservation, "t", value); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("schema %d gave %+v, %v\nwant %+v", value[4], got, err, want)
		}
	}
}

func TestContainerFileIsReadByName(t *testing.T) {
	schema, datum, want := foreignRecord()
	var file strings.Builder
	if err := must(goavro.NewOCFWriter(goavro.OCFConfig{W: &file, Schema: schema, CompressionName: "deflate"})).Append([]any{datum}); err != nil {
		t.Fatal(err)
	}
	draft := codec.NewDraft(codec.Reservation)
	err := must(codec.NewContainer(strings.NewReader(file.String()))).Next(draft.Set)
	if got := must(draft.Event()); err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, %v\nwant %+v", got, err, want)
	}
}

func TestOnlyTheRegistrysOwnNotFoundCondemnsARecord(t *testing.T) {
	fake, registry := newRegistry(t)
	read := func() error {
		_, err := codec.NewDecoder(registry).Event(t.Context(), codec.Reservation, "t", frame(7, nil))
		return err
	}
	if err := read(); err == nil || errors.Is(err, codec.ErrRegistryDown) {
		t.Errorf("an unknown id gave %v", err)
	}
	for _, status := range []int{http.StatusNotFound, http.StatusUnauthorized, http.StatusTooManyRequests, http.StatusInternalServerError} {
		fake.ClearInterceptors()
		fake.Intercept(func(w http.ResponseWriter, _ *http.Request) bool { w.WriteHeader(status); return true })
		if err := read(); !errors.Is(err, codec.ErrRegistryDown) {
			t.Errorf("status %d gave %v", status, err)
		}
	}
	fake.Close()
	if err := read(); !errors.Is(err, codec.ErrRegistryDown) {
		t.Errorf("a closed port gave %v", err)
	}
}

func TestAvroThatWouldExhaustMemoryIsRefused(t *testing.T) {
	fake, registry := newRegistry(t)
	huge := binary.AppendVarint(nil, 1<<30)
	for i, tc := range []struct{ field, want string }{
		{`{"type": "array", "items": "long"}`, "truncated Avro"},
		{`{"type": "map", "values": "long"}`, "truncated Avro"},
		{`"string"`, "truncated Avro"},
		{`{"type": "array", "items": "null"}`, "must take up space"},
		{`"R"`, "must not contain itself"},
	} {
		fake.SeedSchema("s", i+1, i+1, sr.Schema{Schema: `{"type": "record", "name": "R", "fields": [{"name": "f", "type": ` + tc.field + `}]}`})
		_, err := codec.NewDecoder(registry).Event(t.Context(), codec.Reservation, "t", frame(i+1, huge))
		if err == nil || !strings.Contains(err.Error(), tc.want) {
			t.Errorf("%s: got %v, want %q", tc.field, err, tc.want)
		}
	}
}
