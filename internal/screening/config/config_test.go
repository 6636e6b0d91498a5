package config_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"latchkey/internal/screening/config"
	"latchkey/scoring"
)

func load(t *testing.T, text string) (*config.Config, error) {
	t.Helper()
	dir := t.TempDir()
	model, err := os.ReadFile("../../../scoring/strfraud/model.txt")
	if err != nil {
		t.Fatal(err)
	}
	for name, content := range map[string]string{
		"config.yaml": text, "own.txt": string(model) + "\n",
		"foreign.txt": strings.Replace(string(model), " nights ", " shoe_size ", 1),
	} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	return config.Load(filepath.Join(dir, "config.yaml"))
}

func TestVersionFollowsTheSettingsAndNotTheirLayout(t *testing.T) {
	const text = "# ours\ncurrency: eur\nthresholds:\n  flag: 0.5\nignore: [+14155550100, 0123]\n"
	utf16, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(text)
	versions := map[string]bool{}
	for _, same := range []string{
		text, utf16, "\ufeff" + strings.ReplaceAll(text, "\n", "\r\n"),
		`{thresholds: {review: 0.13, flag: .5}, currency: EUR, ignore: ["+14155550100", "0123"]}`,
	} {
		cfg, err := load(t, same)
		if err != nil || cfg.Rates.Base != "EUR" || cfg.Thresholds != (scoring.Thresholds{Review: 0.13, Flag: 0.5}) ||
			strings.Join(cfg.Ignore, " ") != "+14155550100 0123" {
			t.Fatalf("%q gave %+v, %v", same, cfg, err)
		}
		versions[cfg.Version] = true
	}
	empty, err := load(t, "# nothing\n")
	if len(versions) != 1 || err != nil || empty.Version != config.Default().Version || versions[empty.Version] {
		t.Errorf("versions %v, and for an empty file %+v, %v", versions, empty, err)
	}
}

