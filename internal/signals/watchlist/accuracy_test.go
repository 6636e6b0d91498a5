package watchlist

import (
	"bytes"
	"flag"
	"math/rand/v2"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"

	"latchkey/internal/signals/names"
	"latchkey/internal/test/testenv"
)

// reportedSeed was first run once the costs were settled, on other seeds.
const reportedSeed = 77

var everyone = flag.Bool("everyone", false, "look for all of the list's people, and not a fifth")

func ofac(t testing.TB) *List {
	var files OFAC
	for _, name := range []string{"alt.csv", "sdn.csv"} {
		content, err := os.ReadFile(testenv.Data(t, "reference/"+name))
		if err == nil {
			err = files.Read(bytes.NewReader(content))
		}
		if err != nil {
			t.Fatal(err)
		}
	}
	entries, err := files.Entries()
	if err != nil {
		t.Fatal(err)
	}
	return New(Source{Name: "sdn", Kind: Sanctions}, entries)
}

func (l *List) people() []Entry {
	return slices.DeleteFunc(slices.Clone(l.entries), func(e Entry) bool { return e.Type != Individual })
}

// mistype adds, drops, changes or swaps a character anywhere, spaces and first letters included.
func mistype(rng *rand.Rand, name string) string {
	for {
		i, letter := rng.IntN(len(name)-1), string(rune('a'+rng.IntN(26)))
		at := i + rng.IntN(2)
		typed := []string{
			name[:at] + letter + name[at:], name[:at] + name[at+1:], name[:at] + letter + name[at+1:],
			name[:i] + name[i+1:i+2] + name[i:i+1] + name[i+2:],
		}[rng.IntN(4)]
		if !strings.EqualFold(typed, name) {
			return typed
		}
	}
}

func shuffled(rng *rand.Rand, name string) string {
	words := strings.Fields(name)
	rng.Shuffle(len(words), func(i, j int) { words[i], words[j] = words[j], words[i] })
	return strings.Join(words, " ")
}

// firstOf returns the first word, with the particles before it.
func firstOf(part string) string {
	words := strings.Fields(part)
	i := slices.IndexFunc(words, func(w string) bool { return !names.IsParticle(strings.ToLower(w)) })
	if i < 0 {
		return part
	}
	return strings.Join(words[:i+1], " ")
}

type variation struct {
	name  string
	least float64
	of    func(rng *rand.Rand, given, family string) string
}

func variations() []variation {
	return []variation{
		{"words in any order", 0.999, func(r *rand.Rand, g, f string) string { return shuffled(r, g+" "+f) }},
		{"one edit", 0.95, func(r *rand.Rand, g, f string) string { return mistype(r, g+" "+f) }},
		{"one edit, as SURNAME, Given", 0.95, func(r *rand.Rand, g, f string) string { return mistype(r, f+", "+g) }},
		{"one edit, in any order", 0.95, func(r *rand.Rand, g, f string) string { return mistype(r, shuffled(r, g+" "+f)) }},
		{"two edits", 0.9, func(r *rand.Rand, g, f string) string { return mistype(r, mistype(r, g+" "+f)) }},
		{"two edits, in any order", 0.9, func(r *rand.Rand, g, f string) string { return mistype(r, mistype(r, shuffled(r, g+" "+f))) }},
		{"no middle names, one edit", 0.9, func(r *rand.Rand, g, f string) string { return mistype(r, firstOf(g)+" "+f) }},
		{"a middle name that is not listed", 0.9, func(_ *rand.Rand, g, f string) string { return g + " Francis " + f }},
		{"first given name and first surname", 0.95, func(_ *rand.Rand, g, f string) string { return firstOf(g) + " " + firstOf(f) }},
		{"first given name and last surname", 0.9, func(_ *rand.Rand, g, f string) string { return firstOf(g) + " " + f[strings.LastIndex(f, " ")+1:] }},
		{"first given name and first surname, one edit", 0.85, func(r *rand.Rand, g, f string) string { return mistype(r, firstOf(g)+" "+firstOf(f)) }},
	}
}

func (v variation) on(rng *rand.Rand, e Entry) string {
	family, given, _ := strings.Cut(e.Name, ", ")
	return v.of(rng, given, family)
}

// found returns the share of people whose own entry is among the matches.
func found(l *List, people []Entry, v variation, seed uint64) float64 {
	rng, hits := rand.New(rand.NewPCG(seed, 1)), 0
	for _, e := range people {
		if slices.ContainsFunc(l.search(Query{Name: v.on(rng, e)}), func(m Match) bool { return m.ID == e.ID }) {
			hits++
		}
	}
	return float64(hits) / float64(len(people))
}

