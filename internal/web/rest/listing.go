package rest

import (
	"cmp"

	"github.com/twmb/franz-go/pkg/kgo"

	"latchkey/internal/account/listing"
)

func (r *request) listingName() listing.Name {
	return listing.Name{Account: r.caller.AccountID, ID: Param(r, "id"), IsMyID: r.pms() != ""}
}

// callback returns what has the query's callback called, once the write is acted on.
func (r *request) callback() []kgo.RecordHeader {
	headers, err := r.Hooks.Callback(r.caller.AccountID, r.QueryParam("callback"))
	r.check.Err = cmp.Or(r.check.Err, err)
	return headers
}

// PropertyTypes answers GET /listings/property-types.
func PropertyTypes(r *request) error { return reply(r, listing.PropertyTypes(), nil) }

// ListListings answers GET /listings.
func ListListings(r *request) error { return replyPage(r, r.Listings.Of(r.caller.AccountID), nil) }

// GetListing answers GET /listings/:id.
func GetListing(r *request) error {
	l, err := r.Listings.Get(r.listingName())
	return reply(r, l, cmp.Or(r.check.Err, err))
}

// CreateListing answers POST /listings.
func CreateListing(r *request) error {
	callback := r.callback()
	details, err := decode[listing.Details](r)
	if err = cmp.Or(r.check.Err, err); err != nil {
		return err
	}
	l, err := r.Listings.Create(r.ctx, r.caller.AccountID, details, callback...)
	return reply(r, l, err)
}

// UpdateListing answers PUT /listings/:id.
func UpdateListing(r *request) error {
	name, callback := r.listingName(), r.callback()
	edit, err := patch[listing.Details](r)
	if err = cmp.Or(r.check.Err, err); err != nil {
		return err
	}
	l, err := r.Listings.Update(r.ctx, name, edit, callback...)
	return reply(r, l, err)
}
