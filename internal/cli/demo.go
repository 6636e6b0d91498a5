package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"maps"
	"net"
	"net/url"
	"os"
	"os/signal"
	"slices"
	"strings"
	"syscall"
	"time"

	"github.com/alecthomas/kong"
	"golang.org/x/sync/errgroup"

	"latchkey/event"
	"latchkey/internal/format/codec"
	"latchkey/internal/format/report"
	"latchkey/internal/infra/feed"
	"latchkey/internal/offline/simulate"
	"latchkey/internal/server"
)

type demoCommand struct {
	Exit         bool   `help:"Stop when the feed is decided, and send it at full speed."`
	Seed         uint64 `default:"1" help:"The same seed gives the same guests."`
	Reservations int    `default:"300" help:"How many reservations to simulate."`
	Listen       string `placeholder:"HOST:PORT" help:"HTTP address. Default: 127.0.0.1:8080, or a free port if that is taken."`
	KafkaListen  string `placeholder:"HOST:PORT" help:"The embedded broker's address. Default: 127.0.0.1:9092, or a free port."`
	APIKey       string `placeholder:"KEY" help:"The API key. Without it, one is made."`
	Config       string `placeholder:"FILE" help:"YAML settings: thresholds, models, counters and rules."`
}

// feedTime is how long the feed is spread over, so that it can be watched.
const feedTime = 10 * time.Second

