package cardknn

import (
	"bytes"
	"errors"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/cespare/xxhash/v2"
)

func sampleFiles(t *testing.T) (references, cache string) {
	t.Helper()
	text := strings.Repeat(legitRow+"\n"+fraudRow+"\n", 300)
	return writeTemp(t, []byte(text)), filepath.Join(t.TempDir(), "new", "index")
}

func sampleCache(t testing.TB, rows int) []byte {
	t.Helper()
	rng := rand.New(rand.NewPCG(3, 3))
	var buf bytes.Buffer
	must(0, encodeCache(&buf, must(newIndex(t.Context(), randomRows(rng, rows, randomVectors(rng)))), 0))
	return buf.Bytes()
}

// withChecksum makes an edited cache pass for undamaged.
func withChecksum(data []byte) []byte {
	if len(data) >= headerSize {
		recast[header](data)[0].checksum = xxhash.Sum64(data[checkedFrom:])
	}
	return data
}

func TestSecondOpenMapsTheCache(t *testing.T) {
	references, cache := sampleFiles(t)
	unsaved, first, second := mustOpen(t, references, ""), mustOpen(t, references, cache), mustOpen(t, references, cache)
	if first.Origin() != (Origin{}) || second.Origin() != (Origin{Cached: true}) {
		t.Errorf("got %+v, then %+v", first.Origin(), second.Origin())
	}
	for _, x := range []*Index{first, second} {
		if x.mapping == nil || x.Len() != 600 || x.Version() != unsaved.Version() || !reflect.DeepEqual(x.forest, unsaved.forest) {
			t.Errorf("%+v is not a mapping of the index that was built", x.Origin())
		}
	}
}

func TestUnusableCacheIsRebuilt(t *testing.T) {
	references, cache := sampleFiles(t)
	must(0, mustOpen(t, references, cache).Close())
	good := must(os.ReadFile(cache))
	flip := func(at int) []byte {
		data := slices.Clone(good)
		data[at] ^= 2
		return data
	}
	for name, c := range map[string]struct {
		data []byte
		want error
	}{
		"empty":         {nil, errDamaged},
		"truncated":     {good[:len(good)-256], errDamaged},
		"extended":      {append(slices.Clone(good), 0), errDamaged},
		"flipped":       {flip(len(good) - 100), errDamaged},
		"other version": {flip(len(cacheMagic)), errOtherVersion},
	} {
		write(t, cache, c.data)
		x := mustOpen(t, references, cache)
		if o := x.Origin(); o.Cached || !errors.Is(o.Rejected, c.want) || !bytes.Equal(must(os.ReadFile(cache)), good) {
			t.Errorf("%s: got %+v", name, o)
		}
		must(0, x.Close())
	}
}

func TestEveryByteOfTheCacheIsChecked(t *testing.T) {
	data := sampleCache(t, 50)
	must(decodeCache(data, 0))
	for i := range data {
		data[i] ^= 1
		if _, err := decodeCache(data, 0); err == nil {
			t.Fatalf("a change to byte %d went unnoticed", i)
		}
		data[i] ^= 1
	}
}

func TestReferencesChangedWithTheSameSizeAndTimeAreRebuilt(t *testing.T) {
	references, cache := sampleFiles(t)
	before, saved := mustOpen(t, references, cache), must(os.Stat(references)).ModTime()
	must(0, before.Close())
	write(t, references, bytes.Replace(must(os.ReadFile(references)), []byte("legit"), []byte("fraud"), 1))
	must(0, os.Chtimes(references, saved, saved))

	after := mustOpen(t, references, cache)
	if !errors.Is(after.Origin().Rejected, errStale) || after.Version() == before.Version() || after.Score(&Transaction{}) != 0.2 {
		t.Errorf("got %+v, version %s, score %v", after.Origin(), after.Version(), after.Score(&Transaction{}))
	}
}

func TestIndexServesFromMemoryIfTheCacheCannotBeWritten(t *testing.T) {
	references, _ := sampleFiles(t)
	dir := t.TempDir()
	for _, cache := range []string{filepath.Join(references, "index"), dir, references} {
		x := mustOpen(t, references, cache)
		if x.Origin().Unsaved == nil || x.Len() != 600 || x.Score(&Transaction{}) != 0 {
			t.Errorf("%s: got %+v", cache, x.Origin())
		}
	}
	if drafts := must(filepath.Glob(dir + draftInfix + "*")); drafts != nil {
		t.Errorf("left %v behind", drafts)
	}
}

func TestOnlyAbandonedDraftsAreRemoved(t *testing.T) {
	references, _ := sampleFiles(t)
	cache, old := filepath.Join(t.TempDir(), "index"), time.Now().Add(-time.Hour)
	abandoned, live, unrelated := cache+draftInfix+"1", cache+draftInfix+"2", cache+".old"
	for _, path := range []string{abandoned, live, unrelated} {
		write(t, path, nil)
	}
	must(0, errors.Join(os.Chtimes(abandoned, old, old), os.Chtimes(unrelated, old, old)))
	mustOpen(t, references, cache)
	if got := must(filepath.Glob(cache + "*")); !slices.Equal(got, []string{cache, live, unrelated}) {
		t.Errorf("got %v", got)
	}
}

func TestCacheWithStrayLinksIsRefusedDespiteItsChecksum(t *testing.T) {
	for name, stray := range map[string]link{
		"to a root": nodeLink(1), "past the nodes": nodeLink(2),
		"past the blocks": leafLink(6, 2), "too long a leaf": leafLink(0, leafBlocks+1),
	} {
		data := sampleCache(t, 50)
		recast[node](data[headerSize:])[0].children[0] = stray
		if _, err := decodeCache(withChecksum(data), 0); !errors.Is(err, errDamaged) {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

func FuzzAcceptedCacheIsSafeToSearch(f *testing.F) {
	f.Add(sampleCache(f, 3))
	f.Add(sampleCache(f, 600))
	f.Fuzz(func(_ *testing.T, data []byte) {
		x, err := decodeCache(withChecksum(slices.Clone(data)), 0)
		if err != nil {
			return
		}
		for _, x.kernel = range kernels() {
			x.Score(&Transaction{})
		}
	})
}
