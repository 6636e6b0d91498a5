package protobuf

import (
	"encoding/binary"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"google.golang.org/protobuf/encoding/protowire"
)

// The records were written by ProtobufSerializer of confluent-kafka 2.16.2 for
// Python, and start after the schema id. The .base64 files in testdata are what
// that client registers for the .proto files beside them.
var records = []struct{ name, hex, json string }{
	{
		"every type",
		"000a04485834311081808080808080101802220708ea0f100318012a04080f101e320b0890acfccb061080e59a773a0d0a03455552100c1880cab5ee01" +
			"42090a03fe1dc0100618024a050a032b2e3552080a066469726563745a00680070017a1c0a0f5a6fc3ab20225a22204d61726c696e10ffffffffffffffffff01" +
			"7a0082010c0a056c696e656e15cdcccc3d82010b0a046369747915000040408a012b0a090a03766970120220010a1e0a0474616773121632140a031a0161" +
			"0a0911000000000000f83f0a020800920108085a1080cab5ee01a2010200ff",
		`{"confirmation_code":"HX41","id":9007199254740993,"status":"NO_SHOW","check_in_date":"2026-03-01","arrival":"15:30:00",` +
			`"updated_at":"2026-02-01T09:00:00.25Z","total_price":"12.50 EUR","balance":-1234.56,"tax":0.5,"channel":"direct","pets":0,` +
			`"children":0,"infants":0,"paid":true,"guests":[{"full_name":"Zoë \"Z\" Marlin","loyalty_number":18446744073709551615},` +
			`{"loyalty_number":0}],"fees":{"city":3,"linen":0.1},"extra":{"tags":["a",1.5,null],"vip":true},"hold":"90.5s","voucher":"AP8="}`,
	},
	{"nothing set", "00", `{"id":0,"children":0,"paid":false}`},
	{
		"an unnamed status, an empty date and three decimals",
		"00180722003a1b0a034b574410ffffffffffffffffff0118c084b486ffffffffff014a080a063030372e4533",
		`{"id":0,"status":7,"total_price":"-1.2550 KWD","tax":7E3,"children":0,"paid":false}`,
	},
	{
		"the second message, with logical types",
		"0202121908b4a001120908878df8dfc1fe9203180222060801120214051a0163",
		`{"after":{"arrives":"2026-03-20","changed":"2026-03-01T10:41:14.000007Z","adults":2,"price":512.5},"op":"c"}`,
	},
	{
		"a nested message",
		"04020208b4a001120908878df8dfc1fe920318022206080112021405",
		`{"arrives":"2026-03-20","changed":"2026-03-01T10:41:14.000007Z","adults":2,"price":512.5}`,
	},
}