func (c *demoCommand) Run(ctx context.Context, con *console) error {
	if err := checkReservations(c.Reservations); err != nil {
		return err
	}
	// A closed terminal or pipe must not keep the folder from being deleted.
	ctx, release := signal.NotifyContext(ctx, syscall.SIGHUP, syscall.SIGPIPE)
	defer release()
	dir, err := os.MkdirTemp("", "latchkey-demo-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(dir)
	opts, err := c.options(dir, con.err)
	if err != nil {
		return err
	}
	s, err := server.Open(ctx, opts)
	if err != nil {
		return err
	}

	running, stop := context.WithCancel(ctx)
	defer stop()
	group, running := errgroup.WithContext(running)
	group.Go(func() error { return s.Run(running) })
	group.Go(func() error {
		defer stop()
		if err := c.show(running, con, s, opts); running.Err() == nil && !errors.Is(err, syscall.EPIPE) {
			return err
		}
		return nil
	})
	return group.Wait()
}

// options are serve's defaults. The environment is left out of them, so that a
// demo never writes to an operator's real Kafka or Redis.
func (c *demoCommand) options(dir string, log io.Writer) (server.Options, error) {
	var serve serveCommand
	if err := kong.ApplyDefaults(&serve); err != nil {
		return server.Options{}, err
	}
	serve.Data, serve.APIKey, serve.Config = dir, c.APIKey, c.Config
	serve.Listen, serve.KafkaListen = pickAddress(c.Listen, serve.Listen), pickAddress(c.KafkaListen, serve.KafkaListen)
	return serve.options(newLogger(log, slog.LevelWarn))
}

func pickAddress(given, usual string) string {
	if given != "" {
		return given
	}
	probe, err := net.Listen("tcp", usual)
	if err != nil {
		return "127.0.0.1:0"
	}
	probe.Close()
	return usual
}

// traffic ends at the present if there is a console to see it in. Else the seed alone fixes it.
func (c *demoCommand) traffic() simulate.Traffic {
	if c.Exit {
		return simulate.Generate(simulate.Options{Seed: c.Seed, Reservations: c.Reservations})
	}
	return simulate.Recent(c.Seed, c.Reservations, time.Now())
}

func (c *demoCommand) show(ctx context.Context, con *console, s *server.Server, opts server.Options) error {
	traffic := c.traffic()
	fmt.Fprintf(con.err, "Sending %s of %s through Kafka at %s.\n\n", report.Count(len(traffic.Events), "event"),
		report.Count(len(traffic.Stories), "simulated reservation"), s.Connection.Brokers[0])
	if err := s.AwaitReady(ctx); err != nil {
		return err
	}
	if !c.Exit {
		fmt.Fprintf(con.err, "Watch them in the console. This link signs you in:\n\n  %s\n\n", s.ConsoleLink())
	}
	reader, err := feed.Follow(ctx, s.Connection, opts.Topics.Decisions, true)
	if err != nil {
		return err
	}
	defer reader.Close()
	d := &display{
		reader: reader, decoder: codec.NewDecoder(nil),
		out: report.NewWriter(con.out, report.Table, screen(con.out)),
	}

	sending := feed.Options{Connection: s.Connection, Topics: opts.Topics, Format: codec.FormatAvro, Now: time.Now}
	group, feeding := errgroup.WithContext(ctx)
	group.Go(func() error { return c.send(feeding, sending, traffic.Events) })
	group.Go(func() error {
		for d.summary.Decisions-d.summary.Rescreens < len(traffic.Events) {
			if more, err := d.next(feeding, time.Minute); !more {
				return errors.Join(errors.New("the feed was not decided"), err)
			}
		}
		// Re-screens of the last batch may still be on their way from other partitions.
		return d.drain(feeding, 300*time.Millisecond)
	})
	if err := group.Wait(); err != nil {
		return err
	}

	fmt.Fprintf(con.err, "\n%s, of which %s.\n", report.Count(d.summary.Decisions, "decision"), report.Count(d.summary.Rescreens, "re-screen"))
	d.summary.Print(con.err)
	printStories(con.err, traffic.Stories, &d.summary)
	if c.Exit {
		return nil
	}
	printInvitation(con.err, s, &d.summary)
	return c.flow(ctx, sending, d)
}

func (c *demoCommand) send(ctx context.Context, opts feed.Options, events []event.Event) error {
	producer, err := feed.Open(ctx, opts)
	if err != nil {
		return err
	}
	defer producer.Close()
	const bursts = 100
	for burst := range slices.Chunk(events, len(events)/bursts+1) {
		for _, e := range burst {
			if err := errors.Join(producer.Send(e)); err != nil {
				return err
			}
		}
		if !c.Exit {
			if err := producer.Flush(); err != nil {
				return err
			}
			time.Sleep(feedTime / bursts)
		}
	}
	return producer.Flush()
}

// display prints decisions as they are published.
type display struct {
	reader  *feed.Reader
	decoder *codec.Decoder
	out     *report.Writer
	summary report.Summary
	hides   func(event.Ref) bool // may be nil
}

// next reports whether anything arrived before it had been idle for too long.
func (d *display) next(ctx context.Context, idle time.Duration) (bool, error) {
	records, err := d.reader.Next(ctx, idle)
	for _, r := range records {
		decision, err := d.decoder.Decision(ctx, r.Topic, r.Value)
		if err == nil && (d.hides == nil || !d.hides(decision.Subject())) {
			d.summary.Add(decision)
			err = d.out.Write(decision)
		}
		if err != nil {
			return false, err
		}
	}
	err = errors.Join(err, d.out.Flush())
	return len(records) > 0 && err == nil, err
}

func (d *display) drain(ctx context.Context, idle time.Duration) error {
	for {
		if more, err := d.next(ctx, idle); !more {
			return err
		}
	}
}

// printStories sets the outcomes beside what the simulator knows to be true.
func printStories(w io.Writer, stories map[string]simulate.Story, summary *report.Summary) {
	const honest = "honest guests"
	total, held := map[string]int{}, map[string]int{}
	for id, story := range stories {
		name := honest
		if story.Fraud() {
			name = strings.ReplaceAll(string(story), "_", " ")
		}
		total[name]++
		if summary.Outcome(event.Ref{Account: event.DefaultAccount, Reservation: id}) != event.Approve {
			held[name]++
		}
	}
	fmt.Fprint(w, "\nHeld for review or flagged in the end, by simulated story:\n")
	frauds := slices.DeleteFunc(slices.Sorted(maps.Keys(total)), func(name string) bool { return name == honest })
	for _, name := range append(frauds, honest) {
		fmt.Fprintf(w, "  %-24s %s of %s\n", name, report.Number(held[name]), report.Number(total[name]))
	}
}

func printInvitation(w io.Writer, s *server.Server, summary *report.Summary) {
	fmt.Fprintf(w, "\nStill serving; Ctrl-C stops it and deletes its data. Try:\n\n"+
		"  curl -d '{\"lead_time_days\": 0, \"payment_failure_count\": 4, \"distinct_cards\": 3}' %s/predict/str-fraud\n", s.URL())
	key := "YOUR-KEY"
	if s.KeyFile != "" {
		key = "$(cat " + s.KeyFile + ")"
	}
	for _, ref := range summary.Riskiest(1) {
		fmt.Fprintf(w, "  curl -H \"x-api-key: %s\" %s/reservations/%s/decisions\n", key, s.URL(), url.PathEscape(ref.Reservation))
	}
	fmt.Fprintf(w, "\nSimulated bookings keep arriving, with more fraud than is usual. Review them in the console:\n\n  %s\n\n", s.ConsoleLink())
}
