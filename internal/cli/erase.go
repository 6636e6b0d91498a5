package cli

import (
	"bufio"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"os"
	"strings"
	"text/tabwriter"
	"time"

	"golang.org/x/term"

	"latchkey/internal/format/report"
	"latchkey/internal/reservation/erasure"
)

// finishLimit is how long erase waits for an erasure that the server has only accepted.
const finishLimit = 10 * time.Minute

type eraseCommand struct {
	Email  string      `arg:"" help:"The person's e-mail address, in any spelling."`
	Yes    bool        `short:"y" help:"Erase without asking."`
	DryRun bool        `help:"Only show what would be erased."`
	Server serverFlags `embed:""`
}

func (*eraseCommand) Help() string {
	return `It first shows how many reservations have had the address, since it may be an agent's, and asks. Without a terminal and without --yes it only shows, and exits with 2. An erasure cannot be undone.

Example:

    latchkey erase ada@example.com`
}

type erasureRequest struct {
	Email  string `json:"email"`
	DryRun bool   `json:"dry_run"`
	Expect *int   `json:"expect,omitempty"`
}

func (c *eraseCommand) Run(ctx context.Context, con *console) error {
	found, err := c.ask(ctx, erasureRequest{Email: c.Email, DryRun: true})
	if err != nil {
		return err
	} else if found.IsZero() {
		fmt.Fprintln(con.out, "0 reservations have had this address. There is nothing to erase.")
		return nil
	}
	if showPreview(con.out, found.Preview); c.DryRun {
		return nil
	}
	if !c.Yes {
		if err := confirm(ctx, con, found.Reservations); err != nil {
			return err
		}
	}
	erased, err := c.ask(ctx, erasureRequest{Email: c.Email, Expect: &found.Reservations})
	if err != nil {
		return err
	}
	if !erased.Done {
		fmt.Fprintln(con.err, "The erasure is in Kafka, and goes on if you stop waiting for it.")
		if err := c.await(ctx); err != nil {
			return fmt.Errorf("waiting for the erasure: %w", err)
		}
	}
	fmt.Fprintf(con.out, "Erased %s. Its record is %s.\n", report.Count(erased.Reservations, "reservation"), report.Printable(erased.ID))
	return nil
}

func (c *eraseCommand) ask(ctx context.Context, request erasureRequest) (result erasure.Result, err error) {
	body, err := c.Server.post(ctx, "erasures", request)
	if err != nil {
		return result, err
	}
	defer body.Close()
	if err := json.NewDecoder(body).Decode(&result); err != nil {
		return result, fmt.Errorf("reading the server's reply: %w", err)
	}
	return result, nil
}

// await uses a dry run, which is answered only once the consumer has passed all that came before it.
func (c *eraseCommand) await(ctx context.Context) error {
	ctx, cancel := context.WithTimeout(ctx, finishLimit)
	defer cancel()
	for {
		_, err := c.ask(ctx, erasureRequest{Email: c.Email, DryRun: true})
		if refused, ok := errors.AsType[*serverError](err); !ok || refused.status != http.StatusServiceUnavailable {
			return err
		}
		select {
		case <-ctx.Done():
			return err
		case <-time.After(time.Second):
		}
	}
}

func showPreview(w io.Writer, v erasure.Preview) {
	fmt.Fprintf(w, "Under this address: %s, with %s and %s not over.\n",
		report.Count(v.Reservations, "reservation"), report.Count(v.GuestNames, "guest name"), report.Count(v.StaysNotOver, "stay"))
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	for _, s := range v.Latest {
		fmt.Fprintf(table, "  %s\t%s\t%s\t%s\n", report.Printable(s.ConfirmationCode), s.CheckInDate.Day().Format(time.DateOnly),
			report.Printable(strings.ToLower(s.Status)), report.Printable(s.GuestName))
	}
	_ = table.Flush() // It fails only as the lines around it would.
	if more := v.Reservations - len(v.Latest); more > 0 {
		fmt.Fprintf(w, "  and %s more\n", report.Number(more))
	}
	if v.BlockEntries+v.AllowEntries+v.HeldNotices > 0 {
		fmt.Fprintf(w, "Block entries that stay, hashed: %d. Allow entries that go: %d. Held payment notices that go: %d.\n",
			v.BlockEntries, v.AllowEntries, v.HeldNotices)
	}
	if v.GuestNames > 1 {
		fmt.Fprintln(w, "The names differ, so this may be an agent's address, and the reservations other people's.")
	}
	if v.StaysNotOver > 0 {
		fmt.Fprintln(w, "A stay that is not over will be screened no more.")
	}
}

func confirm(ctx context.Context, con *console, reservations int) error {
	if f, ok := con.in.(*os.File); !ok || !term.IsTerminal(int(f.Fd())) {
		return errors.New("nothing was erased: there is no terminal to ask on, so give --yes")
	}
	fmt.Fprintf(con.err, "Erase %s for good? [y/N] ", report.Count(reservations, "reservation"))
	answer := make(chan string, 1)
	go func() {
		line, _ := bufio.NewReader(con.in).ReadString('\n') // The input's end is a no.
		answer <- strings.ToLower(strings.TrimSpace(line))
	}()
	select {
	case <-ctx.Done():
	case word := <-answer:
		if word == "y" || word == "yes" {
			return nil
		}
	}
	return errors.New("nothing was erased")
}
