package predict

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"github.com/labstack/echo/v4"

	"latchkey/internal/format/codec"
	"latchkey/internal/screening/config"
	"latchkey/internal/signals/contact"
	"latchkey/scoring/booking"
)

// bookingBK2001 has the figures of the published example, and every field.
const bookingBK2001 = `{"id":"BK-2001",
"guest":{"name":"Ana Reis","email":"ana@tempmail.org","registrationDate":"2023-07-19","previousBookings":0,"cancellationRate":0,"verificationStatus":"unverified","paymentMethods":1,"ipAddress":"192.168.1.100"},
"host":{"name":"Rui Lopes","email":"rui@example.com","propertyCount":5,"rating":4.5,"responseRate":0.95},
"booking":{"checkIn":"2023-07-19","checkOut":"2023-07-20","bookingDate":"2023-07-19","amount":1500,"currency":"USD","paymentMethod":"Credit Card","guests":1,"duration":1,"pricePerNight":1500,"lastMinute":true,"timeToCheckIn":1},
"property":{"id":"loft-17","averagePrice":200,"location":"Old Harbour","rating":4.0,"reviewCount":50},
"payment":{"cardType":"Visa","cardCountry":"US","billingCountry":"US","paymentAttempts":1,"previousDeclines":0}}`

const bookingBare = `{"guest":{"email":"ana@example.com","registrationDate":"2020-01-01"},
"booking":{"amount":0,"checkIn":"2023-07-19","checkOut":"2023-07-20"},"payment":{"paymentAttempts":0}}`

// bookingAccount serves the routes for one account.
type bookingAccount struct {
	*echo.Echo
	weights          *booking.Weights
	saves            int
	loadErr, saveErr error
}

func newBookingAccount() *bookingAccount {
	a := &bookingAccount{Echo: echo.New(), weights: booking.DefaultWeights()}
	h := &Handlers{
		Config:  func() *config.Config { return &config.Config{Lists: new(contact.Lists)} },
		Weights: func(echo.Context) (*booking.Weights, error) { return a.weights, a.loadErr },
		SaveWeights: func(_ echo.Context, w *booking.Weights) error {
			if a.saveErr == nil {
				a.weights = w
				a.saves++
			}
			return a.saveErr
		},
	}
	a.HTTPErrorHandler = func(err error, c echo.Context) {
		known, ok := errors.AsType[*echo.HTTPError](err)
		if !ok {
			known = echo.NewHTTPError(http.StatusInternalServerError, err.Error())
		}
		_ = c.String(known.Code, fmt.Sprint(known.Message))
	}
	a.POST("/bookings/analyze", h.AnalyzeBooking)
	a.POST("/bookings/analyze/batch", h.AnalyzeBookings)
	a.POST("/bookings/train", h.TrainBookings)
	return a
}

func (a *bookingAccount) post(route, body string) (int, string) {
	w := httptest.NewRecorder()
	a.ServeHTTP(w, httptest.NewRequest(http.MethodPost, "/bookings/"+route, strings.NewReader(body)))
	return w.Code, w.Body.String()
}

func (a *bookingAccount) expect(t *testing.T, route, body string, status int, part string) {
	t.Helper()
	if got, reply := a.post(route, body); got != status || !strings.Contains(reply, part) {
		t.Errorf("%s of %.200q: got %d %.400s, want %d with %s", route, body, got, reply, status, part)
	}
}

func bookingAnswer[T any](t *testing.T, a *bookingAccount, route, body string) (answer T) {
	t.Helper()
	status, reply := a.post(route, body)
	if err := json.Unmarshal([]byte(reply), &answer); err != nil || status != http.StatusOK {
		t.Fatalf("%s: got %d %s (%v)", route, status, reply, err)
	}
	return answer
}

func bookingWith(old, replacement string) string {
	return strings.Replace(bookingBK2001, old, replacement, 1)
}

func bookingArray(items ...string) string { return "[" + strings.Join(items, ",") + "]" }

func TestBookingBK2001IsHeldAt86(t *testing.T) {
	a := newBookingAccount()
	for _, part := range []string{
		`{"riskScore":86,"riskLevel":"high","flags":[{"type":"new_user_high_value","severity":"high","description":"`,
		`"evidence":{"accountAgeDays":0,"amount":1500}},{"type":"disposable_email",`,
		`"evidence":{"emailDomain":"tempmail.org"}},{"type":"high_value_single_night","severity":"medium",`,
		`"evidence":{"duration":1,"amount":1500}},{"type":"immediate_checkin",`,
		`"evidence":{"timeToCheckIn":1}},{"type":"price_significantly_above_market",`,
		`"evidence":{"pricePerNight":1500,"averagePrice":200}}],"recommendation":"hold","confidence":0.8}`,
	} {
		a.expect(t, "analyze", bookingBK2001, http.StatusOK, part)
	}
}

