package predict

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"encoding/json"
	"fmt"
	"io"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/labstack/echo/v4"

	"latchkey/internal/format/codec"
	"latchkey/internal/test/testenv"
	"latchkey/internal/web/httpjson"
	"latchkey/scoring/cardknn"
)

const (
	cardTestLast    = `{"timestamp":"2026-05-17T13:00:00Z","km_from_current":1.2}`
	cardTestExample = `{"id":"txn-123",` +
		`"transaction":{"amount":250.00,"installments":1,"requested_at":"2026-05-17T14:30:00Z"},` +
		`"customer":{"avg_amount":180.00,"tx_count_24h":3,"known_merchants":["merchant-abc"]},` +
		`"merchant":{"id":"merchant-xyz","mcc":"5411","avg_amount":120.00},` +
		`"terminal":{"is_online":false,"card_present":true,"km_from_home":2.5},` +
		`"last_transaction":` + cardTestLast + `}`
)

func cardTestServer(index *cardknn.Index) http.Handler {
	e := echo.New()
	e.HTTPErrorHandler = httpjson.ErrorHandler(slog.New(slog.DiscardHandler))
	e.POST("/fraud-score", FraudScore(func() *cardknn.Index { return index }))
	return e
}

func cardTestPost(server http.Handler, body string) (int, string) {
	w := httptest.NewRecorder()
	server.ServeHTTP(w, httptest.NewRequest(http.MethodPost, "/fraud-score", strings.NewReader(body)))
	return w.Code, strings.TrimSpace(w.Body.String())
}

func cardTestEdit(t *testing.T, from, to string) string {
	t.Helper()
	if !strings.Contains(cardTestExample, from) {
		t.Fatalf("the example has no %s", from)
	}
	return strings.Replace(cardTestExample, from, to, 1)
}

func cardTestNest(depth int) string { return strings.Repeat("[", depth) + strings.Repeat("]", depth) }

func TestFraudScoreIsUnavailableUntilTheReferencesLoad(t *testing.T) {
	if status, reply := cardTestPost(cardTestServer(nil), cardTestExample); status != 503 || !strings.HasPrefix(reply, `{"error":"not ready`) {
		t.Errorf("got %d %s", status, reply)
	}
}

func TestFraudScoreRejectsFromThreeVotesOfFive(t *testing.T) {
	for frauds, want := range []string{`true,"fraud_score":0`, `true,"fraud_score":0.2`, `true,"fraud_score":0.4`, `false,"fraud_score":0.6`, `false,"fraud_score":0.8`, `false,"fraud_score":1`} {
		const row = `{"vector":[0,0,0,0,0,0,0,0,0,0,0,0,0,0],"label":%q}`
		rows := strings.Repeat(fmt.Sprintf(row, "fraud"), frauds) + strings.Repeat(fmt.Sprintf(row, "legit"), 5-frauds)
		path := filepath.Join(t.TempDir(), "references.jsonl")
		if err := os.WriteFile(path, []byte(rows), 0o600); err != nil {
			t.Fatal(err)
		}
		index, err := cardknn.Open(t.Context(), path, "")
		if err != nil {
			t.Fatal(err)
		}
		if status, reply := cardTestPost(cardTestServer(index), cardTestExample); status != 200 || reply != `{"approved":`+want+`}` {
			t.Errorf("%d frauds: got %d %s", frauds, status, reply)
		}
	}
}

func TestFraudScoreGivesThePublishedAnswers(t *testing.T) {
	index, err := cardknn.Open(t.Context(), testenv.Data(t, "card/references-100k.json.gz"), "")
	if err != nil {
		t.Fatal(err)
	}
	packed, err := os.ReadFile(testenv.Data(t, "card/cases-100k.jsonl.gz"))
	if err != nil {
		t.Fatal(err)
	}
	text, err := gzip.NewReader(bytes.NewReader(packed))
	if err != nil {
		t.Fatal(err)
	}
	server, n := cardTestServer(index), 0
	for lines := bufio.NewScanner(text); lines.Scan(); n++ {
		var c struct {
			Request  json.RawMessage `json:"request"`
			Approved bool            `json:"expected_approved"`
			Score    float64         `json:"expected_fraud_score"`
		}
		if err := json.Unmarshal(lines.Bytes(), &c); err != nil {
			t.Fatal(err)
		}
		want := fmt.Sprintf(`{"approved":%t,"fraud_score":%v}`, c.Approved, c.Score)
		if _, got := cardTestPost(server, string(c.Request)); got != want {
			t.Fatalf("case %d: got %s, want %s", n+1, got, want)
		}
	}
	if n != 2000 {
		t.Errorf("read %d cases", n)
	}
}

