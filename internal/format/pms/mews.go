package pms

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"net/http"
	"slices"
	"time"

	"github.com/go-json-experiment/json/jsontext"
)

const (
	// mewsBatch is how many reservations are fetched together, which keeps each reply small.
	mewsBatch = 100
	// mewsPage is the most items that Mews returns at once.
	mewsPage     = 1000
	maxMewsPages = 50
)

// readMews takes a General Webhook, which may name hundreds of reservations.
func readMews(body []byte) (w Webhook, err error) {
	var hook struct {
		EnterpriseID string `json:"EnterpriseId"`
		Action       string // of an Integration Webhook, which may share the URL
		Events       []struct {
			Discriminator string
			Value         struct {
				ID string `json:"Id"`
			}
		}
	}
	if err := decode(body, &hook); err != nil || hook.Action != "" {
		return w, err
	} else if hook.Events == nil {
		return w, errors.New("Events: is required") //nolint:staticcheck // the field's name
	}
	var ids []string
	for i, e := range hook.Events {
		if e.Discriminator != "ServiceOrderUpdated" {
			continue
		} else if err := cmp.Or(checkID("EnterpriseId", hook.EnterpriseID), checkID(fmt.Sprintf("Events.%d.Value.Id", i), e.Value.ID)); err != nil {
			return w, err
		}
		ids = append(ids, e.Value.ID)
	}
	ids = slices.Compact(slices.Sorted(slices.Values(ids)))
	if len(ids) > maxItems {
		return w, fmt.Errorf("the body names %d reservations, and the limit is %d", len(ids), maxItems)
	}
	for batch := range slices.Chunk(ids, mewsBatch) {
		w.Notices = append(w.Notices, Notice{IDs: batch, Property: hook.EnterpriseID})
	}
	return w, nil
}

// mewsDocument joins what Mews keeps apart. Mews gives a stay's times in UTC,
// where its days may differ from the hotel's.
type mewsDocument struct {
	Reservation jsontext.Value
	Customer    jsontext.Value `json:",omitzero"`
	TimeZone    string
	LocalStart  time.Time  `json:",omitzero"`
	LocalEnd    time.Time  `json:",omitzero"`
	Total       mewsAmount `json:",omitzero"`
}

type mewsAmount struct {
	Currency   string
	GrossValue float64
}

type mewsReservation struct {
	ID                                 string `json:"Id"`
	AccountID                          string `json:"AccountId"`
	AccountType                        string
	ScheduledStartUtc, ScheduledEndUtc time.Time
	StartUtc, EndUtc                   time.Time
}

func (a *API) fetchMews(ctx context.Context, n Notice) (documents [][]byte, err error) {
	const operation = "reservations/getAll/2023-06-06"
	var reply struct{ Reservations []jsontext.Value }
	request := mewsRequest{EnterpriseIDs: []string{n.Property}, ReservationIDs: n.IDs, Limitation: mewsLimitation{Count: mewsPage}}
	if err := a.postMews(ctx, operation, request, &reply); err != nil {
		return nil, err
	} else if reply.Reservations == nil {
		return nil, a.failure(operation, "the reply has no Reservations")
	} else if len(reply.Reservations) == 0 {
		return nil, nil
	}
	reservations := make([]mewsReservation, len(reply.Reservations))
	for i, raw := range reply.Reservations {
		if err := decode(raw, &reservations[i]); err != nil {
			return nil, a.failure(operation, "in a reservation, "+err.Error())
		}
	}

	enterprise, err := a.mewsEnterprise(ctx, n.Property)
	if err != nil {
		return nil, err
	}
	customers, err := a.mewsCustomers(ctx, enterprise.chainID, reservations)
	if err != nil {
		return nil, err
	}
	totals, err := a.mewsTotals(ctx, n, enterprise.currency)
	if err != nil {
		return nil, err
	}
	for i, r := range reservations {
		document, err := encode(mewsDocument{
			Reservation: reply.Reservations[i], Customer: customers[r.AccountID], Total: totals[r.ID], TimeZone: enterprise.zone.String(),
			LocalStart: cmp.Or(r.ScheduledStartUtc, r.StartUtc).In(enterprise.zone), LocalEnd: cmp.Or(r.ScheduledEndUtc, r.EndUtc).In(enterprise.zone),
		})
		if err != nil {
			return nil, a.failure(operation, "a reservation's times are out of range")
		}
		documents = append(documents, document)
	}
	return documents, nil
}

type mewsEnterprise struct {
	chainID, currency string
	zone              *time.Location
}

func (a *API) mewsEnterprise(ctx context.Context, id string) (e mewsEnterprise, err error) {
	const operation = "configuration/get"
	var reply struct {
		Enterprise struct {
			ChainID            string `json:"ChainId"`
			TimeZoneIdentifier string
			Currencies         []struct {
				Currency  string
				IsDefault bool
			}
		}
	}
	if err := a.postMews(ctx, operation, mewsRequest{EnterpriseID: id}, &reply); err != nil {
		return e, err
	}
	for _, accepted := range reply.Enterprise.Currencies {
		if accepted.IsDefault {
			e.currency = accepted.Currency
		}
	}
	e.chainID = reply.Enterprise.ChainID
	e.zone, err = a.zone(operation, reply.Enterprise.TimeZoneIdentifier)
	return e, err
}