type culture struct {
	name          string
	given, family []string
}

func cultures(t testing.TB) (all []culture) {
	text, err := os.ReadFile("testdata/ordinary.txt")
	if err != nil {
		t.Fatal(err)
	}
	for line := range strings.Lines(string(text)) {
		if parts := strings.Split(line, " | "); line[0] != '#' {
			all = append(all, culture{parts[0], strings.Fields(parts[1]), strings.Fields(parts[2])})
		}
	}
	return all
}

// draw gives one in four a second given name or surname.
func (c culture) draw(rng *rand.Rand) string {
	pick := func(words []string) string { return words[rng.IntN(len(words))] }
	middle := []string{pick(c.given), pick(c.family), "", "", "", "", "", ""}
	return FullName(pick(c.given), pick(middle), pick(c.family))
}

func TestMisspelledAndReorderedPeopleAreFound(t *testing.T) {
	l := ofac(t)
	var people []Entry
	for i, e := range l.people() {
		if *everyone || i%5 == 0 {
			people = append(people, e)
		}
	}
	for _, v := range variations() {
		share := found(l, people, v, reportedSeed)
		if t.Logf("%-44s %.1f%% of %d", v.name, 100*share, len(people)); share < v.least {
			t.Errorf("%s: under %.1f%%", v.name, 100*v.least)
		}
	}
}

func TestOrdinaryNamesRarelyMatch(t *testing.T) {
	const each = 1000
	l, rng, all := ofac(t), rand.New(rand.NewPCG(reportedSeed, 2)), cultures(t)
	var total, totalDated float64
	for _, c := range all {
		var matched, dated float64
		for range each {
			q, day := Query{Name: c.draw(rng)}, int32(10000*(1950+rng.IntN(55))+100*(1+rng.IntN(12))+1+rng.IntN(28))
			matched += float64(min(len(l.search(q)), 1))
			q.Born = Birth{{day, day}}
			dated += float64(min(len(l.search(q)), 1))
		}
		t.Logf("%-20s %.1f%%, with a birth date %.1f%%", c.name, 100*matched/each, 100*dated/each)
		total, totalDated = total+matched/each/float64(len(all)), totalDated+dated/each/float64(len(all))
	}
	if t.Logf("%-20s %.2f%%, with a birth date %.2f%%", "all", 100*total, 100*totalDated); total >= 0.01 {
		t.Error("1% or more match")
	}
}

func TestTheIndexFindsWhatAScanDoes(t *testing.T) {
	l, rng, all := ofac(t), rand.New(rand.NewPCG(reportedSeed, 3)), cultures(t)
	every := make([]int32, len(l.index.names))
	for i := range every {
		every[i] = int32(i)
	}
	people, matches := l.people(), 0
	for i := range 240 {
		q := Query{Name: variations()[i%len(variations())].on(rng, people[rng.IntN(len(people))]), Browse: i%2 == 0}
		switch rng.IntN(6) {
		case 0:
			q.Name = all[rng.IntN(len(all))].draw(rng)
		case 1:
			q.Name = strings.Replace(q.Name, " ", "", 1)
		case 2:
			q.Name = mistype(rng, l.index.names[rng.IntN(len(every))].text+" ")
		}
		got, want := l.search(q), l.matches(q, l.index.newComparison(q), every)
		if matches += len(want); !reflect.DeepEqual(got, want) {
			t.Errorf("%+v: the index has %d matches, and a scan %d", q, len(got), len(want))
		}
	}
	if matches < 150 {
		t.Errorf("only %d matches were compared", matches)
	}
}

func BenchmarkSearch(b *testing.B) {
	l, rng, all := ofac(b), rand.New(rand.NewPCG(reportedSeed, 4)), cultures(b)
	var ordinary, listed []string
	for i, e := range l.people() {
		ordinary, listed = append(ordinary, all[i%len(all)].draw(rng)), append(listed, variations()[1].on(rng, e))
	}
	run := func(name string, l *List, queries []string) {
		b.Run(name, func(b *testing.B) {
			for i := 0; b.Loop(); i++ {
				Set{l}.Search(Query{Name: queries[i*7919%len(queries)]})
			}
		})
	}
	run("ordinary", l, ordinary)
	run("misspelled", l, listed)
	made := make([]Entry, 1_000_000)
	for i := range made {
		made[i] = Entry{Name: all[rng.IntN(len(all))].draw(rng), Type: Individual}
	}
	run("million", New(Source{}, made), ordinary)
}