// One cardRequest decodes them all, as the pool would have it.
func TestFraudScoreReadsEveryFieldAndKeepsNothingFromTheLastRequest(t *testing.T) {
	type transaction = cardknn.Transaction
	var r cardRequest
	for _, c := range []struct {
		from, to string
		change   func(*transaction)
	}{
		{`"merchant-abc"`, `"a","merchant-\u0078yz"`, func(x *transaction) { x.KnownMerchant = true }},
		{`["merchant-abc"]`, `null`, func(*transaction) {}},
		{`,"last_transaction":` + cardTestLast, ``, func(x *transaction) { x.Last = nil }},
		{cardTestLast, `null`, func(x *transaction) { x.Last = nil }},
		{`14:30:00Z`, `11:30:00-03:00`, func(*transaction) {}},
		{`14:30:00Z`, `14:30:00`, func(*transaction) {}},
		{`"installments":1`, `"installments":2.0`, func(x *transaction) { x.Installments = 2 }},
		{`false`, `true`, func(x *transaction) { x.Online = true }},
		{`{`, "\ufeff {\"extra\":{\"id\":1},\"deep\":" + cardTestNest(codec.MaxDepth-1) + ",", func(*transaction) {}},
	} {
		want := transaction{
			Amount: 250, Installments: 1, RequestedAt: time.Date(2026, 5, 17, 14, 30, 0, 0, time.UTC), CustomerAverage: 180, Count24h: 3,
			MCC: "5411", MerchantAverage: 120, CardPresent: true, KmFromHome: 2.5,
			Last: &cardknn.Previous{At: time.Date(2026, 5, 17, 13, 0, 0, 0, time.UTC), KmAway: 1.2},
		}
		c.change(&want)
		err := r.decode([]byte(cardTestEdit(t, c.from, c.to)), cardFields())
		r.transaction.RequestedAt = r.transaction.RequestedAt.UTC()
		if err != nil || !reflect.DeepEqual(r.transaction, want) {
			t.Errorf("with %s: got %+v, %v", c.to, r.transaction, err)
		}
	}
}

func TestFraudScoreAnswersOddButValidRequests(t *testing.T) {
	server := cardTestServer(cardknn.Builtin())
	for from, to := range map[string]string{"180.00": "0", "2026-05-17T13": "9999-05-17T13", "250.00": "-1e308", "2.5": "1e308"} {
		if status, reply := cardTestPost(server, cardTestEdit(t, from, to)); status != 200 {
			t.Errorf("with %s: got %d %s", to, status, reply)
		}
	}
}

func TestFraudScoreNamesWhatIsWrong(t *testing.T) {
	server := cardTestServer(cardknn.Builtin())
	for _, c := range [][3]string{
		{`"terminal"`, `"till"`, "terminal: is required"},
		{`"mcc"`, `"MCC"`, "merchant.mcc: is required"},
		{cardTestLast, `{}`, "last_transaction.timestamp: is required"},
		{cardTestLast, `[]`, "last_transaction: must be an object, got a list"},
		{`"customer":`, `"customer":null,"x":`, "customer: must be an object, got null"},
		{`250.00`, `"250"`, `transaction.amount: must be a number, got "250"`},
		{`250.00`, `null`, "transaction.amount: must be a number, got null"},
		{`250.00`, `1e999`, "transaction.amount: must be a finite number, got 1e999"},
		{`:3,`, `:3.5,`, "customer.tx_count_24h: must be a whole number, got 3.5"},
		{`"merchant-abc"`, `7`, "customer.known_merchants: must be a list of strings only, got 7"},
		{`["merchant-abc"]`, `{}`, "customer.known_merchants: must be a list of strings, got an object"},
		{`"5411"`, `5411`, "merchant.mcc: must be a string, got 5411"},
		{`false`, `0`, "terminal.is_online: must be true or false, got 0"},
		{`05-17T14`, `02-30T14`, "transaction.requested_at: must be an ISO 8601 time"},
		{`{`, `{"deep":` + cardTestNest(codec.MaxDepth) + `,`, "nested deeper than the limit of 32"},
		{`1.2}}`, `1.2`, "invalid JSON at byte"},
		{`1.2}}`, `1.2}}{}`, "invalid JSON: more follows the object"},
		{cardTestExample, ``, "the body must be a JSON object"},
		{cardTestExample, `[]`, "the body must be a JSON object"},
	} {
		status, body := cardTestPost(server, cardTestEdit(t, c[0], c[1]))
		var reply httpjson.ErrorReply
		if err := json.Unmarshal([]byte(body), &reply); err != nil || status != 400 || !strings.HasPrefix(reply.Error, c[2]) {
			t.Errorf("got %d %s, want 400 %s", status, body, c[2])
		}
	}
}

func FuzzFraudScoreNeverFails(f *testing.F) {
	server := cardTestServer(cardknn.Builtin())
	f.Add(cardTestExample)
	f.Fuzz(func(t *testing.T, body string) {
		if status, reply := cardTestPost(server, body); status >= 500 || !json.Valid([]byte(reply)) {
			t.Errorf("got %d %s", status, reply)
		}
	})
}

func BenchmarkFraudScore(b *testing.B) {
	server, body := cardTestServer(cardknn.Builtin()), strings.NewReader("")
	request, w := httptest.NewRequest(http.MethodPost, "/fraud-score", nil), httptest.NewRecorder()
	request.Body, request.ContentLength, w.Body = io.NopCloser(body), int64(len(cardTestExample)), nil
	b.ReportAllocs()
	for b.Loop() {
		body.Reset(cardTestExample)
		server.ServeHTTP(w, request)
	}
	if w.Code != http.StatusOK {
		b.Fatalf("got %d", w.Code)
	}
}
