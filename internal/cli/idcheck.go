package cli

import (
	"cmp"
	"fmt"
	"path/filepath"
	"time"

	"latchkey/internal/server"
)

type idFlags struct {
	IDImages         string   `name:"id-images" placeholder:"PLACE" help:"Where ID images are kept, encrypted: a folder or s3://BUCKET/PREFIX, the same for every instance. Default: id-images in --data, unless there is a --redis."`
	IDImageRetention lifetime `name:"id-image-retention" default:"30d" help:"How long an ID image is kept: days, or seconds such as 30s for a trial."`
	MinimumAge       int      `default:"18" help:"The age at check-in under which an ID check fails."`
}

// idChecks has no default place where there may be other instances, as an
// erasure on one would miss the images on another.
func (c *serveCommand) idChecks() (server.IDChecks, error) {
	f := c.ID
	checks := server.IDChecks{Images: f.IDImages, Retention: time.Duration(f.IDImageRetention), MinimumAge: f.MinimumAge}
	if c.Redis == "" {
		checks.Images = cmp.Or(f.IDImages, filepath.Join(c.Data, "id-images"))
	}
	if f.MinimumAge < 0 || f.MinimumAge > 100 {
		return checks, fmt.Errorf("--minimum-age must be from 0 to 100, got %d", f.MinimumAge)
	}
	return checks, nil
}
