package e2e

import (
	"encoding/pem"
	"fmt"
	"net"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/redis/go-redis/v9"
	"github.com/twmb/franz-go/pkg/kadm"
	"github.com/twmb/franz-go/pkg/kfake"

	"latchkey/internal/test/testenv"
)

type finding struct{ Check, Status, Detail, Fix string }

// finds runs doctor, and returns the fix of the finding that is wanted, which
// is written as "status check: part of the detail or fix". Secrets in these
// tests hold "hunter2".
func (s *stack) finds(want string, args ...string) (fix string) {
	s.t.Helper()
	var messages strings.Builder
	cmd := s.command(append([]string{"doctor", "--format", "json"}, args...)...)
	cmd.Stderr = &messages
	out, _ := cmd.Output() // The status is checked below.
	head, text, _ := strings.Cut(want, ": ")
	findings, status := parseLines[finding](s, string(out)), 0
	for _, f := range findings {
		if f.Status == "fault" {
			status = 1
		}
		if (f.Status == "ok") != (f.Fix == "") {
			s.t.Errorf("only what is ok has no fix: %+v", f)
		}
	}
	i := slices.IndexFunc(findings, func(f *finding) bool { return f.Status+" "+f.Check == head && strings.Contains(f.Detail+f.Fix, text) })
	if all := string(out) + messages.String(); i < 0 || cmd.ProcessState.ExitCode() != status || strings.Contains(all, "hunter2") {
		s.t.Fatalf("doctor %v: %v, want %q and no secret in\n%s", args, cmd.ProcessState, want, all)
	}
	return findings[i].Fix
}

func TestDoctorPassesAWorkingInstallationAndChangesNothing(t *testing.T) {
	onBothStacks(t, func(t *testing.T, s *stack) {
		s.withRegistry()
		s.run(0, "doctor")
		if entries, _ := os.ReadDir(s.data); len(entries) > 0 {
			t.Errorf("doctor made %v", entries)
		}
		if !s.embedded {
			s.finds("warning topics: missing")
		}
		in := s.serve()
		in.operator().book("A", "ada@example.com")
		s.awaitLag(0)
		s.run(0, "doctor")
		s.finds("ok consumer group: 1 member, and 0 records to go")
		if s.embedded {
			s.finds("fault brokers: --kafka-listen", "--kafka-listen", freeAddress(t))
			in.kill()
			s.finds("ok data folder: was killed")
			s.must(os.Chmod(filepath.Join(s.data, "api-key"), 0o644))
			s.finds("warning permissions: chmod 600")
			s.must(os.WriteFile(filepath.Join(s.data, "kafka", "version"), []byte("99"), 0o600))
			s.finds("fault data folder: later release")
			return
		}
		s.finds("ok state: these topics")
		s.finds("warning state: missing", "--redis-prefix", s.name+"-other")
		s.finds("fault state: other topics", "--settings-topic", s.name+"-other")
		in.stop()
		s.produce(s.reservation(booking("B", "ada@example.com", march(1))))
		s.finds("warning consumer group: no member, and 1 record to go")
	})
}

func TestDoctorsCommandsMendTheTopics(t *testing.T) {
	t.Parallel()
	s := realStack(t)
	s.serve().stop()
	for _, tc := range [][3]string{
		{s.topics.Reservations, "retention.ms=604800000", "fault retention: for 7 days"},
		{s.topics.Decisions, "cleanup.policy=compact", "fault retention: is compacted"},
		{s.topics.Settings, "cleanup.policy=delete", "fault retention: the secret key"},
		{s.topics.Payments, "min.insync.replicas=2", "fault replication: min.insync.replicas=2"},
	} {
		s.alterTopic(tc[0], tc[1])
		fix := regexp.MustCompile(`^kafka-configs.sh .* --topic (\S+) --add-config (\S+)$`).FindStringSubmatch(s.finds(tc[2]))
		s.alterTopic(fix[1], fix[2])
	}
	s.run(0, "doctor")
	s.finds("warning replication: one copy of every topic")
	s.withAdmin(func(admin *kadm.Client) error {
		_, err := admin.UpdatePartitions(t.Context(), 2, s.topics.Settings)
		return err
	})
	s.finds("fault partitions: has 2")
}

