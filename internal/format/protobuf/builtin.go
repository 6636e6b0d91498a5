package protobuf

const (
	googleType    = `syntax = "proto3"; package google.type; `
	confluentType = `syntax = "proto3"; package confluent.type; `
)

// builtinFiles declares what Confluent's serializers import without
// registering it as a reference. The compiler itself has google/protobuf/*.
var builtinFiles = map[string]string{
	"confluent/meta.proto": `syntax = "proto3"; package confluent;
		import "google/protobuf/descriptor.proto";
		message Meta { string doc = 1; map<string, string> params = 2; repeated string tags = 3; repeated Rule rules = 4; }
		message Rule { string name = 1; string doc = 2; string expr = 3; string sql = 4; }
		extend google.protobuf.FileOptions { Meta file_meta = 1088; }
		extend google.protobuf.MessageOptions { Meta message_meta = 1088; }
		extend google.protobuf.FieldOptions { Meta field_meta = 1088; }
		extend google.protobuf.EnumOptions { Meta enum_meta = 1088; }
		extend google.protobuf.EnumValueOptions { Meta enum_value_meta = 1088; }`,
	"confluent/type/decimal.proto":  confluentType + `message Decimal { bytes value = 1; uint32 precision = 2; int32 scale = 3; }`,
	"confluent/type/variant.proto":  confluentType + `message Variant { bytes metadata = 1; bytes value = 2; }`,
	"confluent/types/decimal.proto": `syntax = "proto3"; import public "confluent/type/decimal.proto";`,

	"google/type/date.proto":      googleType + `message Date { int32 year = 1; int32 month = 2; int32 day = 3; }`,
	"google/type/decimal.proto":   googleType + `message Decimal { string value = 1; }`,
	"google/type/money.proto":     googleType + `message Money { string currency_code = 1; int64 units = 2; int32 nanos = 3; }`,
	"google/type/timeofday.proto": googleType + `message TimeOfDay { int32 hours = 1; int32 minutes = 2; int32 seconds = 3; int32 nanos = 4; }`,

	// These are written as ordinary objects.
	"google/type/latlng.proto": googleType + `message LatLng { double latitude = 1; double longitude = 2; }`,
	"google/type/interval.proto": googleType + `import "google/protobuf/timestamp.proto";
		message Interval { google.protobuf.Timestamp start_time = 1; google.protobuf.Timestamp end_time = 2; }`,
	"google/type/phone_number.proto": googleType + `message PhoneNumber {
		message ShortCode { string region_code = 1; string number = 2; }
		oneof kind { string e164_number = 1; ShortCode short_code = 2; }
		string extension = 3; }`,
	"google/type/postal_address.proto": googleType + `message PostalAddress {
		int32 revision = 1; string region_code = 2; string language_code = 3; string postal_code = 4;
		string sorting_code = 5; string administrative_area = 6; string locality = 7; string sublocality = 8;
		repeated string address_lines = 9; repeated string recipients = 10; string organization = 11; }`,
}
