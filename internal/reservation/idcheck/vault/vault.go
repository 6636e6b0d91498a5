// Package vault keeps guests' images, sealed and for a limited time, in a folder or a bucket.
//
// An object is called ACCOUNT-RESERVATION-TIME-DIGEST.idimage, where TIME is the
// upload's, in Unix seconds, and the rest are keyed hashes. So expiry and erasure
// need only a listing, and find even an image whose attempt was never recorded.
package vault

import (
	"bytes"
	"context"
	"crypto/hmac"
	"crypto/sha256"
	"fmt"
	"log/slog"
	"regexp"
	"strconv"
	"strings"
	"time"

	"latchkey/event"
	"latchkey/internal/infra/inputerror"
	"latchkey/internal/infra/secret"
)

// header starts an object. The rest is the file as it was sent, in AES-256-GCM
// under a key that is derived from the object's name.
const header = "latchkey id image 1\n"

// objectName also matches what a crash in mid-write leaves in a folder.
var objectName = regexp.MustCompile(`^([0-9a-f]{24}-[0-9a-f]{24}-)(\d+-[0-9a-f]{24})\.idimage(\.[0-9a-f]+\.tmp)?$`)

// ErrGone is the input error for an image that was kept once.
var ErrGone = inputerror.NotFound.New("the image has expired, or is no longer in the store")

// Vault is safe for concurrent use.
type Vault struct {
	// Place is nil on an instance that has none. Reading and writing are then refused.
	Place     *Place
	Key       secret.Key
	Retention time.Duration
	Now       func() time.Time
}

// IsSetUp returns nil, or an input error that names the setting.
func (v *Vault) IsSetUp() error {
	if v.Place == nil {
		return inputerror.NotSetUp.New("ID images need --id-images: a folder or a bucket that every instance shares")
	}
	return nil
}

func (v *Vault) hash(parts ...[]byte) string {
	mac := hmac.New(sha256.New, v.Key.For("names"))
	for _, part := range parts {
		fmt.Fprint(mac, len(part), ":")
		mac.Write(part)
	}
	return fmt.Sprintf("%x", mac.Sum(nil)[:12])
}

func (v *Vault) accountPrefix(account string) string { return v.hash([]byte(account)) + "-" }

func (v *Vault) prefix(ref event.Ref) string {
	return v.accountPrefix(ref.Account) + v.hash([]byte(ref.Account), []byte(ref.Reservation)) + "-"
}

func (v *Vault) object(ref event.Ref, name string) string { return v.prefix(ref) + name + ".idimage" }

// Name returns the name for an image that arrives now, and for what it is sent as.
func (v *Vault) Name(image []byte, sentAs string) string {
	return fmt.Sprint(v.Now().Unix(), "-", v.hash(image, []byte(sentAs)))
}

// IsSame reports whether two names are for the same image, sent as the same thing.
func IsSame(a, b string) bool {
	_, x, _ := strings.Cut(a, "-")
	_, y, _ := strings.Cut(b, "-")
	return x == y
}

// HasExpired holds from the end of the retention, whether or not the image has been swept.
func (v *Vault) HasExpired(name string) bool {
	stamp, _, _ := strings.Cut(name, "-")
	seconds, err := strconv.ParseInt(stamp, 10, 64)
	return err != nil || !v.Now().Before(time.Unix(seconds, 0).Add(v.Retention))
}

// Put keeps an image under a name from [Vault.Name].
func (v *Vault) Put(ctx context.Context, ref event.Ref, name string, image []byte) error {
	if err := v.IsSetUp(); err != nil {
		return err
	}
	object := v.object(ref, name)
	sealed := append([]byte(header), v.Key.For(object).Seal(string(image))...)
	return v.use("keeping an image", func(s store) error { return s.Put(ctx, object, sealed) })
}

// Get returns an image as it was sent, or [ErrGone].
func (v *Vault) Get(ctx context.Context, ref event.Ref, name string) ([]byte, error) {
	object := v.object(ref, name)
	if v.HasExpired(name) || !objectName.MatchString(object) {
		return nil, ErrGone
	} else if err := v.IsSetUp(); err != nil {
		return nil, err
	}
	var stored []byte
	err := v.use("reading an image", func(s store) (err error) {
		stored, err = s.Get(ctx, object)
		return err
	})
	if err != nil {
		return nil, err
	} else if stored == nil {
		return nil, ErrGone
	}
	sealed, ok := bytes.CutPrefix(stored, []byte(header))
	image := v.Key.For(object).Open(sealed)
	if !ok || image == "" {
		return nil, inputerror.NotFound.New("the stored image has been altered, or was written by a later version of Latchkey")
	}
	return []byte(image), nil
}

// Delete removes one image, if it is there.
func (v *Vault) Delete(ctx context.Context, ref event.Ref, name string) error {
	return v.use("deleting an image", func(s store) error { return s.Delete(ctx, v.object(ref, name)) })
}

// Forget removes every image of some of an account's reservations.
func (v *Vault) Forget(ctx context.Context, account string, reservations []string) error {
	if len(reservations) == 0 {
		return nil
	}
	theirs := make(map[string]bool, len(reservations))
	for _, id := range reservations {
		theirs[v.prefix(event.Ref{Account: account, Reservation: id})] = true
	}
	return v.deleteWhere(ctx, v.accountPrefix(account), func(prefix, _ string) bool { return theirs[prefix] })
}

// DeleteExpired leaves alone whatever else the place holds.
func (v *Vault) DeleteExpired(ctx context.Context) error {
	return v.deleteWhere(ctx, "", func(_, name string) bool { return v.HasExpired(name) })
}

// Sweep deletes expired images, at once and then at least every hour, until ctx ends.
func (v *Vault) Sweep(ctx context.Context, logger *slog.Logger) {
	for {
		if err := v.DeleteExpired(ctx); err != nil && ctx.Err() == nil {
			logger.Warn("expired ID images could not be deleted yet", "reason", err)
		}
		select {
		case <-ctx.Done():
			return
		case <-time.After(min(max(v.Retention/4, time.Second), time.Hour)):
		}
	}
}

func (v *Vault) deleteWhere(ctx context.Context, within string, goes func(prefix, name string) bool) error {
	return v.use("deleting images", func(s store) error {
		return s.List(ctx, within, func(object string) error {
			if parts := objectName.FindStringSubmatch(object); parts != nil && goes(parts[1], parts[2]) {
				return s.Delete(ctx, object)
			}
			return nil
		})
	})
}

func (v *Vault) use(doing string, work func(store) error) error {
	if v.Place == nil {
		return nil
	} else if err := work(v.Place.store); err != nil {
		return fmt.Errorf("%s in --id-images: %w", doing, err)
	}
	return nil
}
