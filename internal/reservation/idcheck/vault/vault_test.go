package vault_test

import (
	"errors"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/johannesboyne/gofakes3"
	"github.com/johannesboyne/gofakes3/backend/s3mem"

	"latchkey/event"
	"latchkey/internal/infra/secret"
	"latchkey/internal/reservation/idcheck/vault"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func bucket(t *testing.T) string {
	store := s3mem.New()
	must(t, store.CreateBucket("images"))
	server := httptest.NewServer(gofakes3.New(store).Server())
	t.Cleanup(server.Close)
	t.Setenv("AWS_ACCESS_KEY_ID", "key")
	t.Setenv("AWS_SECRET_ACCESS_KEY", "secret")
	t.Setenv("AWS_EC2_METADATA_DISABLED", "true")
	return "s3://images/ids?region=test&use_path_style=true&endpoint=" + server.URL
}

func open(t *testing.T, location string, now *time.Time) *vault.Vault {
	place, err := vault.At(t.Context(), location)
	must(t, err)
	return &vault.Vault{Place: place, Key: secret.Key("a key of the test"), Retention: time.Hour, Now: func() time.Time { return *now }}
}

func TestImageStaysUntilItExpiresOrIsForgotten(t *testing.T) {
	for kind, location := range map[string]string{"folder": filepath.Join(t.TempDir(), "new"), "bucket": bucket(t)} {
		t.Run(kind, func(t *testing.T) {
			start := time.Unix(1_800_000_000, 0)
			now := start
			v, names := open(t, location, &now), map[event.Ref]string{}
			must(t, v.DeleteExpired(t.Context()))
			old, erased, namesake, kept := event.Ref{Account: "a", Reservation: "old"}, event.Ref{Account: "a", Reservation: "../R"},
				event.Ref{Account: "b", Reservation: "../R"}, event.Ref{Account: "a", Reservation: "../R2"}
			for _, ref := range []event.Ref{old, erased, namesake, kept} {
				names[ref] = v.Name([]byte(ref.Reservation), "front")
				must(t, v.Put(t.Context(), ref, names[ref], []byte(ref.Reservation)))
				now = start.Add(time.Minute)
			}
			must(t, v.Forget(t.Context(), "a", []string{"../R"}))
			now = start.Add(time.Hour)
			must(t, v.DeleteExpired(t.Context()))
			now = start // So only what was deleted is gone.
			for ref, stays := range map[event.Ref]bool{old: false, erased: false, namesake: true, kept: true} {
				if image, err := v.Get(t.Context(), ref, names[ref]); stays && string(image) != ref.Reservation || !stays && !errors.Is(err, vault.ErrGone) {
					t.Errorf("%v: got %q, %v", ref, image, err)
				}
			}
			now = start.Add(2 * time.Hour)
			if _, err := v.Get(t.Context(), kept, names[kept]); !errors.Is(err, vault.ErrGone) {
				t.Errorf("an expired image that has not been swept gives %v", err)
			}
		})
	}
}

func TestStoredImageShowsNothingAndCannotBeSwapped(t *testing.T) {
	dir, now := t.TempDir(), time.Now()
	v, ref := open(t, dir, &now), event.Ref{Account: "acme", Reservation: "R-1001"}
	var names []string
	for _, image := range []string{"the first passport", "the second passport"} {
		names = append(names, v.Name([]byte(image), "front"))
		must(t, v.Put(t.Context(), ref, names[len(names)-1], []byte(image)))
	}
	files, _ := filepath.Glob(filepath.Join(dir, "*"))
	stored, err := os.ReadFile(files[0])
	if text := string(stored) + filepath.Base(files[0]); err != nil || len(files) != 2 || strings.Contains(text, "passport") || strings.Contains(text, "R-1001") {
		t.Fatalf("%v holds %q, %v", files, stored, err)
	}
	must(t, os.WriteFile(files[1], stored, 0o600))
	_, first := v.Get(t.Context(), ref, names[0])
	if _, second := v.Get(t.Context(), ref, names[1]); (first == nil) == (second == nil) {
		t.Errorf("with one file copied over the other, they give %v and %v", first, second)
	}

	must(t, os.WriteFile(filepath.Join(dir, "notes.txt"), nil, 0o600))
	now = now.Add(2 * time.Hour)
	must(t, v.DeleteExpired(t.Context()))
	if left, _ := filepath.Glob(filepath.Join(dir, "*")); len(left) != 1 || filepath.Base(left[0]) != "notes.txt" {
		t.Errorf("the sweep left %v", left)
	}
}
