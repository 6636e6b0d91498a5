//nolint:misspell // The route speaks Spanish.
package predict

import (
	"bytes"
	"encoding/json"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os/exec"
	"strings"
	"testing"

	"github.com/labstack/echo/v4"

	"latchkey/internal/format/codec"
	"latchkey/internal/test/testenv"
	"latchkey/internal/web/httpjson"
	"latchkey/scoring/fraudshield"
)

const shieldExample = `{"monto": 8750.00, "hora_24": 2, "intentos_previos": 3, "antiguedad_cliente_meses": 1,
	"dispositivo_nuevo": 1, "pais_riesgo": 1, "compras_ultima_hora": 7}`

// shieldWith returns the example with more members, which override its own.
func shieldWith(members string) string {
	return strings.TrimSuffix(shieldExample, "}") + "," + members + "}"
}

func shieldServer() *echo.Echo {
	e := echo.New()
	e.POST("/", FraudShield(fraudshield.Builtin()))
	return e
}

func shieldCall(h http.Handler, body string) (int, string) {
	w := httptest.NewRecorder()
	h.ServeHTTP(w, httptest.NewRequest(http.MethodPost, "/", strings.NewReader(body)))
	return w.Code, strings.TrimSpace(w.Body.String())
}

func TestShieldAnswersThePublishedExample(t *testing.T) {
	const want = `{"caso":"FraudShield","prediccion":"FRAUDE_PROBABLE","confianza":0.9999,"ranking":[` +
		`{"clase":"FRAUDE_PROBABLE","probabilidad":0.9999},{"clase":"REVISION_MANUAL","probabilidad":0.0001},` +
		`{"clase":"TRANSACCION_SEGURA","probabilidad":0.0}],"recomendaciones":["Bloquear temporalmente la operación.",` +
		`"Solicitar autenticación reforzada.","Registrar alerta para revisión del analista."],` +
		`"entrada":{"monto":8750.0,"hora_24":2,"intentos_previos":3,"antiguedad_cliente_meses":1,` +
		`"dispositivo_nuevo":1,"pais_riesgo":1,"compras_ultima_hora":7}}`
	h := shieldServer()
	for _, body := range []string{shieldExample, "\ufeff" + shieldExample} {
		if status, reply := shieldCall(h, body); status != http.StatusOK || reply != want {
			t.Errorf("%d %s", status, reply)
		}
	}
}

func TestShieldGivesEachFieldToTheModelAndRecommendsByClass(t *testing.T) {
	const (
		safe   = `["Autorizar operación y continuar monitoreo pasivo."]`
		manual = `["Solicitar confirmación adicional del cliente.","Comparar con historial de compras.",` +
			`"Permitir solo si la verificación es exitosa."]`
		// 32 points, 8 short of a manual review.
		calm = `"monto":10,"hora_24":12,"intentos_previos":4,"antiguedad_cliente_meses":60,` +
			`"dispositivo_nuevo":0,"pais_riesgo":0,"compras_ultima_hora":0`
	)
	h := shieldServer()
	for change, want := range map[string]string{
		`"unknown":1`:                  safe,
		`"monto":2000`:                 manual,
		`"hora_24":5`:                  manual,
		`"intentos_previos":5`:         manual,
		`"antiguedad_cliente_meses":5`: manual,
		`"compras_ultima_hora":6`:      manual,
		// A new device is worth 20 and a risky country 18, here added to 20.
		`"monto":2000,"intentos_previos":1,"dispositivo_nuevo":1`: manual,
		`"monto":2000,"intentos_previos":1,"pais_riesgo":1`:       safe,
		`"pais_riesgo":1`: manual,
	} {
		if _, reply := shieldCall(h, "{"+calm+","+change+"}"); !strings.Contains(reply, `"recomendaciones":`+want) {
			t.Errorf("%s: %s", change, reply)
		}
	}
}

func TestShieldRankingIsSortedAndRoundedWithTheGraverOfEqualsFirst(t *testing.T) {
	for probabilities, want := range map[[3]float64]string{
		{2.0 / 3, 0, 1.0 / 3}: "[{TRANSACCION_SEGURA 0.6667} {FRAUDE_PROBABLE 0.3333} {REVISION_MANUAL 0}]",
		{0.5, 0.5, 0}:         "[{REVISION_MANUAL 0.5} {TRANSACCION_SEGURA 0.5} {FRAUDE_PROBABLE 0}]",
		{0.50001, 0.49999, 0}: "[{TRANSACCION_SEGURA 0.5} {REVISION_MANUAL 0.5} {FRAUDE_PROBABLE 0}]",
		{0, 0.03125, 0.96875}: "[{FRAUDE_PROBABLE 0.9688} {REVISION_MANUAL 0.0312} {TRANSACCION_SEGURA 0}]",
	} {
		var reply struct {
			Ranking []struct {
				Clase        string
				Probabilidad float64
			}
		}
		err := json.Unmarshal(shieldReply(fraudshield.Prediction{Probabilities: probabilities}, fraudshield.Inputs(), &shieldInput{}), &reply)
		if got := fmt.Sprint(reply.Ranking); err != nil || got != want {
			t.Errorf("%v: got %s, %v", probabilities, got, err)
		}
	}
}

