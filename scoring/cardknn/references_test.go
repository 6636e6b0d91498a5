package cardknn

import (
	"bytes"
	"compress/gzip"
	"context"
	"errors"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

const (
	legitRow = `{"vector":[0.01,0.0833,0.05,0.8261,0.1667,-1,-1,0.0432,0.25,0,1,0,0.2,0.0416],"label":"legit"}`
	fraudRow = `{"vector":[0.5,1,1,0.0435,0,0.0056,0.4394,0.4598,0.4,1,0,1,0.85,0.0003],"label":"fraud"}`
	twoRows  = "[" + legitRow + "," + fraudRow + "]"
)

func gzipped(text string) string {
	var buf bytes.Buffer
	w := gzip.NewWriter(&buf)
	must(w.Write([]byte(text)))
	must(0, w.Close())
	return buf.String()
}

func TestReferencesReadTheSameHoweverTheyAreSaved(t *testing.T) {
	want := []row{
		{vector{100, 833, 500, 8261, 1667, -unit, -unit, 432, 2500, 0, unit, 0, 2000, 416}, newTag(0, legit)},
		{vector{5000, unit, unit, 435, 0, 56, 4394, 4598, 4000, unit, 0, unit, 8500, 3}, newTag(1, fraud)},
	}
	in := func(e encoding.Encoding) string { return must(e.NewEncoder().String(twoRows)) }
	for name, text := range map[string]string{
		"array":             twoRows,
		"lines":             legitRow + "\r\n\r\n" + fraudRow + "\r\n",
		"joined files":      gzipped("["+legitRow+"]") + gzipped("["+fraudRow+"]"),
		"mark":              in(unicode.UTF8BOM),
		"UTF-16LE":          in(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)),
		"UTF-16BE, gzipped": gzipped(in(unicode.UTF16(unicode.BigEndian, unicode.UseBOM))),
		"UTF-16LE, no mark": in(unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)),
		"UTF-16BE, no mark": in(unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)),
		"UTF-32":            in(utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)),
		"other spellings":   strings.NewReplacer("0.0003", "3e-4", "0.8261", "0.82609999", "fraud", "Fraud ", "{", `{"id":[{}], `).Replace(twoRows),
	} {
		if got, err := readReferences(t.Context(), strings.NewReader(text)); err != nil || !slices.Equal(got, want) {
			t.Errorf("%s: got %v, %v", name, got, err)
		}
	}
}

func TestBadReferencesAreRefusedByRow(t *testing.T) {
	edit := func(from, to string) string { return strings.Replace(twoRows, from, to, 1) }
	packed := gzipped(twoRows)
	for _, c := range [][2]string{
		{"", "there are no rows"},
		{" [] ", "there are no rows"},
		{edit("0.5,", "1.0001,"), "row 2: vector[0] (amount): must be from 0 to 1, got 1.0001"},
		{edit("0.5,", "-1,"), "row 2: vector[0] (amount): must be from 0 to 1, got -1"},
		{edit("0.5,", "6.5536,"), "row 2: vector[0] (amount): must be from 0 to 1, got 6.5536"},
		{edit("-1,", "-1e999,"), "row 1: vector[5] (minutes_since_last_tx): must be from -1 to 1, got -1e999"},
		{edit("0.5,", "0.50001,"), "row 2: vector[0] (amount): must be rounded to four decimals, got 0.50001"},
		{edit("0.5,", "null,"), "row 2: vector[0] (amount): must be a number, got null"},
		{edit(",0.0003", ""), "row 2: vector: must have 14 numbers, got 13"},
		{edit("0.0003", "0,0"), "row 2: vector: must have 14 numbers, got 15"},
		{edit(`"fraud"`, "1"), `row 2: label: must be "fraud" or "legit", got "1"`},
		{edit("label", "class"), "row 1: label: is required"},
		{edit("vector", "values"), "row 1: vector: is required"},
		{edit("{", `{"label":"fraud",`), "row 1: has more than one vector or label"},
		{`{"vector":3}`, "row 1: vector: must be a list of 14 numbers"},
		{"[[]]", `row 1: must be an object with "vector" and "label"`},
		{twoRows + "x", "row 3: invalid JSON at byte"},
		{packed[:len(packed)-1], "row 3: the file is cut short"},
		{packed[:len(packed)-1] + "x", "gzip: invalid checksum"},
	} {
		if _, err := readReferences(t.Context(), strings.NewReader(c[0])); err == nil || !strings.Contains(err.Error(), c[1]) {
			t.Errorf("got %v, want %s", err, c[1])
		}
	}
}

func TestTruncatedReferencesAreNeverAccepted(t *testing.T) {
	for _, text := range []string{twoRows, gzipped(twoRows), gzipped(legitRow + "\n" + fraudRow)} {
		for n := range len(text) {
			if rows, err := readReferences(t.Context(), strings.NewReader(text[:n])); err == nil {
				t.Fatalf("%q gave %d rows", text[:n], len(rows))
			}
		}
	}
}

// endless is a file of rows that never ends, and calls onRead as it is read.
type endless struct{ onRead func() }

func (e endless) Read(p []byte) (int, error) {
	e.onRead()
	return copy(p, legitRow), nil
}

func TestCancellingStopsReadingAndBuilding(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	if _, err := readReferences(ctx, endless{cancel}); !errors.Is(err, context.Canceled) {
		t.Errorf("reading: got %v", err)
	}
	if _, err := grow(ctx, make([]row, 100)); !errors.Is(err, context.Canceled) {
		t.Errorf("building: got %v", err)
	}
	references, cache := sampleFiles(t)
	if _, err := Open(ctx, references, cache); !errors.Is(err, context.Canceled) {
		t.Errorf("opening: got %v", err)
	}
}

func FuzzAcceptedReferencesAreSearchedExactly(f *testing.F) {
	for _, seed := range []string{twoRows, gzipped(twoRows), strings.Repeat(legitRow+fraudRow, 4), "\xff\xfe[\x00"} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		rows, err := readReferences(t.Context(), bytes.NewReader(data))
		if err != nil {
			return
		}
		tx := ordinary()
		query := tx.vector()
		want := bruteForce(rows, &query)
		if got := must(newIndex(t.Context(), rows)).forest.vote(fastestKernel(), &query); got != want {
			t.Errorf("got %d frauds, want %d", got, want)
		}
	})
}
