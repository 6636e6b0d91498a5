package presettest

import (
	"encoding/json"
	"fmt"
	"maps"
	"strconv"
	"strings"
	"testing"

	"latchkey/internal/format/eventfile"
)

// fields is an event as text, by path. In an expectation, "" means that the field is absent.
type fields map[string]string

func (f fields) with(more fields) fields {
	all := maps.Clone(f)
	maps.Copy(all, more)
	return all
}

// read returns a file's events, with no flag, and fails the test if a row is refused.
func read(t *testing.T, file string) []fields {
	t.Helper()
	var events []fields
	for row, err := range eventfile.Read(strings.NewReader(file), eventfile.Options{}) {
		switch {
		case err != nil:
			t.Fatal(err)
		case row.Err != nil:
			t.Fatalf("row %d: %v", row.Number, row.Err)
		case row.Event == nil:
			continue
		}
		encoded, err := json.Marshal(row.Event)
		if err != nil {
			t.Fatal(err)
		}
		var object map[string]any
		if err := json.Unmarshal(encoded, &object); err != nil {
			t.Fatal(err)
		}
		events = append(events, flatten(fields{}, "", object))
	}
	return events
}

func flatten(into fields, prefix string, object map[string]any) fields {
	for name, value := range object {
		switch value := value.(type) {
		case map[string]any:
			flatten(into, prefix+name+".", value)
		case float64:
			into[prefix+name] = strconv.FormatFloat(value, 'f', -1, 64)
		case nil:
		default:
			into[prefix+name] = fmt.Sprint(value)
		}
	}
	return into
}

// expect checks the number of a file's events, and the given fields of each.
func expect(t *testing.T, file string, want ...fields) {
	t.Helper()
	got := read(t, file)
	if len(got) != len(want) {
		t.Fatalf("got %d events, want %d: %v", len(got), len(want), got)
	}
	for i := range want {
		for name, value := range want[i] {
			if got[i][name] != value {
				t.Errorf("event %d: %s is %q, want %q", i+1, name, got[i][name], value)
			}
		}
	}
	// The samples write this in every cell of free text or of an address that no field holds.
	if all := fmt.Sprint(got); strings.Contains(all, "PRIVATE") {
		t.Errorf("free text was kept: %s", all)
	}
}

// refusal returns the reason for the first row or file that is refused, or "".
func refusal(file string) string {
	for row, err := range eventfile.Read(strings.NewReader(file), eventfile.Options{}) {
		if err != nil {
			return err.Error()
		} else if row.Err != nil {
			return row.Err.Error()
		}
	}
	return ""
}

func lines(rows ...string) string { return strings.Join(rows, "\n") + "\n" }

// expectStatuses puts each of the vendor's words, separated by |, in place of STATUS in a file of one row.
func expectStatuses(t *testing.T, file string, words map[string]string) {
	t.Helper()
	for status, list := range words {
		for word := range strings.SplitSeq(list, "|") {
			t.Run(word, func(t *testing.T) {
				expect(t, strings.Replace(file, "STATUS", word, 1), fields{"status": status})
			})
		}
	}
	if reason := refusal(strings.Replace(file, "STATUS", "Mislaid", 1)); !strings.Contains(reason, "status") {
		t.Errorf("an unknown status was not refused by name: %q", reason)
	}
}

func TestOtherVendorsColumnsAreNotTakenForAPreset(t *testing.T) {
	for _, file := range []string{
		lines("Confirmation Code,Status,Guest,Start Date,End Date,Adults,Children,Total", "A1,Confirmed,Ida Voss,2027-05-04,2027-05-07,2,0,300"),
		lines("Reservation Number,Status,Guest Name,Check-in,Check-out,Room Type,Price", "A1,Confirmed,Ida Voss,2027-05-04,2027-05-07,Twin,300"),
		lines("id,Created,Status,Amount,Currency", "t1,2027-05-04,Paid,300,EUR"),
	} {
		if refusal(file) == "" {
			t.Errorf("read as %v", read(t, file))
		}
	}
}
