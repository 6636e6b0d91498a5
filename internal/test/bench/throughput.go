package main

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/twmb/franz-go/pkg/kadm"

	"latchkey/event"
	"latchkey/internal/offline/simulate"
)

// rate returns the events a second of a new site, given a backlog by fill.
func (b *bench) rate(ctx context.Context, fill func(*site) error, args ...string) (float64, error) {
	s, err := b.newSite(ctx)
	if err != nil {
		return 0, err
	}
	defer s.remove(ctx)
	if err := fill(s); err != nil {
		return 0, err
	}
	return s.drain(ctx, args...)
}

func (b *bench) throughput(ctx context.Context) (lines []line, err error) {
	events := simulate.Generate(simulate.Options{Seed: 5, Reservations: b.reservations}).Events
	with := func(events []event.Event) func(*site) error {
		return func(s *site) error { return s.load(ctx, events) }
	}
	// Kafka runs on a JVM, which is slow until it has compiled itself.
	if _, err := b.rate(ctx, with(events[:len(events)/5]), "--batch-size", "50"); err != nil {
		return nil, err
	}
	var rates, floors []float64
	var floorErr error
	for range b.turns {
		rate, err := b.rate(ctx, with(events))
		if err != nil {
			return nil, err
		}
		var floor float64
		floor, floorErr = b.floor(ctx)
		rates, floors = append(rates, rate), append(floors, floor)
	}
	single, err := b.rate(ctx, with(events[:len(events)/100]), "--batch-size", "1")
	if err != nil {
		return nil, err
	}
	if floorErr == nil {
		lines = append(lines, line{
			measure: "events a second, against redis-floor", value: median(ratios(rates, floors)), atLeast: 0.5,
			basis: fmt.Sprintf("%.0f against %.0f", rates, floors),
		})
	}
	return append(lines, line{
		measure: "against batches of one", value: median(rates) / single, atLeast: 5, basis: fmt.Sprintf("%.0f against %.0f", median(rates), single),
	}), floorErr
}

func (b *bench) floor(ctx context.Context) (float64, error) {
	out, err := exec.CommandContext(ctx, filepath.Join(b.shared, "bench", "redis-floor")).Output()
	if err != nil {
		return 0, err
	}
	return strconv.ParseFloat(strings.TrimSpace(string(out)), 64)
}

func (b *bench) hotel(ctx context.Context) ([]line, error) {
	var rates [2]float64
	for i, name := range []string{"reservations-by-agent.csv.gz", "reservations.csv.gz"} {
		path := filepath.Join(b.shared, "data", "hotel", name)
		_, err := os.Stat(path)
		if err != nil {
			return nil, err
		}
		rates[i], err = b.rate(ctx, func(s *site) error {
			cmd := s.command(ctx, "import", "--event-format", "avro", path)
			// Status 1 is for the one row with a negative price.
			if out, err := cmd.CombinedOutput(); cmd.ProcessState.ExitCode() != 1 {
				return fmt.Errorf("import: %w: %s", err, out)
			}
			return nil
		})
		if err != nil {
			return nil, err
		}
	}
	return []line{{
		measure: "hotel by agent, against hotel", value: rates[0] / rates[1], atLeast: 0.5, basis: fmt.Sprintf("%.0f against %.0f", rates[0], rates[1]),
	}}, nil
}

// history gives two sites the same events in turns. One has had a stretch of
// the traffic before them, and the other ten times that stretch.
func (b *bench) history(ctx context.Context) ([]line, error) {
	reservations := 4 * b.reservations
	events := simulate.Generate(simulate.Options{Seed: 6, Reservations: reservations}).Events
	past, next := events[:len(events)*3/4], events[len(events)*3/4:len(events)*19/20]
	var sites [2]*site
	var before, peak float64
	for i, history := range [][]event.Event{past[len(past)*9/10:], past} {
		s, err := b.newSite(ctx)
		if err != nil {
			return nil, err
		}
		defer s.remove(ctx)
		if sites[i] = s; i == 1 {
			before = b.redisBytes(ctx)
		}
		if _, err := s.feed(ctx, history, &peak); err != nil {
			return nil, err
		}
	}
	known := map[event.Ref]bool{}
	for _, e := range past {
		known[e.Subject()] = true
	}
	bytes := (b.redisBytes(ctx) - before) / float64(len(known))

	var rates [2][]float64
	for turn := range slices.Chunk(next, len(next)/b.turns+1) {
		for i, s := range sites {
			rate, err := s.feed(ctx, turn, &peak)
			if err != nil {
				return nil, err
			}
			rates[i] = append(rates[i], rate)
		}
	}
	stored, err := sites[1].logBytes(ctx)
	if err != nil {
		return nil, err
	}
	rebuild, err := sites[1].rebuild(ctx)
	restored := len(past) + len(next)
	return []line{
		{measure: "time for each event with ten times the history", value: median(ratios(rates[0], rates[1])), atMost: 1.2, basis: fmt.Sprintf("%.0f against %.0f events a second, after %d events", rates[1], rates[0], len(past))},
		{measure: "the process's peak, MB", value: max(peak, sites[1].stop()), atMost: 300, basis: "those runs and the rebuild"},
		{measure: "Redis for each reservation, KB", value: bytes / 1000, basis: fmt.Sprintf("%d reservations, %.2f events each", len(known), float64(len(past))/float64(len(known)))},
		{measure: "Kafka for each event, KB", value: stored / float64(restored) / 1000, basis: "inputs and decisions, one replica, as compressed by the clients"},
		{measure: "rebuild, seconds", value: rebuild, basis: fmt.Sprintf("%d events, %.0f a second", restored, float64(restored)/rebuild)},
	}, err
}

// feed has a site that is stopped decide more events, and stops it again.
func (s *site) feed(ctx context.Context, events []event.Event, peak *float64) (float64, error) {
	if err := s.load(ctx, events); err != nil {
		return 0, err
	}
	rate, err := s.drain(ctx)
	*peak = max(*peak, s.stop())
	return rate, err
}

// rebuild returns the seconds from a start on an empty Redis until it is ready.
func (s *site) rebuild(ctx context.Context) (float64, error) {
	if err := s.emptyRedis(ctx); err != nil {
		return 0, err
	}
	began := time.Now()
	if err := s.serve(ctx); err != nil {
		return 0, err
	}
	err := s.awaitReady(ctx)
	return time.Since(began).Seconds(), err
}

func (s *site) logBytes(ctx context.Context) (size float64, err error) {
	brokers, err := kadm.NewClient(s.client).DescribeAllLogDirs(ctx, nil)
	for _, dirs := range brokers {
		dirs.EachPartition(func(p kadm.DescribedLogDirPartition) {
			if strings.HasPrefix(p.Topic, s.name) {
				size += float64(p.Size)
			}
		})
	}
	return size, err
}

func (b *bench) redisBytes(ctx context.Context) float64 {
	used, _ := strconv.ParseFloat(b.state.InfoMap(ctx, "memory").Item("Memory", "used_memory"), 64)
	return used
}
