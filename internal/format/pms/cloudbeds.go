package pms

import (
	"cmp"
	"context"
	"errors"
	"maps"
	"math"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/go-json-experiment/json/jsontext"
	"golang.org/x/sync/errgroup"

	"latchkey/event"
	"latchkey/internal/format/envelope"
)

// readCloudbeds has every event of a reservation fetched but its deletion,
// after which there is nothing to fetch.
func readCloudbeds(body []byte) (Webhook, error) {
	var head struct {
		Event string `json:"event"`
	}
	if err := decode(body, &head); err != nil {
		return Webhook{}, err
	} else if head.Event == "" {
		return Webhook{}, errors.New("event: is required")
	} else if !strings.HasPrefix(head.Event, "reservation/") {
		return Webhook{}, nil
	}
	var hook struct {
		Timestamp     scalar `json:"timestamp"`
		Property      scalar `json:"propertyID"`
		PropertyText  scalar `json:"propertyID_str"`
		ReservationID scalar `json:"reservationID"`
	}
	if err := decode(body, &hook); err != nil {
		return Webhook{}, err
	}
	n := Notice{IDs: []string{string(hook.ReservationID)}, Property: string(cmp.Or(hook.PropertyText, hook.Property))}
	if err := cmp.Or(checkID("reservationID", n.IDs[0]), checkID("propertyID", n.Property)); err != nil {
		return Webhook{}, err
	}
	if hook.Timestamp != "" {
		seconds, err := strconv.ParseFloat(string(hook.Timestamp), 64)
		if inRange := seconds > 0 && seconds < 1e10; err != nil || !inRange {
			return Webhook{}, errors.New("timestamp: must be seconds since 1970")
		}
		n.ChangedAt = time.UnixMicro(int64(math.Round(seconds * 1e6))).UTC()
	}
	if head.Event != "reservation/deleted" {
		return Webhook{Notices: []Notice{n}}, nil
	}
	document := []byte(`{"data":{"reservationID":"` + n.IDs[0] + `"}}`)
	return Webhook{Documents: [][]byte{document}, Change: envelope.Change{Op: envelope.Deleted, At: n.ChangedAt}}, nil
}

// cloudbedsDocument is getReservation's reply, with what a mapping cannot reach
// or work out. The webhook's time orders a reservation's states, as Guesty's
// does: dateModified has no offset, so it goes back an hour each autumn.
type cloudbedsDocument struct {
	Data      jsontext.Value `json:"data"`
	MainGuest jsontext.Value `json:"mainGuest,omitzero"`
	Guests    int            `json:"numberOfGuests,omitzero"`
	TimeZone  string         `json:"propertyTimezone,omitzero"`
	Currency  string         `json:"currencyCode,omitzero"`
	CreatedAt time.Time      `json:"createdAt,omitzero"`
	ChangedAt time.Time      `json:"changedAt,omitzero"`
}

type cloudbedsRoom struct {
	Adults   scalar `json:"adults"`
	Children scalar `json:"children"`
}

