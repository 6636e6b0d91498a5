// Package reader finds and reads a machine-readable zone with tesseract, and a
// PDF417 barcode with zxing-cpp's ZXingReader. Those programs are given only grey
// pixels that Latchkey has decoded, never an uploaded file.
package reader

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"image"
	"os"
	"os/exec"
	"time"

	"latchkey/internal/infra/inputerror"
)

// ErrNotFound says that an image has no zone or barcode that can be read.
var ErrNotFound = errors.New("nothing readable was found")

// Program is the name of a reader, which is looked for on the PATH.
type Program string

// The programs.
const (
	Tesseract Program = "tesseract"
	ZXing     Program = "ZXingReader"
)

const programTimeout = 15 * time.Second

// Installed returns nil, or an input error that says what to install.
func (p Program) Installed() error {
	if _, err := exec.LookPath(string(p)); err == nil {
		return nil
	} else if p == ZXing {
		return inputerror.NotSetUp.New("reading a barcode needs the program ZXingReader on the server's PATH; install zxing-cpp-tools")
	}
	return inputerror.NotSetUp.New("reading a machine-readable zone needs the program tesseract on the server's PATH; install tesseract-ocr")
}

// run returns a program's output, and an [exec.ExitError] if it ran and failed.
func (p Program) run(ctx context.Context, input []byte, args ...string) ([]byte, error) {
	ctx, cancel := context.WithTimeout(ctx, programTimeout)
	defer cancel()
	cmd := exec.CommandContext(ctx, string(p), args...)
	cmd.Stdin, cmd.WaitDelay = bytes.NewReader(input), time.Second
	// The rest of the environment holds the server's secrets.
	cmd.Env = []string{"OMP_THREAD_LIMIT=1"}
	for _, name := range []string{"PATH", "LD_LIBRARY_PATH", "TESSDATA_PREFIX"} {
		if value, ok := os.LookupEnv(name); ok {
			cmd.Env = append(cmd.Env, name+"="+value)
		}
	}
	out, err := cmd.Output()
	if ctx.Err() != nil {
		return nil, fmt.Errorf("%s did not finish in time: %w", p, ctx.Err())
	} else if err != nil {
		return out, fmt.Errorf("running %s: %w", p, err)
	}
	return out, nil
}

// pgm is the simplest format that both programs read. The image must be no part of another.
func pgm(g *image.Gray) []byte {
	return append(fmt.Appendf(nil, "P5\n%d %d\n255\n", g.Rect.Dx(), g.Rect.Dy()), g.Pix...)
}

func hasFailed(err error) bool {
	_, ok := errors.AsType[*exec.ExitError](err)
	return ok
}
