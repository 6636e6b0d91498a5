//nolint:misspell // The route speaks Spanish.
package predict

import (
	"cmp"
	"math"
	"net/http"
	"slices"
	"strconv"

	"github.com/labstack/echo/v4"

	"latchkey/internal/web/httpjson"
	"latchkey/scoring/fraudshield"
)

// shieldInput is a valid request, in the order of fraudshield.Inputs. The
// first value is a float, and the others are whole.
type shieldInput [7]float64

type shieldRank struct {
	class       fraudshield.Class
	probability float64
}

type shieldInvalidReply struct {
	Detail []shieldFault `json:"detail"`
}

// FraudShield answers POST /predict/fraud-shield.
func FraudShield(model *fraudshield.Model) echo.HandlerFunc {
	names := fraudshield.Inputs()
	return func(c echo.Context) error {
		body, err := httpjson.ReadBody(c)
		if err != nil {
			return err
		}
		x, faults := parseShieldInput(body, names)
		if faults != nil {
			return c.JSON(http.StatusUnprocessableEntity, shieldInvalidReply{faults})
		}
		p := model.Predict(fraudshield.Input{
			Amount: x[0], Hour: int(x[1]), FailedAttempts: int(x[2]), TenureMonths: int(x[3]),
			NewDevice: x[4] == 1, RiskyCountry: x[5] == 1, PurchasesLastHour: int(x[6]),
		})
		return c.JSONBlob(http.StatusOK, shieldReply(p, names, &x))
	}
}

// shieldReply writes its JSON itself, because encoding/json takes twice as long
// as the forest. Every string in it is a constant that needs no escaping.
func shieldReply(p fraudshield.Prediction, names []string, x *shieldInput) []byte {
	ranking := shieldRanking(p)
	out := make([]byte, 0, 640)
	put := func(parts ...string) {
		for _, part := range parts {
			out = append(out, part...)
		}
	}
	put(`{"caso":"FraudShield","prediccion":"`, p.Class.String(), `","confianza":`)
	out = appendPythonFloat(out, ranking[0].probability)
	before := `,"ranking":[`
	for _, rank := range ranking {
		put(before, `{"clase":"`, rank.class.String(), `","probabilidad":`)
		out, before = appendPythonFloat(out, rank.probability), "},"
	}
	put(`}],"recomendaciones":`, shieldRecommendations(p.Class), `,"entrada":{"`, names[0], `":`)
	out = appendPythonFloat(out, x[0])
	for i := 1; i < len(x); i++ {
		put(`,"`, names[i], `":`)
		out = strconv.AppendInt(out, int64(x[i]), 10)
	}
	return append(out, "}}\n"...)
}

// shieldRanking sorts before it rounds, and keeps the graver of equals ahead,
// so that the predicted class always comes first.
func shieldRanking(p fraudshield.Prediction) (ranking [3]shieldRank) {
	classes := []fraudshield.Class{fraudshield.Fraud, fraudshield.Manual, fraudshield.Safe}
	slices.SortStableFunc(classes, func(a, b fraudshield.Class) int {
		return cmp.Compare(p.Probabilities[b], p.Probabilities[a])
	})
	for i, class := range classes {
		ranking[i] = shieldRank{class, math.RoundToEven(p.Probabilities[class]*1e4) / 1e4}
	}
	return ranking
}

// shieldRecommendations returns a JSON array.
func shieldRecommendations(class fraudshield.Class) string {
	switch class {
	case fraudshield.Fraud:
		return `["Bloquear temporalmente la operación.","Solicitar autenticación reforzada.",` +
			`"Registrar alerta para revisión del analista."]`
	case fraudshield.Manual:
		return `["Solicitar confirmación adicional del cliente.","Comparar con historial de compras.",` +
			`"Permitir solo si la verificación es exitosa."]`
	}
	return `["Autorizar operación y continuar monitoreo pasivo."]`
}
