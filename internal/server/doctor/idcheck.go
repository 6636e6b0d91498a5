package doctor

import (
	"context"

	"latchkey/internal/reservation/idcheck/reader"
	"latchkey/internal/reservation/idcheck/vault"
	"latchkey/internal/server"
)

// idChecks takes what is not set up for no fault, as many installations check no IDs.
func (r *Report) idChecks(ctx context.Context, opts server.Options) {
	const check = "ID checks"
	location := opts.IDChecks.Images
	if opts.Role == server.RoleConsumer {
		return
	} else if location == "" {
		r.ok(check, "off, without --id-images")
		return
	}
	ctx, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	place, err := vault.At(ctx, location)
	if err == nil {
		err = place.Probe(ctx)
	}
	if err != nil {
		r.fault(check, "give --id-images a folder or a bucket that this user can list and write to; erasures fail until then", "--id-images: %v", err)
		return
	}
	for _, program := range []reader.Program{reader.Tesseract, reader.ZXing} {
		if err := program.Installed(); err != nil {
			r.ok(check, "partly off: %v", err)
		} else {
			r.ok(check, "%s is installed", program)
		}
	}
}
