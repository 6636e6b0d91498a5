package rest

import (
	"errors"
	"net/http"
	"net/http/httptest"
	"testing"
	"time"

	"github.com/labstack/echo/v4"

	"latchkey/internal/account"
	"latchkey/internal/infra/settings"
)

func TestSignUpPageSaysWhenToRetryAfterAnOutage(t *testing.T) {
	rec := httptest.NewRecorder()
	r := &request{
		Context:  echo.New().NewContext(httptest.NewRequest(http.MethodPost, "/signup/token", nil), rec),
		Services: &Services{Accounts: account.NewDirectory(settings.New(settings.Options{}), nil, time.Now)},
	}
	err := showSignUp(r, signUpPage{Usable: true}, errors.New("the broker is away"))
	if err != nil || rec.Code != http.StatusServiceUnavailable || rec.Header().Get("Retry-After") == "" {
		t.Errorf("%v: %d %v", err, rec.Code, rec.Header())
	}
}
