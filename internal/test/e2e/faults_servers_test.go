package e2e

import (
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"

	toxiproxy "github.com/Shopify/toxiproxy/v2"
	"github.com/redis/go-redis/v9"
	"github.com/rs/zerolog"

	"latchkey/internal/infra/kafka"
	"latchkey/internal/test/testenv"
)

// daemon is a server of the test's own, which it may therefore kill.
type daemon struct {
	*stack
	dir     string
	argv    []string
	answers func() error
	cmd     *exec.Cmd
}

func (s *stack) newDaemon() *daemon {
	d := &daemon{stack: s, dir: s.t.TempDir()}
	s.t.Cleanup(d.kill)
	return d
}

func (d *daemon) write(name, text string) (path string) {
	path = filepath.Join(d.dir, name)
	d.must(os.WriteFile(path, []byte(text), 0o600))
	return path
}

func (d *daemon) start() {
	d.t.Helper()
	log, err := os.Create(filepath.Join(d.dir, "log"))
	d.must(err)
	defer log.Close()
	d.cmd = exec.Command(d.argv[0], d.argv[1:]...)
	d.cmd.Dir, d.cmd.Stdout, d.cmd.Stderr = d.dir, log, log
	d.must(d.cmd.Start())
	d.await(func() error {
		if err := d.answers(); err != nil {
			text, _ := os.ReadFile(log.Name())
			return fmt.Errorf("%s: %w\n%s", d.argv[0], err, text)
		}
		return nil
	})
}

func (d *daemon) kill() {
	if d.cmd != nil && d.cmd.Process != nil {
		_, _ = d.cmd.Process.Kill(), d.cmd.Wait() // It may have exited.
	}
}

type redisServer struct {
	*daemon
	address string
	client  *redis.Client
}

// startRedis takes lines of redis.conf. The server saves only when it is told to.
func (s *stack) startRedis(config string, args ...string) *redisServer {
	s.t.Helper()
	r := &redisServer{daemon: s.newDaemon(), address: freeAddress(s.t)}
	r.client = redis.NewClient(&redis.Options{Addr: r.address})
	s.t.Cleanup(func() { r.client.Close() })
	file := r.write("redis.conf", fmt.Sprintf("bind 127.0.0.1\nport %s\nsave \"\"\n%s\n", portOf(r.address), config))
	r.argv = append([]string{testenv.Program(s.t, "redis-server"), file}, args...)
	r.answers = func() error {
		if err := r.client.Ping(s.t.Context()).Err(); !redis.HasErrorPrefix(err, "NOAUTH") {
			return err
		}
		return nil
	}
	r.start()
	return r
}

func portOf(address string) string {
	_, port, _ := net.SplitHostPort(address)
	return port
}

// startKafka becomes the stack's broker. The test reaches it directly, and
// Latchkey by a second listener, which may advertise a proxy's address.
func (s *stack) startKafka(protocol, listen, advertise, properties string) *daemon {
	s.t.Helper()
	java := []string{testenv.Program(s.t, "java"), "-Xmx512m", "-XX:+UseSerialGC", "-XX:TieredStopAtLevel=1", "-cp", filepath.Join(testenv.KafkaJars(s.t), "*")}
	d, controller := s.newDaemon(), freeAddress(s.t)
	s.broker = freeAddress(s.t)
	s.set("BROKERS", advertise)
	shared, err := os.ReadFile(filepath.Join(testenv.Root(s.t), ".ci", "kafka", "server.properties"))
	s.must(err)
	file := d.write("kafka.properties", strings.Join([]string{
		string(shared),
		"log.dirs=" + filepath.Join(d.dir, "data"),
		"controller.quorum.voters=1@" + controller,
		"listeners=PLAINTEXT://" + s.broker + ",LATCHKEY://" + listen + ",CONTROLLER://" + controller,
		"advertised.listeners=PLAINTEXT://" + s.broker + ",LATCHKEY://" + advertise,
		"listener.security.protocol.map=PLAINTEXT:PLAINTEXT,CONTROLLER:PLAINTEXT,LATCHKEY:" + protocol,
		properties,
	}, "\n"))
	format := exec.Command(java[0], append(java[1:], "kafka.tools.StorageTool", "format", "-t", "bGF0Y2hrZXktY2ktdGVzdA", "-c", file)...)
	if out, err := format.CombinedOutput(); err != nil {
		s.t.Fatalf("formatting Kafka's storage: %v\n%s", err, out)
	}
	d.argv = slices.Concat(java, []string{"kafka.Kafka", file})
	d.answers = func() error {
		client, err := kafka.Connection{Brokers: []string{s.broker}}.Dial(s.t.Context())
		if err == nil {
			client.Close()
		}
		return err
	}
	d.start()
	return d
}

// wire is the network between Latchkey and one server.
type wire struct {
	*stack
	proxy *toxiproxy.Proxy
}

func (s *stack) wireTo(upstream string) wire {
	server := toxiproxy.NewServer(toxiproxy.NewMetricsContainer(nil), zerolog.Nop())
	proxy := toxiproxy.NewProxy(server, upstream, freeAddress(s.t), upstream)
	s.must(proxy.Start())
	s.t.Cleanup(proxy.Stop)
	return wire{s, proxy}
}

// spoil applies one of toxiproxy's toxics to the server's replies.
func (w wire) spoil(kind, attributes string) {
	w.t.Helper()
	_, err := w.proxy.Toxics.AddToxicJson(strings.NewReader(fmt.Sprintf(`{"type": %q, "stream": "downstream", "attributes": {%s}}`, kind, attributes)))
	w.must(err)
}

func (w wire) mend() {
	w.t.Helper()
	if w.proxy.Toxics.ResetToxics(w.t.Context()); !w.proxy.Enabled {
		w.must(w.proxy.Start())
	}
}
