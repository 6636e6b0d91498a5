package vault

import (
	"context"
	"errors"
	"net/url"
	"strings"

	"latchkey/internal/reservation/idcheck/vault/s3"
)

// Place is a folder or an S3 bucket.
type Place struct{ store store }

// store holds objects under names that have no slash.
type store interface {
	// Put replaces an object whole, or not at all.
	Put(ctx context.Context, name string, content []byte) error
	// Get returns nil and no error for an object that is not there.
	Get(ctx context.Context, name string) ([]byte, error)
	// Delete succeeds for an object that is not there.
	Delete(ctx context.Context, name string) error
	// List visits the names that start with prefix, until visit fails. Visit may delete.
	List(ctx context.Context, prefix string, visit func(name string) error) error
	// Probe checks that List would work, at the cost of one entry.
	Probe(ctx context.Context) error
}

// At reads a folder's path or an s3:// URL. It makes no folder and no request,
// so an installation that takes no images needs neither to work.
func At(ctx context.Context, location string) (*Place, error) {
	if !strings.Contains(location, "://") {
		return &Place{folder(location)}, nil
	}
	u, err := url.Parse(location)
	switch {
	case err != nil || u.Scheme != "s3" || u.Host == "":
		return nil, errors.New("must be the path of a folder, or s3://BUCKET/PREFIX")
	case u.User != nil:
		return nil, errors.New("must hold no credentials; set AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY")
	}
	bucket, err := s3.Open(ctx, u)
	if err != nil {
		return nil, err
	}
	return &Place{bucket}, nil
}

// Probe lists the place, if it exists yet, and writes nothing.
func (p *Place) Probe(ctx context.Context) error { return p.store.Probe(ctx) }
