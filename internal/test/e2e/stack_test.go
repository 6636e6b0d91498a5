package e2e

import (
	"bytes"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"latchkey/internal/infra/kafka"
	"latchkey/internal/test/testenv"
)

// patience bounds every wait. It is long, as nothing here measures speed.
const patience = 2 * time.Minute

var binary *testenv.Binary

func TestMain(m *testing.M) {
	binary = testenv.BuildBinary()
	defer binary.Remove()
	m.Run()
}

// stack is one installation: its topics, its Redis and its data folder.
type stack struct {
	t        testing.TB
	embedded bool
	broker   string
	topics   kafka.Topics
	name     string // its group, and the prefix of its topics and keys
	data     string
	env      []string
	wrapper  []string // a program that runs each command
}

func onBothStacks(t *testing.T, test func(t *testing.T, s *stack)) {
	t.Parallel()
	t.Run("embedded", func(t *testing.T) { t.Parallel(); test(t, embeddedStack(t)) })
	t.Run("real", func(t *testing.T) { t.Parallel(); test(t, realStack(t)) })
}

func embeddedStack(t testing.TB) *stack {
	s := &stack{t: t, embedded: true, broker: freeAddress(t), name: "latchkey", data: t.TempDir(), topics: kafka.Topics{
		Reservations: "reservations", Payments: "payment-events", Decisions: "fraud-decisions", DeadLetters: "fraud-dead-letters",
		Reviews: "latchkey-reviews", Settings: "latchkey-settings", Deliveries: "latchkey-deliveries",
	}}
	s.set("KAFKA_LISTEN", s.broker)
	s.set("DATA", s.data)
	return s
}

func realStack(t *testing.T) *stack {
	name := strings.ToLower(rand.Text()[:10])
	s := &stack{t: t, broker: testenv.Kafka(t), name: name, data: t.TempDir(), topics: kafka.Topics{
		Reservations: name + "-reservations", Payments: name + "-payments", Decisions: name + "-decisions", DeadLetters: name + "-dead",
		Reviews: name + "-reviews", Settings: name + "-settings", Deliveries: name + "-deliveries",
	}}
	for flag, value := range map[string]string{
		"BROKERS": s.broker, "REDIS": testenv.Redis(t), "REDIS_PREFIX": name, "GROUP": name, "DATA": s.data,
		"RESERVATIONS_TOPIC": s.topics.Reservations, "PAYMENTS_TOPIC": s.topics.Payments, "SETTINGS_TOPIC": s.topics.Settings,
		"REVIEWS_TOPIC": s.topics.Reviews, "DELIVERIES_TOPIC": s.topics.Deliveries,
		"DECISIONS_TOPIC": s.topics.Decisions, "DEAD_LETTERS_TOPIC": s.topics.DeadLetters,
	} {
		s.set(flag, value)
	}
	return s
}

// set gives a flag to every later command, through the environment.
func (s *stack) set(flag, value string) { s.env = append(s.env, "LATCHKEY_"+flag+"="+value) }

func (s *stack) must(err error) {
	s.t.Helper()
	if err != nil {
		s.t.Fatal(err)
	}
}

// freeAddress returns a port below those that the system hands out, since one
// of those could be taken by any connection before it is listened on.
func freeAddress(t testing.TB) string {
	t.Helper()
	ports.Lock()
	defer ports.Unlock()
	for range 1000 {
		ports.last++
		if l, err := net.Listen("tcp", fmt.Sprint("127.0.0.1:", 20000+(os.Getpid()*97+ports.last)%10000)); err == nil {
			l.Close()
			return l.Addr().String()
		}
	}
	t.Fatal("no free port")
	return ""
}

var ports struct {
	sync.Mutex
	last int
}

func (s *stack) command(args ...string) *exec.Cmd {
	args = slices.Concat(s.wrapper, []string{binary.Path(s.t)}, args)
	cmd := exec.CommandContext(s.t.Context(), args[0], args[1:]...)
	for _, v := range os.Environ() {
		if !strings.HasPrefix(v, "LATCHKEY_") {
			cmd.Env = append(cmd.Env, v)
		}
	}
	cmd.Env = append(cmd.Env, s.env...)
	return cmd
}