func TestDoctorsCommandsMendRedis(t *testing.T) {
	t.Parallel()
	s, address := embeddedStack(t), freeAddress(t)
	_, port, _ := net.SplitHostPort(address)
	server := exec.CommandContext(t.Context(), testenv.Program(t, "redis-server"), "--bind", "127.0.0.1", "--port", port, "--dir", t.TempDir(),
		"--save", "", "--requirepass", "hunter2", "--maxmemory-policy", "volatile-lru")
	s.must(server.Start())
	defer func() { _, _ = server.Process.Kill(), server.Wait() }()
	client := redis.NewClient(&redis.Options{Addr: address, Password: "hunter2"})
	defer client.Close()
	s.await(func() error { return client.Ping(t.Context()).Err() })
	follow := func(fix string) {
		words := regexp.MustCompile(`-p ` + port + ` CONFIG SET (\S+) (\w+)`).FindStringSubmatch(fix)
		s.must(client.ConfigSet(t.Context(), words[1], words[2]).Err())
	}

	s.finds("fault redis: the right login", "--redis", "redis://:not-hunter2@"+address)
	s.finds("fault redis: escaped", "--redis", "redis://127.0.0.1:"+port+"/hunter2@"+address)
	s.set("REDIS", "redis://:hunter2@"+address)
	s.finds("warning eviction: once maxmemory is set")
	s.must(client.ConfigSet(t.Context(), "maxmemory", "500kb").Err())
	follow(s.finds("fault eviction: volatile-lru"))
	follow(s.finds("fault memory: is full"))
	s.run(0, "doctor")
}

func TestDoctorTellsWhatKeepsItFromTheBrokers(t *testing.T) {
	t.Parallel()
	issuer := httptest.NewTLSServer(nil) // for its certificate, which is for 127.0.0.1
	issuer.Close()
	tls := issuer.TLS.Clone()
	tls.NextProtos = nil
	cluster := kfake.MustCluster(kfake.NumBrokers(1), kfake.TLS(tls), kfake.EnableSASL(), kfake.Superuser("PLAIN", "pms", "hunter2"),
		kfake.BrokerConfigs(map[string]string{"transaction.max.timeout.ms": "5000"}))
	defer cluster.Close()
	s := embeddedStack(t)
	s.set("BROKERS", cluster.ListenAddrs()[0])
	s.finds("fault brokers: --tls")
	s.finds("fault brokers: give --tls-ca", "--tls")
	s.set("TLS_CA", s.saved(string(pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: issuer.Certificate().Raw}))))
	s.finds("fault brokers: --sasl-user")
	s.set("SASL_USER", "pms")
	s.finds("fault brokers: SASL_PASSWORD", "--sasl-password", "not-hunter2")
	s.set("SASL_PASSWORD", "hunter2")
	s.finds("fault transactions: transaction.max.timeout.ms")

	var seed string
	elsewhere := kfake.MustCluster(kfake.NumBrokers(1), kfake.ListenFn(func(network, address string) (net.Listener, error) {
		l, err := net.Listen(network, address)
		if err != nil {
			return nil, err
		}
		seed = l.Addr().String()
		advertised, err := net.ResolveTCPAddr("tcp", freeAddress(t))
		return misadvertised{l, advertised}, err
	}))
	defer elsewhere.Close()
	embeddedStack(t).finds("fault advertised addresses: advertised.listeners", "--brokers", seed)
}

type misadvertised struct {
	net.Listener
	address net.Addr
}

func (l misadvertised) Addr() net.Addr { return l.address }

func TestDoctorEndsSoonWhenNothingAnswers(t *testing.T) {
	t.Parallel()
	s := embeddedStack(t)
	silent, err := net.Listen("tcp", "127.0.0.1:0")
	s.must(err)
	defer silent.Close()
	began := time.Now()
	out, _ := s.run(1, "doctor", "--brokers", silent.Addr().String(), "--redis", fmt.Sprint("redis://:hunter2@", silent.Addr()),
		"--schema-registry", fmt.Sprint("http://me:hunter2@", silent.Addr()), "--config", s.saved("treshold: 1"), "--references", s.saved("[1"))
	if took := time.Since(began); took > 20*time.Second || strings.Count("\n"+out, "\nfault ") != 5 || strings.Contains(out, "hunter2") {
		t.Errorf("after %v:\n%s", took, out)
	}
	locked := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) { w.WriteHeader(http.StatusUnauthorized) }))
	defer locked.Close()
	s.finds("fault schema registry: the right login", "--schema-registry", locked.URL)
	s.finds("fault data folder: is a file", "--data", s.saved(""))
	s.finds("fault flags: give --redis", "--role", "api")
	s.says(2, "doctor --sasl-user pms", "must be given together")
}
