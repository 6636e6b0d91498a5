package deploy

import (
	"context"
	"io"
	"log/slog"
	"maps"
	"net"
	"net/http"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/alicebob/miniredis/v2"
	"github.com/alicebob/miniredis/v2/server"
	"github.com/twmb/franz-go/pkg/sr/srfake"

	"latchkey/internal/infra/embedded"
)

const testKey = "the-operators-key-in-this-test"

// launch is how a deployment file starts the binary.
type launch struct {
	args  []string
	env   map[string]string
	files map[string]string // from a path that the process sees to one in the checkout
}

// assignments reads NAME=value pairs into a copy of base.
func assignments(base map[string]string, pairs ...string) map[string]string {
	env := map[string]string{}
	maps.Copy(env, base)
	for _, pair := range pairs {
		name, value, _ := strings.Cut(pair, "=")
		env[name] = value
	}
	return env
}

// The lines of an environment file: those in force, and with them the examples.
const inForce, withExamples = `^([^#\s].*)$`, `^#?(\w+=.*)$`

// site stands in, on loopback, for the servers that a deployment names.
type site struct {
	t                       *testing.T
	broker, redis, registry string
}

func newSite(t *testing.T) *site {
	broker, err := embedded.StartBroker(embedded.BrokerOptions{Listen: "127.0.0.1:0", Dir: t.TempDir(), Logger: slog.New(slog.DiscardHandler)})
	must(t, err)
	t.Cleanup(func() { must(t, broker.Close()) })
	registry := srfake.New()
	t.Cleanup(registry.Close)
	return &site{t, broker.Connection.Brokers[0], standInRedis(t), strings.TrimPrefix(registry.URL(), "http://")}
}

// standInRedis answers INFO, which serve asks of any Redis but its embedded one.
func standInRedis(t *testing.T) string {
	redis := miniredis.RunT(t)
	redis.Server().SetPreHook(func(peer *server.Peer, command string, _ ...string) bool {
		if command == "INFO" {
			peer.WriteBulk("# Server\r\nredis_version:7.4.0\r\nrun_id:1\r\n# Memory\r\nmaxmemory_policy:noeviction\r\n")
		}
		return command == "INFO"
	})
	return redis.Addr()
}

// localize changes only the hosts and the paths, and leaves the rest of each
// value for the binary to judge.
func (s *site) localize(l launch) (env []string) {
	s.t.Helper()
	local := assignments(l.env, "LATCHKEY_LISTEN=127.0.0.1:0", "LATCHKEY_KAFKA_LISTEN=127.0.0.1:0", "LATCHKEY_DATA="+s.t.TempDir())
	for name, value := range l.env {
		switch name {
		case "LATCHKEY_LISTEN", "LATCHKEY_KAFKA_LISTEN":
			portOf(s.t, value)
		case "LATCHKEY_BROKERS":
			for address := range strings.SplitSeq(value, ",") {
				portOf(s.t, address)
			}
			local[name] = s.broker
		case "LATCHKEY_REDIS":
			local[name] = rehost(s.t, value, s.redis)
		case "LATCHKEY_SCHEMA_REGISTRY":
			local[name] = rehost(s.t, value, s.registry)
		}
		if path, ok := l.files[value]; ok {
			local[name] = path
		}
	}
	for name, value := range local {
		env = append(env, name+"="+value)
	}
	return env
}

func portOf(t *testing.T, address string) int {
	t.Helper()
	_, text, err := net.SplitHostPort(address)
	must(t, err)
	port, err := strconv.ParseUint(text, 10, 16)
	must(t, err)
	return int(port)
}

func rehost(t *testing.T, address, host string) string {
	t.Helper()
	u, err := url.Parse(address)
	must(t, err)
	u.Host = host
	return u.String()
}

// checkVariables is needed because the binary ignores a variable that it does not know.
func checkVariables(t *testing.T, names []string) {
	t.Helper()
	help, err := exec.CommandContext(t.Context(), binary.Path(t), "serve", "--help").Output()
	must(t, err)
	known := all(`\(\$(LATCHKEY_\w+)\)`, string(help))
	for _, name := range names {
		if !slices.Contains(known, name) && name != "PATH" && name != "GOMEMLIMIT" {
			t.Fatalf("serve does not read %s", name)
		}
	}
}

// instance is a running binary.
type instance struct {
	t   *testing.T
	url string
	env []string
}

// start returns once the binary has accepted all its settings and listens.
func (s *site) start(l launch) *instance {
	t := s.t
	t.Helper()
	checkVariables(t, slices.Collect(maps.Keys(l.env)))
	log, err := os.Create(filepath.Join(t.TempDir(), "log"))
	must(t, err)
	defer log.Close()
	process := exec.CommandContext(t.Context(), binary.Path(t), l.args...)
	process.Env, process.Stderr = s.localize(l), log
	must(t, process.Start())
	exited := make(chan struct{})
	go func() { _ = process.Wait(); close(exited) }()
	t.Cleanup(func() { <-exited })

	in := &instance{t: t}
	await(t, func() (bool, string) {
		select {
		case <-exited:
			t.Fatalf("latchkey %v exited:\n%s", l.args, read(t, log.Name()))
		default:
		}
		text := read(t, log.Name())
		for _, address := range all(`listening.*?http://(127\.0\.0\.1:\d+)\D`, text) {
			in.url, in.env = "http://"+address, slices.Concat(process.Env, []string{"LATCHKEY_LISTEN=" + address})
		}
		return in.url != "", text
	})
	return in
}

// run runs a command beside the instance, as "docker exec" would.
func (in *instance) run(stdin string, args ...string) (string, error) {
	command := exec.CommandContext(in.t.Context(), binary.Path(in.t), args...)
	command.Env, command.Stdin = in.env, strings.NewReader(stdin)
	out, err := command.CombinedOutput()
	return string(out), err
}

// get sends no key, as a kubelet and Prometheus send none.
func (in *instance) get(path string) (status int, body string) {
	in.t.Helper()
	ctx, cancel := context.WithTimeout(in.t.Context(), 10*time.Second)
	defer cancel()
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, in.url+path, nil)
	must(in.t, err)
	reply, err := http.DefaultClient.Do(request)
	must(in.t, err)
	defer reply.Body.Close()
	text, err := io.ReadAll(reply.Body)
	must(in.t, err)
	return reply.StatusCode, string(text)
}

func (in *instance) awaitOK(path string) {
	in.t.Helper()
	await(in.t, func() (bool, string) {
		status, body := in.get(path)
		if status != http.StatusOK && status != http.StatusServiceUnavailable {
			in.t.Fatalf("GET %s: %d %s", path, status, body)
		}
		return status == http.StatusOK, body
	})
}

// checkHealthCommand takes a health check in its exec form.
func (in *instance) checkHealthCommand(command []string) {
	in.t.Helper()
	in.awaitOK("/ready")
	if out, err := in.run("", command[1:]...); command[0] != "latchkey" || err != nil || out != "ready\n" {
		in.t.Errorf("%v: %v\n%s", command, err, out)
	}
}

func await(t *testing.T, done func() (ok bool, otherwise string)) {
	t.Helper()
	for deadline := time.Now().Add(time.Minute); ; time.Sleep(20 * time.Millisecond) {
		if ok, otherwise := done(); ok {
			return
		} else if time.Now().After(deadline) {
			t.Fatalf("after a minute: %s", otherwise)
		}
	}
}
