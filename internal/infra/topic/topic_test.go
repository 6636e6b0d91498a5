package topic_test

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
	"github.com/twmb/franz-go/pkg/kgo"
	"github.com/twmb/franz-go/pkg/sr"
	"github.com/twmb/franz-go/pkg/sr/srfake"
	"google.golang.org/protobuf/encoding/protowire"

	"latchkey/event"
	"latchkey/internal/format/codec"
	"latchkey/internal/format/mapping"
	"latchkey/internal/infra/topic"
)

const stay = `"confirmation_code":"A","status":"CONFIRMED","source":"direct","listing_id":"loft","number_of_guests":2,"total_price":450,` +
	`"check_in_date":"2026-04-01","check_out_date":"2026-04-04"`

var stamp = time.Date(2026, 3, 5, 0, 0, 0, 0, time.UTC)

func record(value string, headers ...string) *kgo.Record {
	r := &kgo.Record{Topic: "t", Value: []byte(value), Timestamp: stamp}
	for i := 0; i < len(headers); i += 2 {
		r.Headers = append(r.Headers, kgo.RecordHeader{Key: headers[i], Value: []byte(headers[i+1])})
	}
	return r
}

func reservationOf(t *testing.T, in *topic.Inputs, r *kgo.Record) *event.Reservation {
	t.Helper()
	e, err := in.Event(t.Context(), codec.Reservation, r)
	if err != nil {
		t.Fatal(err)
	}
	return e.(*event.Reservation)
}

// The id is the one that the first release gave this record, of which it read only the exact names.
func TestReadingMoreOfARecordKeepsItsIdentity(t *testing.T) {
	var warnings []string
	in := topic.NewInputs(codec.NewDecoder(nil), func(warning string) { warnings = append(warnings, warning) })
	const released = "{" + stay + `,"updated_at":"2026-03-01T10:00:00Z","guest_email":"ada@example.com","accountId":7,"Id":9,"attributes_floor":3,"CreatedAt":`
	r := reservationOf(t, in, record(released+`"2026-02-01T10:00:00Z"}`))
	if r.EventID != "0974914832455097b2c2a0fd" || r.Subject() != (event.Ref{Account: "default", Reservation: "A"}) ||
		r.Guest.Email != "ada@example.com" || r.CreatedAt.Month() != time.February || r.Attributes["floor"] != event.Attr(3.0) {
		t.Errorf("got %+v", r)
	}
	// What was accepted then is accepted still, though what is now read of it makes no sense.
	if r := reservationOf(t, in, record(released+`"soon","missing_fields":7,"fraud_label":[]}`)); r.EventID != "0974914832455097b2c2a0fd" || len(warnings) != 1 {
		t.Errorf("got %+v, and the warnings %q", r, warnings)
	}
}

func TestEveryWrappingOfAnEventHasOneIdentity(t *testing.T) {
	in := topic.NewInputs(codec.NewDecoder(nil), nil)
	const plain = "{" + stay + `,"updated_at":"2026-03-01T10:00:00Z"}`
	want := reservationOf(t, in, record(plain))
	upper := strings.NewReplacer("DIRECT", "direct", "LOFT", "loft").Replace(strings.ToUpper(plain))
	for _, value := range []string{upper, `{"schema":{},"payload":` + plain + "}", `{"before":null,"op":"r","after":` + plain + "}", `{"specversion":"1.0","data":` + plain + "}"} {
		if got := reservationOf(t, in, record(value)); !reflect.DeepEqual(got, want) {
			t.Errorf("%s gave %+v", value, got)
		}
	}
}

func TestFlattenedDeleteIsNoRepeatOfItsRow(t *testing.T) {
	in := topic.NewInputs(codec.NewDecoder(nil), nil)
	for _, more := range []string{`,"updated_at":"2026-03-01T10:00:00Z"`, `,"event_id":"e"`} {
		row := reservationOf(t, in, record("{"+stay+more+`,"__deleted":"false"}`))
		for _, r := range []*kgo.Record{record("{" + stay + more + `,"__deleted":"true"}`), record("{"+stay+more+"}", "__op", "d")} {
			if deleted := reservationOf(t, in, r); deleted.Status != event.StatusCanceled || deleted.EventID == row.EventID {
				t.Errorf("got %+v after %+v", deleted, row)
			}
		}
	}
}

func TestTombstoneIsNothingAndAnEmptyValueIsAFault(t *testing.T) {
	in := topic.NewInputs(codec.NewDecoder(nil), nil)
	if e, err := in.Event(t.Context(), codec.Payment, &kgo.Record{Key: []byte("k")}); e != nil || err != nil {
		t.Errorf("a tombstone gave %v, %v", e, err)
	}
	if _, err := in.Event(t.Context(), codec.Payment, &kgo.Record{Value: []byte{}}); err == nil {
		t.Error("an empty value was accepted")
	}
}

func TestUsefulFieldThatIsIgnoredIsReportedOnce(t *testing.T) {
	var warnings []string
	in := topic.NewInputs(codec.NewDecoder(nil), func(warning string) { warnings = append(warnings, warning) })
	for range 3 {
		reservationOf(t, in, record("{"+stay+`,"email":"ada@example.com","floor":3}`))
	}
	if len(warnings) != 1 || !strings.Contains(warnings[0], "guest.email") {
		t.Errorf("got %q", warnings)
	}
}

