// Command rebuild trains the built-in rental-fraud model, or prints the figures
// of its model card.
package main

import (
	"bytes"
	"context"
	"errors"
	"flag"
	"fmt"
	"os"

	"latchkey/internal/offline/builtin"
	"latchkey/scoring/strfraud"
)

func main() {
	out := flag.String("out", "", "train the model and write it to this `file`")
	figures := flag.Bool("figures", false, "print how the embedded model does on held-out simulated traffic")
	flag.Parse()
	if err := run(context.Background(), *out, *figures); err != nil {
		fmt.Fprintln(os.Stderr, "rebuild:", err)
		os.Exit(1)
	}
}

func run(ctx context.Context, out string, figures bool) error {
	if figures == (out != "") {
		return errors.New("give either -out or -figures")
	}
	if figures {
		measured, err := builtin.Measure(ctx, strfraud.Builtin())
		if err != nil {
			return err
		}
		return measured.WriteMarkdown(os.Stdout)
	}
	// This program embeds the file that it writes, so a failure must leave the old one.
	var model bytes.Buffer
	if err := builtin.Build(ctx, &model); err != nil {
		return err
	}
	return os.WriteFile(out, model.Bytes(), 0o644)
}