func TestFaultIsReportedWithItsLine(t *testing.T) {
	for text, want := range map[string]string{
		"currency: USD\ncurency: EUR":                                                      `line 2: unknown field "curency"`,
		"models:\n  str_fraud:\n    max: flag":                                             `line 3: unknown field "max"`,
		"thresholds:\n  review: 0.5\n  flag: 0.4":                                          "line 3: thresholds.flag: must be from the review threshold",
		"thresholds:\n  review: high":                                                      "line 2: ",
		"thresholds:\n  review: .nan":                                                      "line 2: thresholds.review",
		"\ncurrency: DOLLARS":                                                              "line 2: currency: must be an ISO 4217 code",
		"rates:\n  EUR: 0":                                                                 "line 2: rates.EUR: must be a number above 0",
		"phone_region: Portugal":                                                           "line 1: phone_region",
		"models:\n  str_fraud:\n    max_outcome: reject":                                   "line 3: models.str_fraud.max_outcome",
		"models: {str_fraud: {file: missing.txt}}":                                         "models.str_fraud.file: open",
		"models: {str_fraud: {file: config.yaml}}":                                         "models.str_fraud.file: ",
		"models:\n  card_knn: {max_outcome: no}":                                           "line 2: models.card_knn.max_outcome",
		"lists:\n  risky_countries: [Narnia]":                                              "line 2: lists.risky_countries[0]: must be a country code",
		"lists: {ip_threats: [config.yaml]}":                                               "lists.ip_threats: config.yaml: line 1",
		"rules:\n  - name: a\n    outcome: flag\n    when: nigths > 1":                     "line 4: rules[0].when: \"nigths\" is no feature",
		"rules:\n  - {name: a, when: true, outcome: flag}\n  - name: b\n    outcome: flag": "line 3: rules[1].when: is required",
		"rules:\n  - name: a\n    when: true\n    outcome: block":                          "line 4: rules[0].outcome",
		"rules:\n  - name: a\n    if: true":                                                `line 3: unknown field "if"`,
		"features:\n  - {name: nights, value: 1}":                                          "line 2: features[0].name: nights is a built-in feature",
		"features:\n  - {name: a, value: b}\n  - {name: b, value: 1}":                      "line 2: features[0].value",
		"counters:\n  - {name: a, events: payment, by: source, window: 1d}":                `line 2: counters[0].by: "source" is no field of a payment`,
		"counters:\n  - {name: a, events: payment, by: customer_id, window: 30}":           "line 2: counters[0].window: must be a time",
		"counters:\n  - {name: a, events: payment, by: customer_id, window: 1d, aggregate: sum, of: card_iin}": "line 2: counters[0].of: card_iin holds text",
		"counters:\n  - {name: a, events: payment, by: customer_id, window: 1d, where: distinct_cards > 1}":    "line 2: counters[0].where: distinct_cards is a feature",
		"training:\n  features:\n    - nights\n    - source":                                                   "line 4: training.features[1]: source holds text",
		"models:\n  challenger:\n    thresholds: {review: 0.2}":                                                "models.challenger.file: is required",
		"\nmodels: {challenger: {file: foreign.txt}}":                                                          `line 2: models.challenger.file: foreign.txt: a column of the model: "shoe_size"`,
		"rules:\n  - name: a\n    when: ! missing(source)\n    outcome: flag":                                  "line 3: a value starts with !",
		"rules:\n  - name: a\n    when: !(nights > 3)\n    outcome: flag":                                      "line 3: a value starts with !",
		"features:\n  - {name: a, value: max(nights, 1)}":                                                      "line 2: unknown field \"1)\"; put the expression in single quotes",
		"sources:\n  - {name: a, fields: {status: {from: state, values: {*: CONFIRMED}}}}":                     `* needs quotes: "*"`,
		"ignore: !!str desk": "a !!str where a list is expected",
		"counters:\n  - {name: a, by: [source, listing_id]}":                                        "line 2: takes one value",
		"models: {challenger: model.txt}":                                                           "as in {file: model.txt}",
		"rules:\n  - {name: block-list, when: blacklist_count > 0, outcome: decline, mode: shadow}": "line 2: rules[0].name: block-list would replace the live rule",
		"currency: USD\n---\ncurrency: EUR":                                                         "line 3: a second document",
		"ignore: [ada@example.com\ncurrency: USD\n\tx: [1":                                          "line ",
	} {
		if _, err := load(t, text); err == nil || !strings.Contains(err.Error(), want) || strings.Contains(err.Error(), "ada@") {
			t.Errorf("%q: got %v, want %q", text, err, want)
		}
	}
}

func TestModelFileIsFoundBesideTheConfig(t *testing.T) {
	cfg, err := load(t, "models: {str_fraud: {file: own.txt}}")
	if err != nil || cfg.Model.Version() == config.Default().Model.Version() {
		t.Errorf("got %+v, %v", cfg, err)
	}
}

func TestBuiltInModelSeesTheSamePriceInAnyBaseCurrency(t *testing.T) {
	yen, err := load(t, "currency: JPY\nrates: {USD: 100}")
	if err != nil {
		t.Fatal(err)
	}
	score := func(cfg *config.Config, dollars float64) float64 {
		v := scoring.Defaults()
		v[scoring.PriceTotal], _ = cfg.Rates.Convert(dollars, "USD")
		return cfg.Model.Probability(&v)
	}
	if cheap, dear := score(yen, 101), score(yen, 9001); cheap != score(config.Default(), 101) || cheap == dear {
		t.Errorf("in yen, a cheap stay scores %v and a dear one %v", cheap, dear)
	}
}

func FuzzConfigLoadsOrSaysWhy(f *testing.F) {
	f.Add("currency: eur\nrates: {USD: 0.9}\nignore: [a, &x b, *x]\nmodels:\n  booking: {max_outcome: flag}\n")
	f.Fuzz(func(t *testing.T, text string) {
		if strings.Contains(text, "file") || strings.Contains(text, "lists") {
			t.Skip("it could name any file")
		}
		if cfg, err := load(t, text); err == nil && (cfg.Version == "" || cfg.Thresholds.Flag < cfg.Thresholds.Review) {
			t.Errorf("it was accepted as %+v", cfg)
		}
	})
}