func (a *API) fetchCloudbeds(ctx context.Context, id string, n Notice) ([]byte, error) {
	const operation = "getReservation"
	var document cloudbedsDocument
	var zone *time.Location
	// Cloudbeds waits only two seconds, so both calls are made at once.
	calls, ctx := errgroup.WithContext(ctx)
	calls.Go(func() (err error) {
		document.Data, err = a.getCloudbeds(ctx, operation, url.Values{"propertyID": {n.Property}, "reservationID": {id}})
		return err
	})
	calls.Go(func() (err error) {
		zone, document.Currency, err = a.cloudbedsProperty(ctx, n.Property)
		return err
	})
	if err := calls.Wait(); err != nil {
		return nil, err
	}

	var reservation struct {
		ID           scalar          `json:"reservationID"`
		DateCreated  string          `json:"dateCreated"`
		DateModified string          `json:"dateModified"`
		GuestList    jsontext.Value  `json:"guestList"`
		Assigned     []cloudbedsRoom `json:"assigned"`
		Unassigned   []cloudbedsRoom `json:"unassigned"`
	}
	if err := decode(document.Data, &reservation); err != nil {
		return nil, a.failure(operation, "in the reservation, "+err.Error())
	} else if string(reservation.ID) != id {
		return nil, a.failure(operation, "the reply does not hold the reservation")
	}
	for _, room := range slices.Concat(reservation.Assigned, reservation.Unassigned) {
		adults, _ := strconv.Atoi(string(room.Adults)) // A count that is not given is none.
		children, _ := strconv.Atoi(string(room.Children))
		document.Guests += adults + children
	}
	document.MainGuest, document.TimeZone = mainGuest(reservation.GuestList), zone.String()
	// A time that cannot be read stays zero, and the mapping then judges the text itself.
	document.CreatedAt, _ = event.ParseTime(reservation.DateCreated, zone)
	modified, _ := event.ParseTime(reservation.DateModified, zone)
	document.ChangedAt = cmp.Or(n.ChangedAt, modified)
	return encode(document)
}

// mainGuest searches a guestList, which is keyed by guests' ids. Where several
// are marked, the lowest id wins, so that every fetch gives the same guest.
func mainGuest(list jsontext.Value) (found jsontext.Value) {
	var guests map[string]jsontext.Value
	if decode(list, &guests) != nil {
		return nil // Cloudbeds writes an empty one as [].
	}
	for _, id := range slices.Sorted(maps.Keys(guests)) {
		var guest struct {
			IsMain bool `json:"isMainGuest"`
		}
		if decode(guests[id], &guest) == nil && guest.IsMain || len(guests) == 1 {
			return guests[id]
		}
	}
	return nil
}

// cloudbedsProperty returns what a reservation's times and amounts do not state.
func (a *API) cloudbedsProperty(ctx context.Context, id string) (zone *time.Location, currency string, err error) {
	const operation = "getHotels"
	data, err := a.getCloudbeds(ctx, operation, url.Values{"propertyIDs": {id}})
	if err != nil {
		return nil, "", err
	}
	var hotels []struct {
		ID       scalar         `json:"propertyID"`
		TimeZone string         `json:"propertyTimezone"`
		Currency jsontext.Value `json:"propertyCurrency"`
	}
	if err := decode(data, &hotels); err != nil {
		return nil, "", a.failure(operation, "in the reply, "+err.Error())
	}
	for _, hotel := range hotels {
		if string(hotel.ID) != id {
			continue
		}
		// The API's description has a list here, and its replies have one object.
		currencies := make([]struct {
			Code string `json:"currencyCode"`
		}, 1)
		if decode(hotel.Currency, &currencies[0]) != nil && decode(hotel.Currency, &currencies) != nil || len(currencies) == 0 || currencies[0].Code == "" {
			return nil, "", a.failure(operation, "the reply has no currency for the property")
		}
		zone, err = a.zone(operation, hotel.TimeZone)
		return zone, currencies[0].Code, err
	}
	return nil, "", a.failure(operation, "the API key does not reach the property")
}

// getCloudbeds returns a reply's data. Cloudbeds reports most failures with the status 200.
func (a *API) getCloudbeds(ctx context.Context, operation string, query url.Values) (jsontext.Value, error) {
	var reply struct {
		Success bool           `json:"success"`
		Data    jsontext.Value `json:"data"`
	}
	header := http.Header{"X-Api-Key": {a.Credentials.APIKey}}
	if err := a.do(ctx, call{operation: operation, path: "/api/v1.3/" + operation + "?" + query.Encode(), header: header}, &reply); err != nil {
		return nil, err
	} else if !reply.Success {
		return nil, a.failure(operation, "it reports no success; the reservation may be gone, or the API key may lack a scope")
	}
	return reply.Data, nil
}