func TestBookingNeedsOnlyTheSixRequiredFields(t *testing.T) {
	newBookingAccount().expect(t, "analyze", bookingBare, http.StatusOK,
		`{"riskScore":0,"riskLevel":"low","flags":[],"recommendation":"approve","confidence":0.7}`)
}

func TestBookingOddButSoundInputIsAnswered(t *testing.T) {
	a := newBookingAccount()
	for body, score := range map[string]int{
		"\uFEFF" + bookingBK2001:                                                            86,
		bookingWith(`"duration":1`, `"duration":1.0`):                                       86,
		bookingWith(`"name":"Ana Reis"`, `"name":"Ana \ud83d","pets":[{}]`):                 86,
		bookingWith(`"averagePrice":200`, `"averagePrice":1e-320`):                          86,
		bookingWith(`"averagePrice":200`, `"averagePrice":0`):                               80,
		bookingWith(`"timeToCheckIn":1`, `"timeToCheckIn":null`):                            78,
		bookingWith(`"bookingDate":"2023-07-19"`, `"bookingDate":"2023-07-20T01:00+02:00"`): 86,
		bookingWith(`"bookingDate":"2023-07-19"`, `"bookingDate":"2023-07-19T23:00-02:00"`): 82,
	} {
		a.expect(t, "analyze", body, http.StatusOK, fmt.Sprintf(`"riskScore":%d,`, score))
	}
}

func TestBookingRefusalNamesTheField(t *testing.T) {
	a := newBookingAccount()
	for body, want := range map[string]string{
		``:                                   "invalid JSON at byte 0",
		`{"id":`:                             "invalid JSON at byte 6",
		bookingBare + `{}`:                   "invalid JSON",
		`[]`:                                 "a booking must be an object",
		`null`:                               "guest.email: is required",
		`{"guest":"Ana"}`:                    "guest: must be an object",
		`{"id":7}`:                           "id: must be a string",
		`{"booking":{"amount":"12"}}`:        "booking.amount: must be a number",
		`{"booking":{"amount":1e999}}`:       "booking.amount: must be a finite number",
		`{"booking":{"lastMinute":1}}`:       "booking.lastMinute: must be true or false",
		bookingWith(`"payment"`, `"paid"`):   "payment.paymentAttempts: is required",
		bookingWith(`2023-07-20`, `20/7/23`): "booking.checkOut: must be an ISO 8601 date",
	} {
		a.expect(t, "analyze", body, http.StatusBadRequest, want)
	}
}

func TestBookingNestingStopsAtTheLimit(t *testing.T) {
	a := newBookingAccount()
	nested := func(depth int) string {
		return `{"x":` + strings.Repeat("[", depth-1) + strings.Repeat("]", depth-1) + "," + bookingBare[1:]
	}
	a.expect(t, "analyze", nested(codec.MaxDepth), http.StatusOK, "approve")
	a.expect(t, "analyze", bookingWith("Ana Reis", strings.Repeat("[", 99)), http.StatusOK, "hold")
	a.expect(t, "analyze", nested(codec.MaxDepth+1), http.StatusBadRequest, "limit of 32")
	a.expect(t, "analyze/batch", bookingArray(nested(codec.MaxDepth)), http.StatusBadRequest, "limit of 32")
	a.expect(t, "train", bookingArray(nested(codec.MaxDepth)), http.StatusBadRequest, "limit of 32")
}

func TestBookingBatchSurvivesItsBadItems(t *testing.T) {
	results := bookingAnswer[[]bookingResult](t, newBookingAccount(), "analyze/batch",
		bookingArray(`7`, `{"guest":[],"id":"late"}`, bookingBK2001, `null`, `{"id":"empty"}`, bookingBare))
	want := []struct{ id, problem string }{
		{"", "a booking must be an object"},
		{"late", "guest: must be an object"},
		{"BK-2001", ""},
		{"", "guest.email: is required"},
		{"empty", "guest.email: is required"},
		{"", ""},
	}
	if len(results) != len(want) {
		t.Fatalf("got %d results, want %d", len(results), len(want))
	}
	for i, r := range results {
		sound := want[i].problem == ""
		if r.BookingID != want[i].id || !strings.HasPrefix(r.Error, want[i].problem) ||
			r.Processed != sound || (r.Analysis != nil) != sound || (r.Error == "") != sound {
			t.Errorf("item %d: got %+v, want %+v", i, r, want[i])
		}
	}
}

