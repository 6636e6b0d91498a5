package predict

import (
	"errors"
	"net/http"
	"strconv"
	"sync"

	"github.com/labstack/echo/v4"

	"latchkey/internal/web/httpjson"
	"latchkey/scoring/cardknn"
)

// FraudScore serves POST /fraud-score. index returns nil until the references are loaded.
func FraudScore(index func() *cardknn.Index) echo.HandlerFunc {
	fields := cardFields()
	requests := sync.Pool{New: func() any { return new(cardRequest) }}
	return func(c echo.Context) error {
		references := index()
		if references == nil {
			return httpjson.NotReady(errors.New("the card references are loading"))
		}
		body, err := httpjson.ReadBody(c)
		if err != nil {
			return err
		}
		r := requests.Get().(*cardRequest)
		defer requests.Put(r)
		if err := r.decode(body, fields); err != nil {
			return echo.NewHTTPError(http.StatusBadRequest, err.Error())
		}
		score := references.Score(&r.transaction)
		reply := strconv.AppendBool(append(r.reply[:0], `{"approved":`...), cardknn.Approves(score))
		reply = strconv.AppendFloat(append(reply, `,"fraud_score":`...), score, 'f', -1, 64)
		return c.JSONBlob(http.StatusOK, append(reply, "}\n"...))
	}
}
