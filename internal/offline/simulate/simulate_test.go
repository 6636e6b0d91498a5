package simulate_test

import (
	"encoding/json"
	"net/netip"
	"reflect"
	"regexp"
	"slices"
	"testing"
	"time"

	"latchkey/event"
	"latchkey/internal/offline/simulate"
)

func generate(seed uint64, n int) simulate.Traffic {
	return simulate.Generate(simulate.Options{Seed: seed, Reservations: n})
}

func TestMakesExactlyTheReservationsAskedFor(t *testing.T) {
	for _, n := range []int{0, 1, 2, 7, 50, 299, 300, 5000} {
		traffic, booked := generate(uint64(n), n), map[string]bool{}
		for _, e := range traffic.Events {
			if r, ok := e.(*event.Reservation); ok {
				booked[r.ID] = true
			}
			if traffic.Stories[e.Subject().Reservation] == "" {
				t.Fatalf("%v has no story", e.Subject())
			}
		}
		if len(booked) != n || len(traffic.Stories) != n {
			t.Errorf("asked for %d, got %d reservations and %d stories", n, len(booked), len(traffic.Stories))
		}
	}
}

func TestSeedAloneFixesTheTraffic(t *testing.T) {
	if !reflect.DeepEqual(generate(1, 1000), generate(1, 1000)) {
		t.Error("one seed gave two outputs")
	}
	if reflect.DeepEqual(generate(1, 1000).Events, generate(2, 1000).Events) {
		t.Error("two seeds gave one output")
	}
}

func TestEventsAreNormalizedIdentifiedAndInOrderFromTheStart(t *testing.T) {
	start := time.Date(2031, time.March, 3, 23, 41, 7, 5, time.FixedZone("", 3600))
	last, ids := start, map[string]bool{}
	for _, e := range simulate.Generate(simulate.Options{Seed: 3, Reservations: 5000, Start: start}).Events {
		before, _ := json.Marshal(e)
		err := e.Normalize()
		if after, _ := json.Marshal(e); err != nil || !slices.Equal(before, after) {
			t.Fatalf("not normalized (%v): %s", err, before)
		}
		var id string
		switch e := e.(type) {
		case *event.Reservation:
			id = e.EventID
			if e.CreatedAt.Before(start) || e.UpdatedAt.Before(e.CreatedAt) {
				t.Fatalf("wrong times: %s", before)
			}
		case *event.Payment:
			id = e.EventID
		}
		if id == "" || ids[id] || e.Time().Before(last) {
			t.Fatalf("out of order, or without an id of its own: %s", before)
		}
		last, ids[id] = e.Time(), true
	}
}

func TestDemoSizedRunTellsEveryStory(t *testing.T) {
	told := func(traffic simulate.Traffic) map[simulate.Story]bool {
		stories := map[simulate.Story]bool{}
		for _, story := range traffic.Stories {
			stories[story] = true
		}
		return stories
	}
	all := told(generate(0, 5000))
	for seed := range uint64(10) {
		if got := told(generate(seed, 300)); !reflect.DeepEqual(got, all) {
			t.Errorf("seed %d tells %d of %d stories", seed, len(got), len(all))
		}
	}
}

func TestFewPercentAreFraud(t *testing.T) {
	for _, n := range []int{300, 5000} {
		frauds := 0
		for _, story := range generate(4, n).Stories {
			if story.Fraud() {
				frauds++
			}
		}
		if frauds < n*2/100 || frauds > n*7/100 {
			t.Errorf("%d of %d are fraud", frauds, n)
		}
	}
}

func TestHonestGuestsAndFraudsOverlap(t *testing.T) {
	traffic, warned := generate(5, 5000), map[string]bool{}
	for _, e := range traffic.Events {
		switch e := e.(type) {
		case *event.Reservation:
			warned[e.ID] = warned[e.ID] || e.IDChecks.Failed > 0
		case *event.Payment:
			warned[e.ReservationID] = warned[e.ReservationID] || e.EventStatus == event.StatusFailure
		}
	}
	var honestWarned, fraudWarned, fraudClean int
	for id, story := range traffic.Stories {
		switch {
		case story.Fraud() && warned[id]:
			fraudWarned++
		case story.Fraud():
			fraudClean++
		case warned[id]:
			honestWarned++
		}
	}
	if honestWarned < fraudWarned || fraudClean < fraudWarned/2 {
		t.Errorf("a decline or a failed ID check gives fraud away: %d honest and %d frauds have one, %d frauds have none",
			honestWarned, fraudWarned, fraudClean)
	}
}

func TestNobodyIsReal(t *testing.T) {
	email := regexp.MustCompile(`^$|@(example\.(com|org|net)|[a-z0-9]+\.example)$`)
	phone := regexp.MustCompile(`^$|^\+1(\d{3}55501\d\d|555\d{7})$`)
	setAside := func(ip string) bool {
		return ip == "" || slices.ContainsFunc(
			[]string{"198.18.0.0/15", "198.51.100.0/24", "203.0.113.0/24", "2001:db8::/32"},
			func(network string) bool { return netip.MustParsePrefix(network).Contains(netip.MustParseAddr(ip)) })
	}
	for _, e := range generate(6, 5000).Events {
		switch e := e.(type) {
		case *event.Reservation:
			if !email.MatchString(e.Guest.Email) || !phone.MatchString(e.Guest.Phone) || !setAside(e.Device.IPAddress) {
				t.Fatalf("may be real: %+v %+v", e.Guest, e.Device)
			}
		case *event.Payment:
			if !setAside(e.IPAddress) {
				t.Fatalf("may be real: %s", e.IPAddress)
			}
		}
	}
}

func BenchmarkGenerateMillion(b *testing.B) {
	for b.Loop() {
		generate(1, 1_000_000)
	}
}
