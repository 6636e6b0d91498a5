package e2e

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"sync"

	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/chromedp"

	"latchkey/internal/test/testenv"
)

// browser is a tab in a headless Chromium. Its test fails if a page logs an
// error, such as a breach of the content security policy.
type browser struct {
	*instance
	ctx context.Context
}

// browse starts a browser, which skips the test unless TEST_BROWSER is set.
func (in *instance) browse() *browser {
	in.t.Helper()
	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(testenv.Browser(in.t)), chromedp.StartTimeout(patience), chromedp.DisableGPU,
		chromedp.Flag("disable-quic", true), chromedp.Flag("disable-component-update", true), chromedp.Flag("no-sandbox", os.Geteuid() == 0))
	ctx, cancel := context.WithTimeout(context.Background(), 3*patience)
	ctx, quit := chromedp.NewExecAllocator(ctx, options...)
	ctx, closeTab := chromedp.NewContext(ctx)
	var watching sync.WaitGroup
	in.t.Cleanup(func() { closeTab(); quit(); cancel(); watching.Wait() })
	b := &browser{in, ctx}
	b.do(chromedp.EmulateViewport(1280, 800))
	messages := chromedp.Console(ctx)
	watching.Go(func() {
		for m, err := range messages {
			if err != nil {
				return
			}
			// Chromium logs the status of an error page too.
			if m.Type == chromedp.ConsoleError && !strings.Contains(m.Text, "Failed to load resource") || m.IsException() {
				in.t.Errorf("the browser logged: %s", m.Text)
			}
		}
	})
	return b
}

func (b *browser) do(steps ...chromedp.Action[chromedp.Void]) {
	b.t.Helper()
	b.must(chromedp.Do(b.ctx, steps...))
}

func (b *browser) open(path string) {
	b.t.Helper()
	b.do(chromedp.Navigate(b.url + path))
}

// follow takes steps that lead to another page, and waits for it.
func (b *browser) follow(steps ...chromedp.Action[chromedp.Void]) {
	b.t.Helper()
	_, err := chromedp.RunResponse(b.ctx, steps...)
	b.must(err)
}

func (b *browser) signIn(key, name string) {
	b.t.Helper()
	b.open("/console/sign-in")
	b.follow(chromedp.SendKeys(chromedp.CSS("#key"), key), chromedp.SendKeys(chromedp.CSS("#name"), name+"\r"))
}

// eval returns an expression's value as text, after any promise.
func (b *browser) eval(expression string) string {
	b.t.Helper()
	text, err := chromedp.Run(b.ctx, chromedp.Evaluate[string]("Promise.resolve("+expression+").then(String)", chromedp.EvalAwaitPromise))
	b.must(err)
	return text
}

// awaitText waits for an expression's value to hold a text.
func (b *browser) awaitText(expression, want string) {
	b.t.Helper()
	b.await(func() error {
		if got := b.eval(expression); !strings.Contains(got, want) {
			return fmt.Errorf("%s is %q, want %q in it", expression, got, want)
		}
		return nil
	})
}

// look sets the window's width, and its colour scheme: light or dark.
func (b *browser) look(width int64, scheme string) {
	b.t.Helper()
	b.do(chromedp.EmulateViewport(width, 800))
	_, err := chromedp.Call(b.ctx, emulation.SetEmulatedMedia, emulation.SetEmulatedMediaParams{
		Features: []*emulation.MediaFeature{{Name: "prefers-color-scheme", Value: scheme}},
	})
	b.must(err)
}

// shoot saves a picture of the whole page, if TEST_SCREENSHOTS names a folder.
func (b *browser) shoot(name string) {
	b.t.Helper()
	if dir := os.Getenv("TEST_SCREENSHOTS"); dir != "" {
		picture, err := chromedp.Run(b.ctx, chromedp.FullScreenshot(100))
		b.must(err)
		b.must(os.WriteFile(filepath.Join(dir, name+".png"), picture, 0o600))
	}
}