// mewsCustomers returns the reservations' owners by id. An owner that is a company is no guest.
func (a *API) mewsCustomers(ctx context.Context, chainID string, reservations []mewsReservation) (map[string]jsontext.Value, error) {
	const operation = "customers/getAll"
	request := mewsRequest{Extent: mewsExtent{Customers: true, Addresses: true}, Limitation: mewsLimitation{Count: mewsPage}}
	if chainID != "" {
		request.ChainIDs = []string{chainID}
	}
	for _, r := range reservations {
		if r.AccountType != "Company" && r.AccountID != "" && !slices.Contains(request.CustomerIDs, r.AccountID) {
			request.CustomerIDs = append(request.CustomerIDs, r.AccountID)
		}
	}
	customers := map[string]jsontext.Value{}
	if request.CustomerIDs == nil {
		return customers, nil
	}
	var reply struct{ Customers []jsontext.Value }
	if err := a.postMews(ctx, operation, request, &reply); err != nil {
		return nil, err
	}
	for _, raw := range reply.Customers {
		var customer struct {
			ID string `json:"Id"`
		}
		if err := decode(raw, &customer); err != nil {
			return nil, a.failure(operation, "in a customer, "+err.Error())
		}
		customers[customer.ID] = raw
	}
	return customers, nil
}

// mewsTotals adds up each reservation's order items, since it has no price of
// its own. The items of one that is not yet confirmed are Inactive.
func (a *API) mewsTotals(ctx context.Context, n Notice, currency string) (map[string]mewsAmount, error) {
	const operation = "orderItems/getAll"
	request := mewsRequest{
		EnterpriseIDs: []string{n.Property}, ServiceOrderIDs: n.IDs, Currency: currency,
		AccountingStates: []string{"Open", "Closed", "Inactive"}, Limitation: mewsLimitation{Count: mewsPage},
	}
	totals := map[string]mewsAmount{}
	for range maxMewsPages {
		var reply struct {
			Cursor     string
			OrderItems []struct {
				ServiceOrderID string `json:"ServiceOrderId"`
				Type           string
				Amount         mewsAmount
			}
		}
		if err := a.postMews(ctx, operation, request, &reply); err != nil {
			return nil, err
		}
		for _, item := range reply.OrderItems {
			total := totals[item.ServiceOrderID]
			if item.Type == "Deposit" || item.Type == "CancellationFee" {
				continue // Neither is part of the stay's price.
			} else if total.Currency != "" && total.Currency != item.Amount.Currency {
				return nil, a.failure(operation, "one reservation's items are in two currencies")
			}
			// Rounding keeps the sum the same in whichever order the items come.
			totals[item.ServiceOrderID] = mewsAmount{item.Amount.Currency, math.Round((total.GrossValue+item.Amount.GrossValue)*1e4) / 1e4}
		}
		if len(reply.OrderItems) < mewsPage || reply.Cursor == "" {
			return totals, nil
		}
		request.Limitation.Cursor = reply.Cursor
	}
	return nil, a.failure(operation, fmt.Sprintf("the reservations have over %d items", maxMewsPages*mewsPage))
}

// mewsRequest has the parameters of every operation that is called.
type mewsRequest struct {
	ClientToken, AccessToken, Client string

	EnterpriseID     string         `json:"EnterpriseId,omitzero"`
	EnterpriseIDs    []string       `json:"EnterpriseIds,omitzero"`
	ChainIDs         []string       `json:"ChainIds,omitzero"`
	ReservationIDs   []string       `json:"ReservationIds,omitzero"`
	CustomerIDs      []string       `json:"CustomerIds,omitzero"`
	ServiceOrderIDs  []string       `json:"ServiceOrderIds,omitzero"`
	AccountingStates []string       `json:",omitzero"`
	Currency         string         `json:",omitzero"`
	Extent           mewsExtent     `json:",omitzero"`
	Limitation       mewsLimitation `json:",omitzero"`
}

type mewsExtent struct{ Customers, Addresses bool }

type mewsLimitation struct {
	Count  int
	Cursor string `json:",omitzero"`
}

func (a *API) postMews(ctx context.Context, operation string, request mewsRequest, reply any) error {
	request.ClientToken, request.AccessToken, request.Client = a.Credentials.ClientToken, a.Credentials.AccessToken, "Latchkey"
	body, err := encode(request)
	if err != nil {
		return err
	}
	header := http.Header{"Content-Type": {"application/json"}}
	return a.do(ctx, call{operation: operation, path: "/api/connector/v1/" + operation, header: header, body: string(body)}, reply)
}
