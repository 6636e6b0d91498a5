package eventfile

import (
	"bytes"
	"encoding/json"
	"strings"
	"testing"
	"testing/iotest"
	"time"

	"github.com/linkedin/goavro/v2"

	"latchkey/event"
	"latchkey/internal/format/codec"
)

func TestEveryLayoutOfJSONGivesTheSameEvents(t *testing.T) {
	events := append(cleanEvents(), readText(payments(",", "amount,note", `5,"}]\""{"`), Options{}).events(t)...)
	join := func(indent, separator string) string {
		var objects []string
		for _, e := range events {
			object, _ := codec.JSON(e)
			if indent != "none" {
				object, _ = json.MarshalIndent(e, "", indent)
			}
			objects = append(objects, string(object))
		}
		return strings.Join(objects, separator)
	}
	for name, file := range map[string]string{
		"lines":             join("none", "\n") + "\n",
		"BOM, CRLF, blanks": "\ufeff\r\n" + join("none", "\r\n\r\n"),
		"gzip":              gzipped(join("none", "\n")),
		"on one line":       join("none", ""),
		"array":             "[" + join("none", ",") + "]",
		"indented array":    "[\n" + join("  ", ",\n") + "\n]\n",
		"indented objects":  join("\t", "\n"),
		"a saved reply":     `{"ok":true,"errors":[],"data":{"list":[` + join("none", ",") + `]},"next":null}`,
		"flush left":        join("", "\n"),
	} {
		t.Run(name, func(t *testing.T) {
			readText(file, Options{}).wantEvents(t, events)
			readAll(iotest.OneByteReader(strings.NewReader(file)), Options{}).wantEvents(t, events)
		})
	}
}

func TestBadJSONLineCostsThatLineOnly(t *testing.T) {
	good := paymentJSON("P", "")
	for _, bad := range []string{
		good[:20], good[:18], good[:len(good)-1], `{"a":[`, "not JSON", "42", `{"a":1}`, good + "}",
		good + `,"amount":5}`, paymentJSON("P", `,"amount":-1`), strings.Replace(good, "event_id", "id", 1),
	} {
		readText(strings.Join([]string{bad, good, bad, bad, good, bad}, "\n"), Options{}).wantRows(t, "1:! 2:P 3:! 4:! 5:P 6:!")
	}
}

func TestBadArrayItemIsNamedByItsPlace(t *testing.T) {
	good := paymentJSON("P", "")
	o := readText("["+good+`,null,{"a":[1,2]},`+"\n"+good+"]", Options{})
	o.wantRows(t, "1:P 1:! 1:! 2:P")
	wantError(t, o.rows[2].Err, "item 3: neither a reservation nor a payment")
}

func TestSavedReplyMayBeLargerThanAnEvent(t *testing.T) {
	o := readText("{\n\"result\": [\n"+strings.Repeat(paymentJSON("P", "")+",\n", 5000)+`{"a":1}`+"\n]\n}", Options{})
	if len(o.rows) != 5001 || o.rows[4999].Err != nil {
		t.Fatalf("got %d rows, %v", len(o.rows), o.err)
	}
	wantError(t, o.rows[5000].Err, "item 5001: neither")
}

func TestUnclosedArrayIsAnError(t *testing.T) {
	readText("["+paymentJSON("P", "")+",\n", Options{}).wantRows(t, "1:P error")
	readText("[ ]", Options{}).wantRows(t, "")
}

func TestNumericDateInJSONTakesTheFlag(t *testing.T) {
	file := paymentJSON("P", `,"timestamp":"01/03/2026"`)
	wantError(t, readText(file, Options{}).rows[0].Err, "timestamp", "--date-order")
	if got := readText(file, Options{DateOrder: "mdy"}).payment(t, 0).Timestamp.Month(); got != time.January {
		t.Errorf("got %v", got)
	}
}

func TestAvroRecordsAreCountedAndRefusedOneByOne(t *testing.T) {
	var file bytes.Buffer
	w, err := goavro.NewOCFWriter(goavro.OCFConfig{W: &file, Schema: `{"type":"record","name":"P","fields":[
		{"name":"reservation_id","type":"string"},{"name":"event_source","type":"string","default":"other"},
		{"name":"event_id","type":"string","default":"e"},{"name":"event_type","type":"string","default":"charge"},
		{"name":"event_status","type":"string","default":"success"},{"name":"unknown","type":"string","default":""}]}`})
	if err != nil {
		t.Fatal(err)
	}
	for _, record := range []string{
		`{"reservation_id":"P1"}`, `{"reservation_id":"P2","event_type":"gift"}`,
		`{"reservation_id":"P3","unknown":"` + strings.Repeat("x", event.MaxSize) + `"}`, `{"reservation_id":"P4"}`,
	} {
		datum, _, err := w.Codec().NativeFromTextual([]byte(record))
		if err != nil {
			t.Fatal(err)
		}
		if err := w.Append([]any{datum}); err != nil {
			t.Fatal(err)
		}
	}
	readText(gzipped(file.String()), Options{}).wantRows(t, "1:P1 2:! 3:! 4:P4")
	readText(file.String()[:file.Len()-16], Options{}).wantRows(t, "1:P1 2:! 3:! error")
}
