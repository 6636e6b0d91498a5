package watchlist

import (
	"fmt"
	"strings"
	"testing"

	"latchkey/event"
)

// These are made up, in the form of OFAC's files.
const (
	mainFile = `1,"ZABROWSKI, Quentin Xavier","individual","SDGT] [IRAN",-0- ,-0- ,-0- ,-0- ,-0- ,-0- ,-0- ,"DOB 31 Mar 1970; alt. DOB circa 1950; a.k.a. 'THE OWL'; POB Nowh"` + "\r\n" +
		`2,"BLUE HERON TRADING LTD.",-0- ,"CUBA",-0- ,-0- ,-0- ,-0- ,-0- ,-0- ,-0- ,-0- ` + "\r\n" +
		`3,"MARIA VOLKONSKAYA","vessel","CUBA",-0- ,"CL1",-0- ,-0- ,-0- ,-0- ,-0- ,-0- ` + "\r\n" +
		`4,"MÜLLER-ØSTBY, Jürgen","individual","CUBA",-0- ,-0- ,-0- ,-0- ,-0- ,-0- ,-0- ,-0- ` + "\r\n\x1a"
	aliasFile   = `1,7,"aka","VANTERPOOL, Ignatius",-0- ` + "\r\n"
	addressFile = `1,9,"1 Main St","Leeds","United Kingdom",-0- ` + "\r\n"
	commentFile = `1,"ere."` + "\r\n"
)

func readOFAC(files ...string) ([]Entry, error) {
	var o OFAC
	for _, file := range files {
		if err := o.Read(strings.NewReader(file)); err != nil {
			return nil, err
		}
	}
	return o.Entries()
}

func TestNamesMatchAcrossOrderAccentsAliasesAndErrors(t *testing.T) {
	entries, err := readOFAC(commentFile, aliasFile, mainFile, addressFile)
	if err != nil {
		t.Fatal(err)
	}
	if e := entries[0]; fmt.Sprint(e.Programs, e.Addresses) != "[SDGT IRAN] [1 Main St, Leeds, United Kingdom]" || !strings.HasSuffix(e.Remarks, "POB Nowhere.") {
		t.Errorf("got %+v", e)
	}
	set := Set{New(Source{}, entries)}
	for query, want := range map[string]string{
		"quentin zabrowski": "1", "Zabrowski Quentin": "1", "Quentn Zabrowsky": "1", "Ignatius Vanterpool": "1", "the owl": "1", "Квентин Забровски": "1",
		"Juergen Mueller Oestby": "4", "Jurgen Muller-Ostby": "4", "Blue Heron Trading": "2", "Ignatius Wantarpoul": "1",
		"Maria Volkonskaya": "", "Quentin King": "", "Ada Zabrowski": "", "Quentin": "",
		"Quentin Zabrowski @1970-03-31": "1", "Quentin Zabrowski @1970": "1", "Quentin Zabrowski @1952-01-01": "1", "Jürgen Müller @1999-01-01": "4",
		"Quentin Zabrowski @1970-04-01": "", "Quentin Zabrowski @1985": "",
	} {
		name, birth, _ := strings.Cut(query, "@")
		born, _ := ParseBirth(birth)
		got := ""
		for _, m := range set.Search(Query{Name: name, Born: born}) {
			got += m.ID
		}
		if got != want {
			t.Errorf("%s: got %q, want %q", query, got, want)
		}
	}
}

func TestBeingClearedOnceClearsNobodyElse(t *testing.T) {
	entries, err := readOFAC(mainFile)
	if err != nil {
		t.Fatal(err)
	}
	set, quentin := Set{New(Source{}, entries[1:]), New(Source{}, entries)}, event.Guest{FirstName: "Quentin", LastName: "Zabrowski"}
	for range 2 {
		for _, c := range []struct {
			id   event.Identification
			want int
		}{
			{event.Identification{BirthDate: "1991-02-03"}, 0},
			{event.Identification{}, 1},
			{event.Identification{BirthDate: "1970-03-31"}, 1},
			{event.Identification{FirstName: "Ada", LastName: "King", BirthDate: "1991-02-03"}, 1},
		} {
			if got := set.Guest(&event.Reservation{Guest: quentin, Identification: c.id}); len(got) != c.want {
				t.Errorf("with %+v, he has %d matches", c.id, len(got))
			}
		}
	}
}

func TestListThatCouldClearSomeoneByMistakeIsRefused(t *testing.T) {
	for want, files := range map[string][]string{
		"needs the main file":       {aliasFile},
		"row 2: must have 12 cells": {mainFile[:strings.Index(mainFile, "CUBA")+10]},
		"row 1: ends within a cell": {mainFile[:strings.Index(mainFile, "POB")+1]},
		"none of the main file's":   {mainFile, "99" + aliasFile},
		"an earlier file":           {mainFile, mainFile},
		"none of OFAC's":            {"<html>Service unavailable</html>"},
		"would clear everyone":      {"\r\n"},
	} {
		if _, err := readOFAC(files...); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
	for want, file := range map[string]string{
		"no header":            "who,when\nAda King,1985\n",
		"would clear everyone": "name,dob\n",
		"row 3: has no name":   "name,dob\nAda King,\n,1985\n",
		"row 2: the birth":     "name,dob\nAda King,last spring\n",
	} {
		if _, err := ReadTable(strings.NewReader(file), ""); err == nil || !strings.Contains(err.Error(), want) || strings.Contains(err.Error(), "Ada") {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestTableIsReadByItsHeaders(t *testing.T) {
	const file = "Registry export\nCase No;Last Name;First Name;AKA;Date of Birth;State;Court\n" +
		"E-1;King;Ada;\"Ada Byron|Ada Lovelace\";10/12/1985;California;Alameda\nE-2;Stone;Bo;;unknown;;\n"
	entries, err := ReadTable(strings.NewReader(file), "")
	if err != nil {
		t.Fatal(err)
	}
	if e := entries[0]; fmt.Sprint(len(entries), e.ID, e.Name, e.Aliases, e.State, e.Details) != "2E-1King, Ada[Ada Byron Ada Lovelace]US-CA[{Court Alameda}]" {
		t.Errorf("got %+v", entries)
	}
	set := Set{New(Source{}, entries)}
	for birth, want := range map[string]int{"1985-12-10": 1, "1985-10-12": 1, "1985-10-13": 0} {
		if born, _ := ParseBirth(birth); len(set.Search(Query{Name: "Ada Lovelace", Born: born, State: "US-CA"})) != want {
			t.Errorf("born on %s, she does not have %d matches", birth, want)
		}
	}
	if len(set.Search(Query{Name: "Ada King", State: "US-NV"})) != 0 || len(set.Search(Query{Name: "Bo Stone", State: "US-NV"})) != 1 {
		t.Error("a state must leave out only the entries that are of another")
	}
}

func FuzzEveryEntryIsFoundByItsOwnName(f *testing.F) {
	f.Add(mainFile)
	f.Add("first_name,last_name,dob\nAda,King,circa 1985 to 1986\n")
	f.Fuzz(func(t *testing.T, file string) {
		entries, err := readOFAC(file)
		if err != nil {
			if entries, err = ReadTable(strings.NewReader(file), ""); err != nil {
				return
			}
		}
		e := entries[0]
		if len(parseName(e.Name, true, maxListedWords, newWord).words) <= maxQueryWords && len(New(Source{}, entries).search(Query{Name: e.Name, Born: e.born, Browse: true})) == 0 {
			t.Errorf("%+v is not", e)
		}
	})
}