// run returns what a command printed, and fails unless it exits with status.
func (s *stack) run(status int, args ...string) (stdout, stderr string) {
	s.t.Helper()
	var out, errOut bytes.Buffer
	cmd := s.command(args...)
	cmd.Stdout, cmd.Stderr = &out, &errOut
	if err := cmd.Run(); cmd.ProcessState == nil || cmd.ProcessState.ExitCode() != status {
		s.t.Fatalf("latchkey %v: %v, want status %d\n%s", args, err, status, &errOut)
	}
	return out.String(), errOut.String()
}

// instance is a running latchkey serve.
type instance struct {
	*stack
	url     string
	cmd     *exec.Cmd
	logFile string
	exited  chan struct{}
}

func (s *stack) launch(args ...string) *instance {
	s.t.Helper()
	address := freeAddress(s.t)
	in := &instance{stack: s, url: "http://" + address, logFile: filepath.Join(s.t.TempDir(), "log"), exited: make(chan struct{})}
	in.cmd = s.command(append([]string{"serve", "--listen", address}, args...)...)
	log, err := os.Create(in.logFile)
	s.must(err)
	defer log.Close()
	in.cmd.Stdout, in.cmd.Stderr = log, log
	s.must(in.cmd.Start())
	go func() { _ = in.cmd.Wait(); close(in.exited) }()
	s.t.Cleanup(func() {
		in.kill()
		if s.t.Failed() {
			s.t.Logf("the log of %s:\n%s", in.url, in.log())
		}
	})
	return in
}

// serve returns an instance that is ready.
func (s *stack) serve(args ...string) *instance {
	s.t.Helper()
	in := s.launch(args...)
	in.awaitStatus("/ready", http.StatusOK)
	return in
}

func (in *instance) log() string {
	text, _ := os.ReadFile(in.logFile)
	return string(text)
}

func (in *instance) kill() {
	_ = in.cmd.Process.Kill() // It may have exited.
	<-in.exited
}

func (in *instance) stop() {
	in.t.Helper()
	in.must(in.cmd.Process.Signal(syscall.SIGTERM))
	in.awaitExit(0)
}

func (in *instance) awaitExit(status int) {
	in.t.Helper()
	select {
	case <-in.exited:
	case <-time.After(patience):
		in.t.Fatal("serve did not exit")
	}
	if got := in.cmd.ProcessState.ExitCode(); got != status {
		in.t.Fatalf("serve exited with %d, want %d", got, status)
	}
}

func (in *instance) key() string {
	text, _ := os.ReadFile(filepath.Join(in.data, "api-key"))
	return strings.TrimSpace(string(text))
}

// call returns the status 0 if nothing answers.
func (in *instance) call(method, path, key, body string) (status int, reply string) {
	req, err := http.NewRequestWithContext(in.t.Context(), method, in.url+path, strings.NewReader(body))
	in.must(err)
	req.Header.Set("X-Api-Key", key)
	resp, err := http.DefaultClient.Do(req)
	if err != nil {
		return 0, err.Error()
	}
	defer resp.Body.Close()
	text, err := io.ReadAll(resp.Body)
	if err == nil { // A reply is cut short when a test kills its instance.
		in.conform(req, resp.StatusCode, resp.Header, text)
	}
	return resp.StatusCode, string(text)
}

func (in *instance) awaitStatus(path string, want int) (body string) {
	in.t.Helper()
	in.await(func() error {
		select {
		case <-in.exited:
			in.t.Fatal("serve has exited")
		default:
		}
		var status int
		if status, body = in.call(http.MethodGet, path, in.key(), ""); status != want {
			return fmt.Errorf("%s answers %d %s", path, status, body)
		}
		return nil
	})
	return body
}

func (s *stack) await(check func() error) {
	s.t.Helper()
	err := errors.New("not tried")
	for deadline := time.Now().Add(patience); time.Now().Before(deadline); time.Sleep(20 * time.Millisecond) {
		if err = check(); err == nil {
			return
		}
	}
	s.t.Fatal("gave up waiting: ", err)
}
