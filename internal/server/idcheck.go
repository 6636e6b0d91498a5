package server

import (
	"context"
	"fmt"
	"time"

	"latchkey/internal/reservation/idcheck/vault"
)

// IDChecks are the flags for guests' documents.
type IDChecks struct {
	// Images is a folder or a bucket's URL. Without it, no image is taken.
	Images     string
	Retention  time.Duration
	MinimumAge int
}

func (s *Server) openImages(ctx context.Context) (err error) {
	if location := s.opts.IDChecks.Images; location != "" {
		if s.images, err = vault.At(ctx, location); err != nil {
			return fmt.Errorf("--id-images: %w", err)
		}
	}
	return nil
}
