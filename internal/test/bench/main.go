// Command bench measures the built program on a real Kafka and a real Redis,
// and prints each target's ratio. Both sides of a ratio come from this one run.
// .ci/bench starts the servers and runs it.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"os"
	"os/signal"
	"regexp"
	"slices"
	"text/tabwriter"
)

type options struct {
	kafka, redis, binary, shared string
	reservations, turns          int
}

// line is one row of the report. A bound of zero is none.
type line struct {
	measure, basis  string
	value           float64
	atLeast, atMost float64
}

func (l line) missed() bool { return l.value < l.atLeast || l.atMost > 0 && l.value > l.atMost }

func (l line) String() string {
	target := ""
	if l.atLeast > 0 {
		target = fmt.Sprint("≥ ", l.atLeast)
	} else if l.atMost > 0 {
		target = fmt.Sprint("≤ ", l.atMost)
	}
	if l.missed() {
		target += " MISSED"
	}
	return fmt.Sprintf("%s\t%.2f\t%s\t%s", l.measure, l.value, target, l.basis)
}

func main() {
	o := options{kafka: os.Getenv("TEST_KAFKA"), redis: os.Getenv("TEST_REDIS")}
	flag.StringVar(&o.binary, "binary", "", "the program to measure; built from this checkout if empty")
	flag.StringVar(&o.shared, "shared", "../shared", "the folder with bench/redis-floor and data/hotel")
	flag.IntVar(&o.reservations, "reservations", 60_000, "simulated reservations in a run")
	flag.IntVar(&o.turns, "turns", 3, "runs of each side, of which the median counts")
	only := flag.String("only", "", "a pattern for the parts to run: throughput, hotel, latency, history")
	flag.Parse()
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	err := run(ctx, o, *only)
	if stop(); err != nil {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(1)
	}
}

func run(ctx context.Context, o options, only string) error {
	wanted, err := regexp.Compile(only)
	if err != nil {
		return err
	}
	b, err := newBench(ctx, o)
	if err != nil {
		return err
	}
	defer b.close()
	var report []line
	busy, stolen := cpuTimes()
	for _, part := range []struct {
		name string
		run  func(context.Context) ([]line, error)
	}{{"throughput", b.throughput}, {"hotel", b.hotel}, {"latency", b.latency}, {"history", b.history}} {
		if !wanted.MatchString(part.name) {
			continue
		}
		fmt.Fprintln(os.Stderr, "measuring", part.name)
		lines, err := part.run(ctx)
		if errors.Is(err, os.ErrNotExist) {
			fmt.Fprintln(os.Stderr, "left out:", err)
		} else if err != nil {
			return fmt.Errorf("%s: %w", part.name, err)
		}
		report = append(report, lines...)
	}
	if nowBusy, nowStolen := cpuTimes(); nowBusy > busy {
		report = append(report, line{
			measure: "CPU time that the host withheld, %", value: 100 * (nowStolen - stolen) / (nowBusy - busy + nowStolen - stolen),
			basis: "/proc/stat; it slows what needs two cores more than it does redis-floor",
		})
	}
	table := tabwriter.NewWriter(os.Stdout, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "MEASURE\tVALUE\tTARGET\tFROM")
	for _, l := range report {
		fmt.Fprintln(table, l)
	}
	if err := table.Flush(); err != nil || !slices.ContainsFunc(report, line.missed) {
		return err
	}
	return errors.New("a target was missed")
}

// cpuTimes returns zeros where there is no /proc.
func cpuTimes() (busy, stolen float64) {
	stat, _ := os.ReadFile("/proc/stat")
	var user, nice, system, idle, wait, irq, softIRQ float64
	_, _ = fmt.Sscanf(string(stat), "cpu %f %f %f %f %f %f %f %f", &user, &nice, &system, &idle, &wait, &irq, &softIRQ, &stolen)
	return user + nice + system + irq + softIRQ, stolen
}

func median(values []float64) float64 { return percentile(values, 50) }

func percentile(values []float64, p int) float64 {
	return slices.Sorted(slices.Values(values))[len(values)*p/100]
}

// ratios divides turn by turn, so that the machine's drift falls on both sides.
func ratios(a, b []float64) (each []float64) {
	for i := range a {
		each = append(each, a[i]/b[i])
	}
	return each
}
