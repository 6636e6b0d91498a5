package pms

import (
	"cmp"
	"context"
	"errors"
	"net/http"
	"net/url"
	"time"

	"github.com/go-json-experiment/json/jsontext"
)

// readGuesty maps a legacy event as it is, since it holds the guest and the
// money. A v2 event has neither, and is fetched if there are credentials.
func readGuesty(body []byte, canFetch bool) (Webhook, error) {
	var head struct {
		Event     string `json:"event"`
		EventType string `json:"eventType"`
	}
	if err := decode(body, &head); err != nil {
		return Webhook{}, err
	}
	switch cmp.Or(head.Event, head.EventType) {
	case "":
		return Webhook{}, errors.New("event: is required")
	case "reservation.new", "reservation.updated", "reservation_update_shortlist", "reservation.created.v2", "reservation.updated.v2":
	default:
		return Webhook{}, nil
	}
	var hook struct {
		Reservation struct {
			ID            string         `json:"_id"`
			LastUpdatedAt time.Time      `json:"lastUpdatedAt"`
			Guest         jsontext.Value `json:"guest"`
		} `json:"reservation"`
		Data struct {
			ReservationID string `json:"reservationId"`
		} `json:"data"`
		Meta struct {
			PublishedAt time.Time `json:"publishedAt"`
		} `json:"meta"`
	}
	switch err := decode(body, &hook); {
	case err != nil:
		return Webhook{}, err
	case hook.Reservation.Guest.Kind() == '{':
		return Webhook{Documents: [][]byte{body}}, nil
	case !canFetch:
		const warning = "Guesty's webhooks come without the guest; store client_id and client_secret to have the guest and the price fetched"
		return Webhook{Documents: [][]byte{body}, Warning: warning}, nil
	}
	n := Notice{IDs: []string{cmp.Or(hook.Data.ReservationID, hook.Reservation.ID)}, ChangedAt: cmp.Or(hook.Reservation.LastUpdatedAt, hook.Meta.PublishedAt)}
	return Webhook{Notices: []Notice{n}}, checkID("data.reservationId", n.IDs[0])
}

// guestyDocument joins the replies about one reservation. The API gives no time
// of its last change, so the webhook's time orders its states. A late webhook
// then gives a new state an old time, which is harmless: the change that made
// that state has a webhook of its own.
type guestyDocument struct {
	Reservation jsontext.Value `json:"reservation"`
	LastStay    jsontext.Value `json:"lastStay,omitzero"`
	Guest       jsontext.Value `json:"guest,omitzero"`
	Money       guestyMoney    `json:"money,omitzero"`
	ChangedAt   time.Time      `json:"changedAt,omitzero"`
}

type guestyMoney struct {
	HostPayout *float64 `json:"hostPayout,omitzero"`
	Currency   string   `json:"currency,omitzero"`
}

func (a *API) fetchGuesty(ctx context.Context, id string, n Notice) ([]byte, error) {
	const operation = "reservations-v3"
	var found []jsontext.Value
	if err := a.getGuesty(ctx, operation, "/v1/reservations-v3?"+url.Values{"reservationIds[]": {id}}.Encode(), &found); err != nil {
		return nil, err
	}
	var reservation struct {
		ID       string           `json:"_id"`
		GuestID  string           `json:"guestId"`
		BookerID string           `json:"bookerId"`
		Stay     []jsontext.Value `json:"stay"`
	}
	if len(found) != 1 || decode(found[0], &reservation) != nil || reservation.ID != id {
		return nil, a.failure(operation, "the reply does not hold the reservation")
	}
	document := guestyDocument{Reservation: found[0], ChangedAt: n.ChangedAt}
	if len(reservation.Stay) > 0 {
		document.LastStay = reservation.Stay[len(reservation.Stay)-1]
	}
	// A guest may have been deleted, and an inquiry may have no payments.
	if guest := cmp.Or(reservation.GuestID, reservation.BookerID); idPattern.MatchString(guest) {
		fields := url.PathEscape("firstName lastName fullName email phone hometown")
		if err := a.getGuesty(ctx, "guests-crud", "/v1/guests-crud/"+guest+"?fields="+fields, &document.Guest); err != nil && !hasStatus(err, http.StatusNotFound) {
			return nil, err
		}
	}
	if err := a.getGuesty(ctx, "payments", "/v1/payments?reservationId="+id, &document.Money); err != nil && !hasStatus(err, http.StatusNotFound) {
		return nil, err
	}
	return encode(document)
}

func hasStatus(err error, status int) bool {
	failed, ok := errors.AsType[*CallError](err)
	return ok && failed.Status == status
}

// getGuesty tries once more if the token is refused and another is to be had.
func (a *API) getGuesty(ctx context.Context, operation, path string, reply any) error {
	get := func(token string) error {
		return a.do(ctx, call{operation: operation, path: path, header: http.Header{"Authorization": {"Bearer " + token}}}, reply)
	}
	token, err := a.Token(ctx, "")
	if err != nil {
		return err
	}
	refused := get(token)
	if !hasStatus(refused, http.StatusUnauthorized) {
		return refused
	}
	another, err := a.Token(ctx, token)
	if err != nil || another == token {
		return cmp.Or(err, refused)
	}
	return get(another)
}

// NewToken asks Guesty for an access token. Guesty issues only five a day, so
// the caller must keep it for its lifetime, and share it between instances.
func (a *API) NewToken(ctx context.Context) (token string, lifetime time.Duration, err error) {
	const operation = "oauth2/token"
	form := url.Values{
		"grant_type": {"client_credentials"}, "scope": {"open-api"},
		"client_id": {a.Credentials.ClientID}, "client_secret": {a.Credentials.ClientSecret},
	}
	var reply struct {
		AccessToken string `json:"access_token"`
		ExpiresIn   int32  `json:"expires_in"`
	}
	header := http.Header{"Content-Type": {"application/x-www-form-urlencoded"}}
	if err := a.do(ctx, call{operation: operation, path: "/oauth2/token", header: header, body: form.Encode()}, &reply); err != nil {
		return "", 0, err
	} else if reply.AccessToken == "" || len(reply.AccessToken) > 16<<10 || reply.ExpiresIn <= 0 {
		return "", 0, a.failure(operation, "the reply has no usable access_token and expires_in")
	}
	return reply.AccessToken, time.Duration(reply.ExpiresIn) * time.Second, nil
}
