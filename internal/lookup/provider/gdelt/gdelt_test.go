package gdelt

import (
	"encoding/json"
	"net/http"
	"reflect"
	"regexp"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"latchkey/internal/lookup/provider"
)

func TestNameBecomesAPhrase(t *testing.T) {
	for text, want := range map[string]string{
		" Ada  KING ":                        `"ada king"`,
		"Mary-Jo O’Brien, Jr.":               `"mary-jo o'brien jr"`,
		"José García":                        `("josé garcía" OR "jose garcia")`,
		"IKEA":                               `ikea`,
		`Ada" OR (x) -fraud domain:a.test "`: `"ada or x fraud domain a test"`,
		"Ada＂ “King”\n&mode=x":               `"ada king mode x"`,
		"OR":                                 "", `"()"`: "", "A B": "", "Ада Кинг": "", strings.Repeat("a", 81): "",
	} {
		name, err := ParseName(text)
		if got := query(name, []string{"fraud", "scam"}); (err != nil) != (want == "") || err == nil && got != want+" (fraud OR scam)" {
			t.Errorf("%q: got %s, %v; want %s", text, got, err, want)
		}
	}
}

func keepsTheShape(text string) bool {
	const words = `("[^"():A-Z\\]+"|[\pL\pN\pM]+)`
	name, err := ParseName(text)
	return err != nil || regexp.MustCompile(`^(`+words+`|\(`+words+` OR `+words+`\)) \(fraud OR scam\)$`).MatchString(query(name, []string{"fraud", "scam"}))
}

func TestNoNameChangesTheShapeOfAQuery(t *testing.T) {
	piece := rapid.SampledFrom([]string{`"`, "(", ")", " OR ", "-", " ", ":", "'", `\`, "＂", "é", "\u0301", "ada", "near5", "<", "\x00", "\xff"})
	rapid.Check(t, func(t *rapid.T) {
		if text := strings.Join(rapid.SliceOf(piece).Draw(t, "pieces"), ""); !keepsTheShape(text) {
			t.Fatalf("%q does", text)
		}
	})
}

func FuzzParseName(f *testing.F) {
	f.Add(`José" OR x`)
	f.Fuzz(func(t *testing.T, text string) {
		if !keepsTheShape(text) {
			t.Error("it changes the query")
		}
	})
}

func TestOnlyAnEmptyListMeansThatNothingWasFound(t *testing.T) {
	for body, ok := range map[string]bool{
		"{}": true, ` {"articles": []}`: true,
		"": false, "The specified phrase is too short.\n": false, "<html>": false, `{"error": "busy"}`: false, `{"articles": [{"url": "h`: false,
	} {
		if articles, err := read(provider.Reply{Status: http.StatusOK, Body: []byte(body)}); (err == nil) != ok || len(articles) > 0 {
			t.Errorf("%q: got %v, %v", body, articles, err)
		}
	}
}

func TestBrokenHeadlineDoesNotLoseTheList(t *testing.T) {
	body := `{"articles": [{"url": "javascript:x", "title": "Ada\'s` + "\t" + `\"caf\u00e9\" \\ \users", "seendate": "20260301T101500Z"}]}`
	got, err := read(provider.Reply{Status: http.StatusOK, Body: []byte(body)})
	if err != nil || got[0].Title != `Ada's "café" \ users` || got[0].URL != "" || got[0].Seen.Unix() != 1772360100 {
		t.Errorf("got %+v, %v", got, err)
	}
}

func FuzzMend(f *testing.F) {
	f.Add([]byte(`{"a": "\\\"\u00e9\n",` + "\n" + `"b": [1]}`))
	f.Fuzz(func(t *testing.T, text []byte) {
		var want, got any
		if mended := mend(text); json.Unmarshal(text, &want) == nil && (json.Unmarshal(mended, &got) != nil || !reflect.DeepEqual(got, want)) {
			t.Errorf("it became %s", mended)
		}
	})
}
