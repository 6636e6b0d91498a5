package rest

import (
	"fmt"
	"net/http"
	"slices"
	"strings"

	"github.com/go-json-experiment/json/jsontext"

	"latchkey/internal/infra/inputerror"
	"latchkey/internal/reservation/erasure"
)

type erasureBody struct {
	Email  string `json:"email"`
	DryRun bool   `json:"dry_run"`
	Expect *int   `json:"expect"`
}

type erasureReply struct {
	DryRun bool `json:"dry_run"`
	erasure.Result
}

// Erase answers POST /erasures.
func Erase(r *request) error {
	body, err := decodeOnly[erasureBody](r, "email", "dry_run", "expect")
	if err != nil {
		return err
	}
	if body.DryRun {
		preview, err := r.Privacy.Preview(r.ctx, r.caller.AccountID, body.Email)
		return reply(r, erasureReply{true, erasure.Result{Preview: preview}}, err)
	}
	result, err := r.Privacy.Erase(r.ctx, erasure.Request{Account: r.caller.AccountID, Email: body.Email, Author: r.caller.ID, Expect: body.Expect})
	if err == nil && !result.Done {
		return r.JSON(http.StatusAccepted, erasureReply{Result: result})
	}
	return reply(r, erasureReply{Result: result}, err)
}

// decodeOnly is for a request that cannot be undone. A dry_run that was misspelled,
// or put in the query, must not be overlooked. The error repeats no name, as
// that may be an address.
func decodeOnly[T any](r *request, fields ...string) (v T, err error) {
	var members map[string]jsontext.Value
	takes := fmt.Sprintf("this route takes only %s, in its body", strings.Join(fields, ", "))
	body, err := r.body()
	if err != nil {
		return v, err
	} else if r.QueryString() != "" {
		return v, inputerror.Invalid.New("the query must be empty: %s", takes)
	} else if err := unmarshal(body, &members); err != nil {
		return v, err
	}
	for name := range members {
		if !slices.Contains(fields, name) {
			return v, inputerror.Invalid.New("the body has an unknown field: %s", takes)
		}
	}
	err = unmarshal(body, &v)
	return v, err
}

// ListErasures answers GET /erasures.
func ListErasures(r *request) error {
	r.onlyParams("from", "size")
	return replyPage(r, r.Privacy.Records(r.caller.AccountID), nil)
}

type exportBody struct {
	Email  string         `json:"email"`
	Format erasure.Format `json:"format"`
}

// Export answers POST /exports.
func Export(r *request) error {
	body, err := decode[exportBody](r)
	if err != nil {
		return err
	}
	found, err := r.Privacy.Export(r.ctx, r.caller.AccountID, body.Email, body.Format)
	if err == nil {
		found.ServeHTTP(r.Response(), r.Request())
	}
	return err
}
