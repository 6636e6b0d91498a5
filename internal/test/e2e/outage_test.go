package e2e

import (
	"encoding/pem"
	"net"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/redis/go-redis/v9"
	"github.com/twmb/franz-go/pkg/kfake"

	"latchkey/internal/test/testenv"
)

func TestRedisThatComesBackFromAnOlderSnapshotIsRebuilt(t *testing.T) {
	t.Parallel()
	program := testenv.Program(t, "redis-server")
	s, address, dir := embeddedStack(t), freeAddress(t), t.TempDir()
	client := redis.NewClient(&redis.Options{Addr: address})
	defer client.Close()
	start := func() (kill func()) {
		_, port, _ := net.SplitHostPort(address)
		cmd := exec.CommandContext(t.Context(), program, "--bind", "127.0.0.1", "--port", port, "--dir", dir, "--save", "")
		s.must(cmd.Start())
		s.await(func() error { return client.Ping(t.Context()).Err() })
		return func() { _, _ = cmd.Process.Kill(), cmd.Wait() }
	}

	kill := start()
	in := s.serve("--redis", "redis://"+address, "--batch-size", "8")
	l := s.newLoad(6, 3)
	l.send()
	s.must(client.Save(t.Context()).Err())
	s.awaitLag(0)
	l.send()
	kill()
	in.awaitStatus("/ready", http.StatusServiceUnavailable)
	defer start()()
	l.send()
	l.check()
	if _, after, _ := strings.Cut(in.log(), "rebuilt the state"); !strings.Contains(after, "deciding again") {
		t.Error("the log does not tell of the rebuild, and then of its end")
	}
}

func TestConsumerGoesOnWhenItsBrokerComesBack(t *testing.T) {
	t.Parallel()
	s := embeddedStack(t)
	// This instance is only the broker: its own consumer looks elsewhere.
	asBroker := []string{"--group", "idle", "--reservations-topic", "idle-1", "--payments-topic", "idle-2", "--decisions-topic", "idle-3"}
	broker := s.serve(asBroker...)
	in := s.serve("--brokers", s.broker, "--batch-size", "8")
	l := s.newLoad(7, 2)
	l.send()
	broker.stop()
	in.awaitStatus("/ready", http.StatusServiceUnavailable)
	s.serve(asBroker...)
	l.send()
	l.check()
	in.awaitStatus("/ready", http.StatusOK)
}

func TestCommandsReachABrokerOverTLSWithALogin(t *testing.T) {
	t.Parallel()
	issuer := httptest.NewTLSServer(nil) // for its certificate, which is for 127.0.0.1
	issuer.Close()
	tls := issuer.TLS.Clone()
	tls.NextProtos = nil
	cluster := kfake.MustCluster(kfake.NumBrokers(1), kfake.TLS(tls), kfake.EnableSASL(), kfake.Superuser("SCRAM-SHA-512", "pms", "hunter2"))
	defer cluster.Close()

	s, dir := embeddedStack(t), t.TempDir()
	ca, file := filepath.Join(dir, "ca.pem"), filepath.Join(dir, "booking.json")
	s.must(os.WriteFile(ca, pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: issuer.Certificate().Raw}), 0o600))
	s.must(os.WriteFile(file, booking("A", "ada@example.com", march(1)), 0o600))
	s.set("BROKERS", cluster.ListenAddrs()[0])
	s.set("SASL_MECHANISM", "scram-sha-512")
	s.set("SASL_USER", "pms")
	s.set("SASL_PASSWORD", "hunter2")
	if _, message := s.run(2, "import", "--tls", file); !strings.Contains(message, "certificate") {
		t.Errorf("an unknown certificate gave: %s", message)
	}
	s.set("TLS_CA", ca)
	s.run(0, "import", file)
	in := s.serve()
	if out, _ := s.run(0, "tail", "--from-start", "--idle-exit", "3s"); strings.Count(out, "\n") != 1 || strings.Contains(in.log(), "hunter2") {
		t.Errorf("tail printed %q", out)
	}
	in.stop()
}