// shieldPydantic validates each body as FastAPI does, and prints those for
// which our reply differs. Comparing the dumps tells 1 from 1.0.
const shieldPydantic = `
import json, sys, pydantic
from pydantic import Field
class Transaction(pydantic.BaseModel):
    monto: float = Field(ge=1, le=20000)
    hora_24: int = Field(ge=0, le=23)
    intentos_previos: int = Field(ge=0, le=10)
    antiguedad_cliente_meses: int = Field(ge=0, le=120)
    dispositivo_nuevo: int = Field(ge=0, le=1)
    pais_riesgo: int = Field(ge=0, le=1)
    compras_ultima_hora: int = Field(ge=0, le=20)
for body, reply in json.load(sys.stdin).items():
    got = json.loads(reply)
    try:
        want = Transaction.model_validate(json.loads(body), from_attributes=True).model_dump()
        got = got.get("entrada")
    except pydantic.ValidationError as e:
        want = {"detail": [{**x, "loc": ["body", *x["loc"]]} for x in e.errors(include_url=False)]}
    if json.dumps(got) != json.dumps(want):
        print(ascii(body), "\n  got ", json.dumps(got), "\n  want", json.dumps(want))`

func TestShieldValidationAgreesWithPydantic(t *testing.T) {
	python, h := testenv.Python(t), shieldServer()
	bodies := []string{
		`{}`, `[]`, `[1, "monto", 2]`, `"text"`, `3`, `null`, ` {"monto" : 5 , "x": {"hora_24": 1}} `,
		shieldWith(`"m\u006fnto": 3.25`), shieldWith(`"monto": null, "monto": 2`),
	}
	for value := range strings.FieldsSeq(`-1 0 -0 -0.0 0.99 1 1.0 1.5 2 10 11 20 21 23 24 120 121 20000 20000.01 1e1 1E30 1e999 -1e999
		999999999999999999999999999999 null [] [1,[2]] {} {"monto":1} "" "1" "+1" "-1" "01" "1.0" "1.00" "1." ".0" "1.5" "1e1"
		"\t1\u00a0" "1_0" "1__0" "_1" "+-1" "0x1" "nan" "inf" "-Infinity" "one" "true" "<\ud83d" "99999999999999999999"`) {
		var members []string
		for _, name := range fraudshield.Inputs() {
			members = append(members, fmt.Sprintf("%q: %s", name, value))
		}
		bodies = append(bodies, "{"+strings.Join(members, ",")+"}")
	}
	replies := map[string]string{}
	for _, body := range bodies {
		_, replies[body] = shieldCall(h, body)
	}
	cases, err := json.Marshal(replies)
	if err != nil {
		t.Fatal(err)
	}
	cmd := exec.CommandContext(t.Context(), python, "-c", shieldPydantic)
	cmd.Stdin = bytes.NewReader(cases)
	if out, err := cmd.CombinedOutput(); err != nil || len(out) > 0 {
		t.Errorf("%v\n%s", err, out)
	}
}

func TestShieldRefusesBooleansAndBodiesThatAreNotJSON(t *testing.T) {
	broken := func(offset int, why string) string {
		return fmt.Sprintf(`{"type":"json_invalid","loc":["body",%d],"msg":"JSON decode error","input":{},"ctx":{"error":%q}}`, offset, why)
	}
	h := shieldServer()
	for body, want := range map[string]string{
		shieldWith(`"pais_riesgo": false, "monto": true`): `{"type":"float_type","loc":["body","monto"],"msg":"Input should be a valid number","input":true},` +
			`{"type":"int_type","loc":["body","pais_riesgo"],"msg":"Input should be a valid integer","input":false}`,
		``:          `{"type":"missing","loc":["body"],"msg":"Field required","input":null}`,
		` `:         broken(1, "unexpected EOF"),
		`{"monto":`: broken(9, "unexpected EOF"),
		`{} {}`:     broken(3, "more follows the value"),
		"\"\xff\"":  broken(0, "not UTF-8"),
		`monto=1`:   broken(0, "invalid character 'm' at start of value"),
	} {
		if status, reply := shieldCall(h, body); status != http.StatusUnprocessableEntity || reply != `{"detail":[`+want+`]}` {
			t.Errorf("%s: %d %s\nwant %s", body, status, reply, want)
		}
	}
}

func TestShieldLimitsDepthAndSize(t *testing.T) {
	nested := func(depth int) string { return strings.Repeat("[", depth) + strings.Repeat("]", depth) }
	h := shieldServer()
	for body, want := range map[string]string{
		shieldWith(`"x":` + nested(codec.MaxDepth-1)): "200 FraudShield",
		shieldWith(`"x":` + nested(codec.MaxDepth)):   "422 limit of 32",
		nested(100_000): "422 limit of 32",
		shieldExample + strings.Repeat(" ", httpjson.MaxBodySize): "413 limit of 1 MiB",
	} {
		status, reply := shieldCall(h, body)
		if code, text, _ := strings.Cut(want, " "); fmt.Sprint(status) != code || !strings.Contains(reply, text) {
			t.Errorf("%d %.200s, want %s", status, reply, want)
		}
	}
}

func FuzzFraudShield(f *testing.F) {
	f.Add(shieldExample)
	f.Add(shieldWith(`"monto": "1e3", "hora_24": [null, {"a": "\ud83d"}]`))
	h := shieldServer()
	f.Fuzz(func(t *testing.T, body string) {
		if status, reply := shieldCall(h, body); status >= 500 || !json.Valid([]byte(reply)) {
			t.Errorf("%d %s", status, reply)
		}
	})
}

func BenchmarkFraudShield(b *testing.B) {
	h, body := shieldServer(), strings.NewReader(shieldExample)
	w, req := httptest.NewRecorder(), httptest.NewRequest(http.MethodPost, "/", body)
	for b.Loop() {
		body.Reset(shieldExample)
		w.Body.Reset()
		h.ServeHTTP(w, req)
	}
	if !strings.Contains(w.Body.String(), "FraudShield") {
		b.Fatal(w.Body)
	}
}
