package screening_test

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/redis/go-redis/v9"

	"latchkey/event"
	"latchkey/internal/infra/redisconn"
	"latchkey/internal/test/testenv"
	"latchkey/velocity"
)

// outline returns each key's members and expiry, which do not depend on
// how the state came about.
func (h *harness) outline() map[string]string {
	ctx, outline := h.t.Context(), map[string]string{}
	for _, key := range h.redis.Keys(ctx, h.prefix+":g:*").Val() {
		_, name, _ := strings.Cut(key, h.state.Generation())
		outline[name] = fmt.Sprint(h.redis.ZRange(ctx, key, 0, -1).Val(), h.redis.SCard(ctx, key).Val(), h.redis.TTL(ctx, key).Val())
	}
	return outline
}

// A full Redis refuses some commands of a pipeline and runs the rest, and a
// connection that breaks loses its end.
func TestReplayMakesUpForAnyCommandThatWasRefused(t *testing.T) {
	run := func(refuse int) (outline map[string]string, decisions string, refused string) {
		h := start(t)
		h.send(payment("A", "p1", "charge", "success", "card-1", 1), booking("B", ada, 10))
		batch := h.arrive(booking("A", ada, 0, func(r *event.Reservation) { r.ID, r.ConfirmationCode = "A", "code" }),
			payment("B", "p2", "chargeback", "info", "card-1", 11))
		h.redis.AddHook(intercept(func(_ context.Context, cmd redis.Cmder, send func() error) error {
			if refuse--; refuse != -1 {
				return send()
			}
			refused = cmd.Name()
			cmd.SetErr(errors.New("OOM command not allowed when used memory > 'maxmemory'"))
			return cmd.Err()
		}))
		screened, err := h.Screen(t.Context(), h.state, batch)
		if refuse = -1; err != nil {
			screened = h.screen(batch)
		}
		latest := map[string]map[string]float64{}
		for _, p := range screened.Decisions {
			latest[p.Decision.ReservationID] = p.Decision.Features
		}
		return h.outline(), fmt.Sprint(latest), refused
	}
	wantOutline, wantDecisions, _ := run(-1)
	for n := 0; ; n++ {
		outline, decisions, refused := run(n)
		if refused == "" {
			break
		}
		if !maps.Equal(outline, wantOutline) || decisions != wantDecisions {
			t.Fatalf("after command %d, %s, was refused:\n got %q %s\nwant %q %s", n, refused, outline, decisions, wantOutline, wantDecisions)
		}
	}
}

// restartable returns a Redis that comes back from its last SAVE.
func restartable(t *testing.T) (client *redis.Client, restart func()) {
	program, dir := testenv.Program(t, "redis-server"), t.TempDir()
	opts := redis.Options{Network: "unix", Addr: filepath.Join(dir, "s"), MaxRetries: -1}
	probe := redis.NewClient(new(opts))
	var cmd *exec.Cmd
	kill := func() { _, _ = cmd.Process.Kill(), cmd.Wait() }
	launch := func() {
		cmd = exec.Command(program, "--port", "0", "--unixsocket", opts.Addr, "--dir", dir, "--save", "")
		if err := cmd.Start(); err != nil {
			t.Fatal(err)
		}
		for deadline := time.Now().Add(time.Minute); probe.Ping(t.Context()).Err() != nil && time.Now().Before(deadline); {
			time.Sleep(10 * time.Millisecond)
		}
	}
	launch()
	client = redis.NewClient(&opts)
	t.Cleanup(func() { client.Close(); probe.Close(); kill() })
	return client, func() { kill(); launch() }
}

func TestBatchCannotStraddleARollback(t *testing.T) {
	client, restart := restartable(t)
	pin := redisconn.NewPin(client)
	h := newHarness(t, client, "")
	h.must(client.Save(t.Context()).Err())
	// The rows are lost, and the step that stands for them is yet to be sent.
	client.AddHook(intercept(func(_ context.Context, cmd redis.Cmder, send func() error) error {
		if cmd.Name() == "rpush" && restart != nil {
			restart()
			restart = nil
		}
		return send()
	}))
	session := func(batch []velocity.Arrival) error {
		release, err := pin.Hold(t.Context())
		h.must(err)
		defer release()
		_, err = h.Screen(t.Context(), h.state, batch)
		return err
	}

	batch := h.arrive(booking("A", ada, 0))
	if err := session(batch); !errors.Is(err, redisconn.ErrReplaced) {
		t.Errorf("the batch went on after the restart: %v", err)
	}
	h.must(session(batch))
	h.expect(h.send(booking("B", ada, 1)), email30d, "B reservation 1")
}