func file(t testing.TB, name string) string {
	t.Helper()
	text, err := os.ReadFile("testdata/" + name)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func compile(t testing.TB, text string, imports map[string]string) *Schema {
	t.Helper()
	s, err := Compile(text, imports)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func unhex(t testing.TB, text string) []byte {
	t.Helper()
	data, err := hex.DecodeString(text)
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func read(s *Schema, record []byte) (string, error) {
	indexes, message, err := CutIndexes(record)
	if err != nil {
		return "", err
	}
	out, err := s.JSON(indexes, message)
	return string(out), err
}

func TestRecordsOfConfluentsSerializerAreReadWithEitherFormOfSchema(t *testing.T) {
	for _, form := range [][2]string{{"proto", "proto"}, {"base64", "base64"}, {"proto", "base64"}} {
		s := compile(t, file(t, "booking."+form[0]), map[string]string{"guest.proto": file(t, "guest."+form[1])})
		for _, record := range records {
			if got, err := read(s, unhex(t, record.hex)); err != nil || got != record.json {
				t.Errorf("%v, %s: %v\n got %s\nwant %s", form, record.name, err, got, record.json)
			}
		}
	}
}

func TestProto2DefaultsAreWrittenAndOtherUnsetFieldsAreNot(t *testing.T) {
	s := compile(t, `syntax = "proto2"; message M { optional int32 a = 1; optional string b = 2 [default = "EUR"]; }`, nil)
	if got, err := read(s, []byte{0}); err != nil || got != `{"b":"EUR"}` {
		t.Errorf("got %s, %v", got, err)
	}
}

func TestEveryBuiltInImportCompiles(t *testing.T) {
	for path := range builtinFiles {
		compile(t, fmt.Sprintf(`syntax = "proto3"; import %q; message M {}`, path), nil)
	}
}

func TestABadSchemaIsRefusedWithItsCause(t *testing.T) {
	for want, text := range map[string]string{
		`"guest.proto" is neither among its references`: file(t, "booking.proto"),
		"(schema):1:":             `syntax = "proto3"; message M { int32 a = ; }`,
		"unknown type Guest":      `syntax = "proto3"; message M { Guest g = 1; }`,
		"over the limit of 1 MiB": strings.Repeat(" ", maxSchemaBytes+1),
		"nesting depth":           strings.Repeat("message M {", 1000) + strings.Repeat("}", 1000),
	} {
		if _, err := Compile(text, nil); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestABadRecordIsRefusedWithItsCause(t *testing.T) {
	wide := ""
	for i := range 20 {
		wide += fmt.Sprintf("int32 a_field_with_a_long_name_%d = %d;", i, 10+i)
	}
	s := compile(t, `syntax = "proto3"; import "confluent/type/decimal.proto";
		message M { repeated M next = 1; int32 guests = 2; confluent.type.Decimal price = 3; `+wide+`}`, nil)
	var deep []byte
	for range maxDepth {
		deep = protowire.AppendBytes([]byte{0x0a}, deep)
	}
	for want, record := range map[string][]byte{
		"does not start with message indexes":           {0x04, 0x00},
		"has 33 message indexes":                        binary.AppendVarint(nil, 33),
		"no message at the indexes [0 2]":               {0x04, 0x00, 0x04},
		"is not a valid M":                              {0x00, 0x0a, 0x05},
		"guests: was not written as the schema's int32": {0x00, 0x12, 0x01, 'x'},
		"price: a decimal's scale":                      {0x00, 0x1a, 0x04, 0x18, 0xff, 0xff, 0x7f},
		"recursion depth":                               append([]byte{0}, deep...),
		"record is over the limit of 1 MiB":             make([]byte, maxMessageBytes+2),
		"JSON is over the limit of 8 MiB":               append([]byte{0}, slices.Repeat([]byte{0x0a, 0x00}, 20_000)...),
	} {
		if _, err := read(s, record); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func checkGivesAnObjectOrAnError(t *testing.T, s *Schema, record []byte) {
	t.Helper()
	if out, err := read(s, record); err == nil && (out[0] != '{' || !json.Valid([]byte(out))) {
		t.Errorf("not a JSON object: %s", out)
	}
}

func FuzzRecord(f *testing.F) {
	s := compile(f, file(f, "booking.proto"), map[string]string{"guest.proto": file(f, "guest.proto")})
	for _, record := range records {
		f.Add(unhex(f, record.hex))
	}
	f.Fuzz(func(t *testing.T, record []byte) { checkGivesAnObjectOrAnError(t, s, record) })
}

func FuzzSchema(f *testing.F) {
	imports := map[string]string{"guest.proto": file(f, "guest.proto")}
	f.Add(file(f, "booking.proto"), unhex(f, records[0].hex))
	f.Add(file(f, "booking.base64"), unhex(f, records[3].hex))
	f.Add(`syntax = "proto3"; package google.type; message M { Date d = 1; } message Date { string year = 1; }`, []byte{0, 0x0a, 0})
	f.Fuzz(func(t *testing.T, text string, record []byte) {
		if s, err := Compile(text, imports); err == nil {
			checkGivesAnObjectOrAnError(t, s, record)
		}
	})
}
