package mapping_test

import (
	"strings"
	"testing"
)

func computing(field, expression string) string {
	return stays(field + ": {expr: '" + strings.ReplaceAll(expression, "'", "''") + "'}")
}

const cells = "ref;a;b;none;name;zip;day;price;Odd Header\n" + "A;2;3;;King, Ada;00123;25/03/2026;1.200,50 €;x\n"

func TestColumnTakesItsTypeFromWhereItStands(t *testing.T) {
	for _, c := range [][3]string{
		{"number_of_guests", "a + b", "5"},
		{"listing_id", "a + b", "23"},
		{"listing_id", `"R-" + (a * b) + zip`, "R-600123"},
		{"listing_id", `"R" + row()`, "R2"},
		{"listing_id", "b % a", "1"},
		{"total_price", "a * 0.1 * b", "0.6"},
		{"total_price", "price * a", "2401 currency=EUR"},
		{"total_price", `replace(zip, "00", "") / 10`, "12.3"},
		{"total_price", "max(a, b) + nights", "5"},
		{"guest.full_name", `trim(split(name, ",")[1]) + " " + first(split(name, ","))`, "Ada_King"},
		{"source", `a < b && zip == "00123" ? upper(column("Odd Header")) : name`, "X"},
		{"source", `a in [1, 2] && name matches "^K" ? "y" : "n"`, "y"},
		{"check_out_date", "check_in_date + days(b)", "2026-04-04"},
		{"created_at", `day - days(a) + duration("90m")`, "2026-03-23T01:30:00Z"},
		{"created_at", `day + " 10:00"`, "2026-03-25T10:00:00Z"},
		{"created_at", `date(day, "02/01/2006")`, "2026-03-25T00:00:00Z"},
		{"created_at", `date(day, "DD/MM/YYYY", "Asia/Tokyo")`, "2026-03-24T15:00:00Z"},
		{"created_at", `date(day + "T" + a, "%d/%m/%YT%H")`, "2026-03-25T02:00:00Z"},
		{"attributes.wait", "hours(day, check_in_date) / 24", "7"},
	} {
		t.Run(c[1], func(t *testing.T) { read(t, computing(c[0], c[1]), cells).gives(c[0] + "=" + c[2]) })
	}
}

func TestMissingValueMakesTheResultMissingUnlessCovered(t *testing.T) {
	for _, c := range [][3]string{
		{"number_of_guests", "a + none", ""},
		{"number_of_guests", "a + (none ?? 0)", "2"},
		{"number_of_guests", "(a + none) ?? b", "3"},
		{"number_of_guests", "a + (absent ?? 4)", "6"},
		{"total_price", "a / (b - 3)", ""},
		{"created_at", "day - days(none)", ""},
		{"created_at", "none + days(a)", ""},
		{"guest.full_name", `name + " " + none`, "King,_Ada"},
		{"guest.last_name", `split(name, ",")[2]`, ""},
		{"source", `none != 1 || none > 1 || !missing(none) ? "y" : "n"`, "n"},
		{"source", `a == 2 ? "y" : string(name / 2)`, "y"},
	} {
		t.Run(c[1], func(t *testing.T) { read(t, computing(c[0], c[1]), cells).gives(c[0] + "=" + c[2]) })
	}
}

func TestExpressionThatFailsRefusesItsRowByName(t *testing.T) {
	read(t, computing("total_price", "name / 100"), cells).refuses("total_price: name must be a number")
	read(t, computing("created_at", `date(day, "2006-01-02")`), cells).refuses(`created_at: "25/03/2026" does not fit the layout`)
}

func TestDoubtInAnExpressionWaitsForTheFile(t *testing.T) {
	read(t, computing("created_at", "d + days(1)"), "ref,d\nA,01/03/2026\nB,13/03/2026\n").gives("created_at=2026-03-02T00:00:00Z", "created_at=2026-03-14T00:00:00Z")
	read(t, computing("created_at", "d + days(1)"), "ref,d\nA,01/03/2026\n").refuses("nothing in the file says which")
}

func FuzzExpression(f *testing.F) {
	for _, seed := range []string{"a + b", `split(name, ",")[a:]`, `date(day, "DD/MM/YYYY") - days(a ?? 1)`, `a in [b] ? -a : len(zip)`} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, expression string) {
		for _, field := range []string{"source", "total_price", "created_at", "attributes.x"} {
			if _, err := catalog(computing(field, expression)); err == nil {
				if r := read(t, computing(field, expression), cells); len(r.events)+len(r.errors) != 1 {
					t.Errorf("the row gave %v and %q", r.events, r.errors)
				}
			}
		}
	})
}