// debeziumAvro is an envelope as Confluent's AvroConverter declares it.
const debeziumAvro = `{"type":"record","name":"Envelope","fields":[
	{"name":"before","type":["null",{"type":"record","name":"Value","fields":[
		{"name":"ref","type":"string"},
		{"name":"arrives","type":{"type":"int","connect.version":1,"connect.name":"io.debezium.time.Date"}},
		{"name":"born","type":{"type":"int","connect.name":"io.debezium.time.Date"}},
		{"name":"price","type":{"type":"bytes","scale":2,"precision":10,"logicalType":"decimal","connect.name":"org.apache.kafka.connect.data.Decimal"}},
		{"name":"fee","type":{"type":"record","name":"VariableScaleDecimal","fields":[{"name":"scale","type":"int"},{"name":"value","type":"bytes"}]}}]}]},
	{"name":"after","type":["null","Value"]},{"name":"op","type":"string"}]}`

const protoSchema = `syntax = "proto3"; message Other {} message Booking { string ref = 1; string arrives = 2; double price = 3; string born = 4; double fee = 5; }`

func TestSourceReadsAvroAndProtobufWhereverTheirSchemasIdStands(t *testing.T) {
	fake := srfake.New()
	defer fake.Close()
	fake.SeedSchema("avro", 1, 1, sr.Schema{Schema: debeziumAvro})
	fake.SeedSchema("proto", 1, 2, sr.Schema{Schema: protoSchema, Type: sr.TypeProtobuf})
	fake.Intercept(func(w http.ResponseWriter, r *http.Request) bool {
		found := r.URL.Path == "/schemas/guids/30313233-3435-3637-3839-616263646566"
		if found {
			text, _ := codec.JSON(sr.Schema{Schema: debeziumAvro})
			_, _ = w.Write(text)
		}
		return found
	})
	registry, _ := codec.NewRegistry(fake.URL())
	writer, _ := goavro.NewCodec(debeziumAvro)
	avro, err := writer.BinaryFromNative(nil, map[string]any{"before": nil, "op": "c", "after": goavro.Union("Value", map[string]any{
		"ref": "A", "arrives": 20520, "born": 5000, "price": big.NewRat(45050, 100), "fee": map[string]any{"scale": 1, "value": []byte{0x20}},
	})})
	if err != nil {
		t.Fatal(err)
	}
	var proto []byte
	for number, text := range map[protowire.Number]string{1: "A", 2: "2026-03-08", 4: "1983-09-10"} {
		proto = protowire.AppendString(protowire.AppendTag(proto, number, protowire.BytesType), text)
	}
	for number, x := range map[protowire.Number]float64{3: 450.5, 5: 3.2} {
		proto, _ = binary.Append(protowire.AppendTag(proto, number, protowire.Fixed64Type), binary.LittleEndian, x)
	}

	from := func(name string) mapping.Spec { return mapping.Spec{From: mapping.Names{name}} }
	sources, err := mapping.NewCatalog([]mapping.Definition{{Name: "pms", Events: "reservation", Fields: map[string]mapping.Spec{
		"confirmation_code": from("ref"), "check_in_date": from("arrives"), "check_out_date": from("arrives"), "total_price": from("price"),
		"identification.birth_date": from("born"), "attributes.fee": from("fee"),
	}}})
	if err != nil {
		t.Fatal(err)
	}
	source := topic.NewSource(codec.NewDecoder(registry), sources.Entries()[0], mapping.Options{})
	const second = "\x02\x02" // the indexes of the schema's second message
	for name, r := range map[string]*kgo.Record{
		"Avro, framed":       record("\x00\x00\x00\x00\x01" + string(avro)),
		"Avro, id in header": record(string(avro), codec.SchemaIDHeader, "\x00\x00\x00\x00\x01"),
		"Avro, GUID":         record(string(avro), codec.SchemaIDHeader, "\x010123456789abcdef"),
		"Protobuf, framed":   record("\x00\x00\x00\x00\x02" + second + string(proto)),
		"Protobuf, header":   record(string(proto), codec.SchemaIDHeader, "\x00\x00\x00\x00\x02"+second),
	} {
		events, err := source.Events(t.Context(), r)
		if err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		if e := events[0].(*event.Reservation); e.ID != "A" || e.CheckInDate != "2026-03-08" || e.TotalPrice != 450.5 || e.Identification.BirthDate != "1983-09-10" ||
			e.Attributes["fee"] != event.Attr(3.2) || !e.CreatedAt.Equal(stamp) || e.EventID == "" {
			t.Errorf("%s gave %+v", name, e)
		}
	}
}

func TestDeadLetterKeepsTheHeadersThatFit(t *testing.T) {
	r := record("x", codec.SchemaIDHeader, "\x01guid", "trace", "")
	if letter := topic.DeadLetter(r, errors.New("bad")); letter.Truncated || !reflect.DeepEqual(topic.RecordOf(&letter, nil).Headers, r.Headers) {
		t.Errorf("got %+v", letter)
	}
	r = record("x", "huge", strings.Repeat("x", 500_000), codec.SchemaIDHeader, "\x01guid")
	if letter := topic.DeadLetter(r, errors.New("bad")); !letter.Truncated || len(letter.Headers) != 1 {
		t.Errorf("got %d headers, truncated: %v", len(letter.Headers), letter.Truncated)
	}
}
