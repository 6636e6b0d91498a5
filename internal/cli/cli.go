// Package cli is the latchkey program's commands: their flags, their help and
// what they print. Each command has a file, and is listed in this one.
package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"os"
	"runtime/debug"
	"slices"

	"github.com/alecthomas/kong"
	"github.com/redis/go-redis/v9/logging"
	"golang.org/x/term"

	"latchkey/internal/format/report"
)

type commands struct {
	Version kong.VersionFlag `env:"-" help:"Print the version."`

	Demo     demoCommand     `cmd:"" help:"Watch simulated bookings being screened, with nothing to set up."`
	Serve    serveCommand    `cmd:"" help:"Screen the events on Kafka, and serve the API."`
	Score    scoreCommand    `cmd:"" help:"Screen the events in files, with no server, and print the decisions."`
	Inspect  inspectCommand  `cmd:"" help:"Say how a file is read, or propose a source for it."`
	Convert  convertCommand  `cmd:"" help:"Print the events that are read from files, in Latchkey's own shape."`
	Train    trainCommand    `cmd:"" help:"Train a model on a history and its chargebacks."`
	Backtest backtestCommand `cmd:"" help:"Replay a history under a config, and report what it would have done."`
	Shadow   shadowCommand   `cmd:"" help:"Report where shadow rules and the challenger disagree with what is live."`
	Import   importCommand   `cmd:"" help:"Put the events in files on the input topics."`
	Tail     tailCommand     `cmd:"" help:"Print decisions as JSON Lines, as they are published."`
	Export   exportCommand   `cmd:"" help:"Print all that a server holds on one person."`
	Erase    eraseCommand    `cmd:"" help:"Erase one person's reservations from a server, for good."`
	Ready    readyCommand    `cmd:"" help:"Ask a server whether it is ready, as a health check does."`
	Doctor   doctorCommand   `cmd:"" help:"Check Kafka, Redis and the models, and say how to mend what is wrong."`
	Replay   replayCommand   `cmd:"" help:"Put dead letters back on their input topics, once mended."`
	Migrate  migrateCommand  `cmd:"" help:"Copy the embedded broker's log to a real Kafka."`
	Schema   schemaCommand   `cmd:"" help:"Print an Avro schema."`
	Simulate simulateCommand `cmd:"" help:"Print simulated events as JSON Lines."`
}

const description = `Fraud screening for short-term rentals and hotels.

Start with "latchkey demo". Every flag can also be set as LATCHKEY_<FLAG>, such as LATCHKEY_BROKERS.`

// The exit statuses other than 0.
const (
	exitPartly = 1
	exitFailed = 2
)

// errPartly ends a command that has already said which rows it refused.
var errPartly = errors.New("some of the input was refused")

// errLogged ends a command that has already said why it failed.
var errLogged = errors.New("see the log")

// Run runs the command that args name, and returns the exit status.
func Run(ctx context.Context, args []string, stdin io.Reader, stdout, stderr io.Writer) int {
	// go-redis would log every failed dial; the consumer reports an outage once.
	logging.Disable()
	return run(ctx, args, &console{stdin, stdout, stderr})
}

func run(ctx context.Context, args []string, con *console) int {
	if len(args) == 0 || args[0] == "help" {
		args = append(slices.Clone(args[min(len(args), 1):]), "--help")
	}
	helped := false
	parser := kong.Must(&commands{},
		kong.Name("latchkey"), kong.Description(description), kong.DefaultEnvars("LATCHKEY"), kong.Vars{"version": version(), "files": filesHelp},
		kong.Writers(con.out, con.err), kong.Exit(func(int) { helped = true }),
		kong.ConfigureHelp(kong.HelpOptions{Compact: true, WrapUpperBound: 110}),
		kong.BindTo(ctx, (*context.Context)(nil)), kong.Bind(con),
	)
	command, err := parser.Parse(args)
	switch {
	case helped:
		return 0
	case err != nil:
		fmt.Fprintf(con.err, "latchkey: %v\nSee latchkey --help, or latchkey COMMAND --help.\n", err)
		return exitFailed
	}
	switch err := command.Run(); {
	case err == nil:
		return 0
	case errors.Is(err, errPartly):
		return exitPartly
	case errors.Is(err, errLogged):
	case ctx.Err() != nil:
		fmt.Fprintln(con.err, "latchkey: interrupted")
	default:
		fmt.Fprintln(con.err, "latchkey:", err)
	}
	return exitFailed
}

// version is what the Go toolchain recorded of the checkout.
func version() string {
	if info, ok := debug.ReadBuildInfo(); ok {
		return "latchkey " + info.Main.Version + " " + info.GoVersion
	}
	return "latchkey"
}

// console is the standard streams. Results go to out, and all else to err.
type console struct {
	in       io.Reader
	out, err io.Writer
}

// screen describes w, which is the zero Screen unless w is a terminal.
func screen(w io.Writer) report.Screen {
	f, ok := w.(*os.File)
	if !ok || !term.IsTerminal(int(f.Fd())) {
		return report.Screen{}
	}
	width, _, _ := term.GetSize(int(f.Fd()))
	if width == 0 {
		width = 120
	}
	return report.Screen{Width: width, Color: os.Getenv("NO_COLOR") == "" && os.Getenv("TERM") != "dumb"}
}

func newLogger(w io.Writer, level slog.Level) *slog.Logger {
	return slog.New(slog.NewTextHandler(w, &slog.HandlerOptions{Level: level}))
}