func TestBookingBatchIsAnArrayOfAtMost1000(t *testing.T) {
	a := newBookingAccount()
	a.expect(t, "analyze/batch", `[]`, http.StatusOK, `[]`)
	a.expect(t, "analyze/batch", "["+strings.Repeat("{},", 999)+bookingBK2001+"]", http.StatusOK, `{"bookingId":"BK-2001","analysis":{"riskScore":86,`)
	a.expect(t, "analyze/batch", "["+strings.Repeat("{},", 1000)+"{}]", http.StatusBadRequest, "limit of 1,000")
	a.expect(t, "analyze/batch", bookingBK2001, http.StatusBadRequest, "must be a JSON array")
	for _, broken := range []string{`[`, `[{}`, `[{},]`, `[{} {}]`, `[}`, `[] []`} {
		a.expect(t, "analyze/batch", broken, http.StatusBadRequest, "invalid JSON")
	}
}

// bookingLabelled has a throwaway address on every fraud, and on nothing else.
func bookingLabelled(frauds, honest int) string {
	fraud := `{"isFraud":true,"booking":` + strings.Replace(bookingBare, "example.com", "tempmail.org", 1) + "},"
	all := strings.Repeat(fraud, frauds) + strings.Repeat(`{"isFraud":false,"booking":`+bookingBare+"},", honest)
	return "[" + strings.TrimSuffix(all, ",") + "]"
}

func TestBookingTrainingSavesOnlyBetterWeights(t *testing.T) {
	a := newBookingAccount()
	labelled := bookingLabelled(200, 1000)
	report := bookingAnswer[booking.Report](t, a, "train", labelled)
	if !report.Kept || a.saves != 1 || report.Version != a.weights.Version() {
		t.Fatalf("after %d saves, got %+v", a.saves, report)
	}
	a.expect(t, "analyze", bookingBK2001, http.StatusOK, `"reject"`)
	a.expect(t, "analyze/batch", bookingArray(bookingBK2001), http.StatusOK, `"reject"`)
	if again := bookingAnswer[booking.Report](t, a, "train", labelled); again.Kept || a.saves != 1 {
		t.Errorf("the same bookings again: after %d saves, got %+v", a.saves, again)
	}
}

func TestBookingTrainingRefusesWhatItCannotLearnFrom(t *testing.T) {
	a := newBookingAccount()
	sound := `{"isFraud":false,"booking":` + bookingBare + `}`
	for body, want := range map[string]string{
		`{}`:                                    "must be a JSON array",
		`[]`:                                    "too few labelled bookings",
		bookingLabelled(3, 100):                 "got 103, with 3 fraudulent",
		bookingArray(sound, `7`):                "item 1: an example must be an object",
		bookingArray(sound, `{"isFraud":true}`): "item 1: booking: is required",
		bookingArray(`{"booking":` + bookingBare + `}`):      "item 0: isFraud: is required",
		bookingArray(`{"isFraud":"yes"}`):                    "item 0: isFraud: must be true or false",
		bookingArray(sound, `{"isFraud":true,"booking":{}}`): "item 1: booking: guest.email: is required",
	} {
		a.expect(t, "train", body, http.StatusBadRequest, want)
	}
	a.expect(t, "train", bookingLabelled(3000, 3000), http.StatusRequestEntityTooLarge, "1 MiB")
	if a.saves != 0 {
		t.Errorf("saved %d times", a.saves)
	}
}

func TestBookingStoreErrorsAreTheAnswer(t *testing.T) {
	a := newBookingAccount()
	a.saveErr = echo.NewHTTPError(http.StatusServiceUnavailable, "cannot save")
	a.expect(t, "train", bookingLabelled(40, 40), http.StatusServiceUnavailable, "cannot save")
	a.loadErr = echo.NewHTTPError(http.StatusServiceUnavailable, "cannot load")
	for route, body := range map[string]string{"analyze": bookingBare, "analyze/batch": `[]`, "train": bookingLabelled(40, 40)} {
		a.expect(t, route, body, http.StatusServiceUnavailable, "cannot load")
	}
}

func FuzzBookingRoutesAnswerOrRefuse(f *testing.F) {
	for _, seed := range []string{bookingBK2001, bookingArray(bookingBare, `7`, `{"id":"\ud83d"}`), bookingLabelled(1, 1)} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, body string) {
		a := newBookingAccount()
		for _, route := range []string{"analyze", "analyze/batch", "train"} {
			status, reply := a.post(route, body)
			if status >= http.StatusInternalServerError || status == http.StatusOK && !json.Valid([]byte(reply)) {
				t.Errorf("%s: got %d %s", route, status, reply)
			}
		}
	})
}

func BenchmarkBookingAnalyze(b *testing.B) {
	a, body, w := newBookingAccount(), strings.NewReader(""), httptest.NewRecorder()
	req := httptest.NewRequest(http.MethodPost, "/bookings/analyze", nil)
	req.Body, req.ContentLength = io.NopCloser(body), int64(len(bookingBK2001))
	b.ReportAllocs()
	for b.Loop() {
		body.Reset(bookingBK2001)
		w.Body.Reset()
		a.ServeHTTP(w, req)
	}
	if w.Code != http.StatusOK {
		b.Fatal(w.Body)
	}
}
