package cli

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"strings"

	"latchkey/internal/format/report"
)

type exportCommand struct {
	Email  string      `arg:"" help:"The person's e-mail address, in any spelling."`
	Format string      `default:"json" enum:"json,csv" help:"json or csv."`
	Server serverFlags `embed:""`
}

func (*exportCommand) Help() string {
	return `It prints the events, payments, verdicts, notes, decisions and list entries of every reservation that has had the address.

Example:

    latchkey export ada@example.com > ada.json`
}

func (c *exportCommand) Run(ctx context.Context, con *console) error {
	body, err := c.Server.post(ctx, "exports", struct {
		Email  string `json:"email"`
		Format string `json:"format"`
	}{c.Email, c.Format})
	if err != nil {
		return err
	}
	defer body.Close()
	if screen(con.out).Width > 0 {
		err = copyPrintable(con.out, body)
	} else {
		_, err = io.Copy(con.out, body)
	}
	if err != nil {
		return fmt.Errorf("the export is not complete: %w", err)
	}
	return nil
}

// copyPrintable keeps a guest's text from steering a terminal.
func copyPrintable(w io.Writer, r io.Reader) error {
	for lines := bufio.NewReader(r); ; {
		line, err := lines.ReadString('\n')
		if line != "" {
			fmt.Fprintln(w, report.Printable(strings.TrimSuffix(line, "\n")))
		}
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
	}
}
