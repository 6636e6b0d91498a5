// Command shield trains the forest of package fraudshield.
package main

import (
	"errors"
	"flag"
	"fmt"
	"os"
)

func main() {
	out := flag.String("out", "", "write the forest to this `file`")
	flag.Parse()
	if err := run(*out); err != nil {
		fmt.Fprintln(os.Stderr, "shield:", err)
		os.Exit(1)
	}
}

func run(out string) error {
	if out == "" {
		return errors.New("give -out")
	}
	file, err := build()
	if err != nil {
		return err
	}
	return os.WriteFile(out, file, 0o644)
}
