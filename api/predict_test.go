package api_test

import (
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"os/exec"
	"reflect"
	"strings"
	"testing"

	"latchkey/api"
	"latchkey/internal/test/testenv"
	"latchkey/scoring"
)

func predict(h http.Handler, body string) (int, string) {
	return call(h, "POST /predict/str-fraud", "", strings.NewReader(body))
}

func TestPredictionHasItsTierActionAndThresholds(t *testing.T) {
	opts := options()
	opts.Config().Thresholds.Flag = 0.9
	h := api.New(opts)
	const approve = `"auto_approve","action":"Automatic approval - low risk"`
	for body, want := range map[string]string{
		``:                                 approve,
		`{"nights": null, "unknown": [1]}`: approve,
		`{"lead_time_days": 7, "nights": 3, "guests_count": 2, "price_total": 450}`: approve,
		`{"lead_time_days": 7, "payment_failure_count": 2}`:                         `"review","action":"Human review required"`,
		`{"has_chargeback": 1}`: `"flag","action":"Flag for immediate attention - high risk"`,
	} {
		var named map[string]float64
		_ = json.Unmarshal([]byte(body), &named) // What is not a number is to be left out.
		delete(named, "nights")
		features := scoring.VectorOf(named)
		want = fmt.Sprintf(`{"fraud_probability":%v,"risk_tier":%s,"threshold_info":{"auto_approve_max":0.13,"review_min":0.13,"flag_min":0.9}}`,
			opts.Config().Model.Probability(&features), want)
		if status, reply := predict(h, body); status != http.StatusOK || reply != want {
			t.Errorf("%s: %d %s\nwant %s", body, status, reply, want)
		}
	}
}

func TestInvalidInputListsEveryFault(t *testing.T) {
	status, reply := predict(api.New(options()), `{"booking_hour": 24, "nights": -1}`)
	const want = `{"error":"Invalid input","details":[` +
		`{"loc":["nights"],"msg":"Input should be greater than or equal to 0","type":"greater_than_equal"},` +
		`{"loc":["booking_hour"],"msg":"Input should be less than or equal to 23","type":"less_than_equal"}]}`
	if status != http.StatusBadRequest || reply != want {
		t.Errorf("%d %s", status, reply)
	}
}

const pydantic = `
import json, sys, pydantic
class Features(pydantic.BaseModel):
    model_config = {"allow_inf_nan": False}
    lead_time_days: float = pydantic.Field(0, ge=-365, le=730)
    nights: float = pydantic.Field(1, ge=0, le=365)
    price_total: float = pydantic.Field(0, ge=0)
try:
    Features.model_validate_json(sys.argv[1])
    print("{}")
except pydantic.ValidationError as e:
    print(json.dumps({"details": e.errors(include_input=False, include_context=False)}))`

func TestValidationAgreesWithPydantic(t *testing.T) {
	python, h := testenv.Python(t), api.New(options())
	for _, body := range []string{
		`{"lead_time_days": -365, "nights": 365, "price_total": 1e300}`,
		`{"lead_time_days": true, "nights": " 2.5 ", "price_total": "1e3"}`,
		`{"price_total": -0.01, "nights": 365.5, "lead_time_days": -366}`,
		`{"lead_time_days": "soon", "nights": [1], "price_total": {"a": 1}}`,
		`{"lead_time_days": "", "nights": "NaN", "price_total": 1e999}`,
		`[]`, `"text"`,
	} {
		out, err := exec.CommandContext(t.Context(), python, "-c", pydantic, body).Output()
		_, reply := predict(h, body)
		var got, want struct {
			Details []struct {
				Loc       []string
				Msg, Type string
			}
		}
		if err != nil || json.Unmarshal(out, &want) != nil || json.Unmarshal([]byte(reply), &got) != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%s: %s\nPydantic: %s %v", body, reply, out, err)
		}
	}
}

func TestBrokenAndOversizedBodiesAreRefused(t *testing.T) {
	h := api.New(options())
	padded := func(size int) string { return "{" + strings.Repeat(" ", size-2) + "}" }
	for body, want := range map[string]string{
		`{"nights":`: `400 json_invalid`,
		`{"a": ` + strings.Repeat("[", 40) + strings.Repeat("]", 40) + `}`: `400 limit of 32`,
		padded(1 << 20):   `200 auto_approve`,
		padded(1<<20 + 1): `413 limit of 1 MiB`,
	} {
		// A reader that hides its length stands for a chunked request.
		for _, reader := range []io.Reader{strings.NewReader(body), io.MultiReader(strings.NewReader(body))} {
			status, reply := call(h, "POST /predict/str-fraud", "", reader)
			if code, text, _ := strings.Cut(want, " "); fmt.Sprint(status) != code || !strings.Contains(reply, text) {
				t.Errorf("%.20s: %d %s, want %s", body, status, reply, want)
			}
		}
	}
}

func FuzzPredict(f *testing.F) {
	f.Add(`{"nights": 3, "price_total": "450", "has_phone": true}`)
	h := api.New(options())
	f.Fuzz(func(t *testing.T, body string) {
		if status, reply := predict(h, body); status >= 500 || !json.Valid([]byte(reply)) {
			t.Errorf("%d %s", status, reply)
		}
	})
}
