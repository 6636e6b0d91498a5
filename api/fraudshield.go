//nolint:misspell // The route speaks Spanish.
package api

import (
	"cmp"
	"math"
	"net/http"
	"slices"

	"github.com/labstack/echo/v4"

	"latchkey/scoring/fraudshield"
)

type shieldReply struct {
	Case            string        `json:"caso"`
	Prediction      string        `json:"prediccion"`
	Confidence      pythonFloat   `json:"confianza"`
	Ranking         [3]shieldRank `json:"ranking"`
	Recommendations []string      `json:"recomendaciones"`
	Input           shieldInput   `json:"entrada"`
}

type shieldRank struct {
	Class       string      `json:"clase"`
	Probability pythonFloat `json:"probabilidad"`
}

// shieldInput is in the order of fraudshield.Inputs.
type shieldInput struct {
	Amount            pythonFloat `json:"monto"`
	Hour              int         `json:"hora_24"`
	FailedAttempts    int         `json:"intentos_previos"`
	TenureMonths      int         `json:"antiguedad_cliente_meses"`
	NewDevice         int         `json:"dispositivo_nuevo"`
	RiskyCountry      int         `json:"pais_riesgo"`
	PurchasesLastHour int         `json:"compras_ultima_hora"`
}

type shieldRefusal struct {
	Detail []shieldFault `json:"detail"`
}

// fraudShield answers POST /predict/fraud-shield.
func fraudShield(model *fraudshield.Model) echo.HandlerFunc {
	names := fraudshield.Inputs()
	return func(c echo.Context) error {
		body, err := readBody(c)
		if err != nil {
			return err
		}
		in, faults := parseShieldInput(body, names)
		if faults != nil {
			return c.JSON(http.StatusUnprocessableEntity, shieldRefusal{faults})
		}
		p := model.Predict(fraudshield.Input{
			Amount: float64(in.Amount), Hour: in.Hour, FailedAttempts: in.FailedAttempts, TenureMonths: in.TenureMonths,
			NewDevice: in.NewDevice == 1, RiskyCountry: in.RiskyCountry == 1, PurchasesLastHour: in.PurchasesLastHour,
		})
		ranking := shieldRanking(p)
		return c.JSON(http.StatusOK, &shieldReply{
			Case: "FraudShield", Prediction: p.Class.String(), Confidence: ranking[0].Probability,
			Ranking: ranking, Recommendations: shieldRecommendations(p.Class), Input: in,
		})
	}
}

// shieldRanking sorts before it rounds, and keeps the graver of equals ahead,
// so that the predicted class always comes first.
func shieldRanking(p fraudshield.Prediction) (ranking [3]shieldRank) {
	classes := []fraudshield.Class{fraudshield.Fraud, fraudshield.Manual, fraudshield.Safe}
	slices.SortStableFunc(classes, func(a, b fraudshield.Class) int {
		return cmp.Compare(p.Probabilities[b], p.Probabilities[a])
	})
	for i, class := range classes {
		ranking[i] = shieldRank{class.String(), pythonFloat(math.RoundToEven(p.Probabilities[class]*1e4) / 1e4)}
	}
	return ranking
}

func shieldRecommendations(class fraudshield.Class) []string {
	switch class {
	case fraudshield.Fraud:
		return []string{
			"Bloquear temporalmente la operación.",
			"Solicitar autenticación reforzada.",
			"Registrar alerta para revisión del analista.",
		}
	case fraudshield.Manual:
		return []string{
			"Solicitar confirmación adicional del cliente.",
			"Comparar con historial de compras.",
			"Permitir solo si la verificación es exitosa.",
		}
	}
	return []string{"Autorizar operación y continuar monitoreo pasivo."}
}
