package mapping_test

import (
	"encoding/base64"
	"fmt"
	"strings"
	"testing"
)

const (
	table = `
- name: pms
  events: reservation
  timezone: Europe/Berlin
  fields:
    id: id
    confirmation_code: ref
    status: {from: state, values: {ok: CONFIRMED}}
    check_in_date: arrives
    nights: {value: 2}
    total_price: after.price
    created_at: made
    attributes.table: source.table`
	whole   = `{"id":7,"ref":"A","state":"ok","arrives":20520,"price":"450.00","made":"2026-03-01T10:00:00Z"}`
	keyOnly = `{"id":7,"ref":"","state":"","arrives":0,"price":null,"made":null}`
	booked  = "id=7 confirmation_code=A check_in_date=2026-03-08 total_price=450 created_at=2026-03-01T10:00:00Z "
)

// change is made at 11:00 UTC on 1 March 2026.
func change(op, before, after string) string {
	return fmt.Sprintf(`{"before":%s,"after":%s,"source":{"connector":"mysql","ts_ms":1772362800000,"table":"bookings","pos":154,"row":0},"op":%q,"ts_ms":1772369999999}`,
		before, after, op)
}

func TestChangeOfATablesSchemaIsPassedOver(t *testing.T) {
	const altered = `{"source":{"connector":"mysql"},"databaseName":"pms","ddl":"ALTER TABLE bookings ADD note TEXT","tableChanges":[]}`
	read(t, table, altered+"\n"+change("c", "null", whole)).gives(booked + "status=CONFIRMED")
}

func TestRowIsFoundInEveryEnvelope(t *testing.T) {
	snapshot := change("r", "null", whole)
	const cloud = `{"specversion":"1.0","id":"x","source":"/pms","type":"booking",`
	for name, record := range map[string]string{
		"Debezium":         snapshot,
		"Connect":          `{"schema":{"type":"struct"},"payload":` + snapshot + "}",
		"payload first":    `{"payload":` + snapshot + `,"schema":null}`,
		"upper case":       strings.ReplaceAll(strings.ToUpper(snapshot), "NULL", "null"),
		"CloudEvent":       cloud + `"time":"2026-03-01T11:00:00Z","data":` + whole + "}",
		"data as text":     cloud + fmt.Sprintf(`"time":"2026-03-01T11:00:00Z","data":%q}`, whole),
		"data in base64":   cloud + `"data_base64":"` + base64.StdEncoding.EncodeToString([]byte(snapshot)) + `"}`,
		"Debezium's cloud": cloud + `"time":"2026-03-01T11:00:00Z","iodebeziumop":"r","data":{"schema":{},"payload":{"before":null,"after":` + whole + "}}}",
		"flattened":        strings.TrimSuffix(whole, "}") + `,"__op":"r","__source_ts_ms":1772362800000,"__deleted":"false"}`,
	} {
		t.Run(name, func(t *testing.T) {
			read(t, strings.Replace(table, "after.price", "price", 1), record).gives(booked + "status=CONFIRMED source= updated_at=2026-03-01T11:00:00Z")
		})
	}
}

func TestDeletedRowCancelsItsReservation(t *testing.T) {
	read(t, table, strings.Join([]string{
		change("c", "null", whole), change("d", whole, "null"), "null", `{"schema":null,"payload":null}`,
		change("d", keyOnly, "null"), change("d", `{"id":7}`, "null"), change("t", "null", "null"), change("d", `{"id":null}`, "null"),
	}, "\n")).gives(
		booked+"status=CONFIRMED updated_at= attributes.table=bookings",
		booked+"status=CANCELED updated_at=2026-03-01T11:00:00Z",
		"id=7 status=CANCELED check_in_date= updated_at=2026-03-01T11:00:00Z",
		"id=7 status=CANCELED check_in_date=",
	).refuses("REPLICA IDENTITY").warns("truncated")
}

func TestCancellationNeedsOnlyItsReservationsId(t *testing.T) {
	read(t, table, `{"ref":"A","state":"cancelled","arrives":null}`+"\n"+`{"ref":"B","state":"ok","arrives":null}`).
		gives("id=A status=CANCELED check_in_date=").refuses("check_in_date: is required")
}

func TestChangeBackIsANewEventAndARedeliveryIsNot(t *testing.T) {
	update := change("u", "null", whole)
	events := read(t, table, update+"\n"+update+"\n"+strings.Replace(update, "154", "411", 1)).gives("", "", "").events
	if first := events[0]["event_id"]; first == "" || first != events[1]["event_id"] || first == events[2]["event_id"] {
		t.Errorf("got %v", events)
	}
}

func TestLogicalTypesFollowTheSchema(t *testing.T) {
	typed := func(price, priceType, made, madeType string) string {
		return `{"schema":{"fields":[{"field":"after","fields":[{"field":"arrives","name":"io.debezium.time.Date"},{"field":"price",` + priceType +
			`},{"field":"made","name":"` + madeType + `"}]}]},"payload":` +
			change("c", "null", `{"id":7,"ref":"A","state":"ok","arrives":20520,"price":`+price+`,"made":`+made+"}") + "}"
	}
	const decimal = `"name":"org.apache.kafka.connect.data.Decimal","parameters":{"scale":"2"}`
	read(t, table, strings.Join([]string{
		// A column without a zone holds the source's wall clock.
		typed(`"AK/I"`, decimal, "1772362800000", "io.debezium.time.Timestamp"),
		typed("450.00", decimal, "1772362800000000", "io.debezium.time.MicroTimestamp"),
		typed(`{"scale":1,"value":"EZQ="}`, `"name":"io.debezium.data.VariableScaleDecimal"`, "1772359200000", "org.apache.kafka.connect.data.Timestamp"),
		typed(`"/w=="`, decimal, "null", ""),
	}, "\n")).gives(booked, booked, booked).refuses("must not be negative, got -0.01")
}

func TestDecimalWithoutItsScaleIsNeverGuessed(t *testing.T) {
	for _, digits := range []string{"AK/I", "EUR5", "R123", "JRw="} {
		read(t, table, change("c", "null", strings.Replace(whole, "450.00", digits, 1))).gives().refuses("decimal.handling.mode=string")
	}
}

func FuzzRecord(f *testing.F) {
	f.Add(change("d", keyOnly, "null"))
	f.Add(`{"schema":{"fields":[{"field":"price","name":"org.apache.kafka.connect.data.Decimal","parameters":{"scale":2}}]},"payload":` + whole + "}")
	f.Add(`{"specversion":"1.0","data":` + whole + "}")
	f.Fuzz(func(t *testing.T, record string) {
		for _, e := range read(t, table, record).events {
			if e["id"] == "" && e["event_id"] == "" {
				t.Errorf("%v has no id", e)
			}
		}
	})
}
