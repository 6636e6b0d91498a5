package e2e

import (
	"crypto/x509"
	"encoding/pem"
	"errors"
	"fmt"
	"net/http/httptest"
	"slices"
	"strings"
	"testing"

	"github.com/redis/go-redis/v9"
	"github.com/twmb/franz-go/pkg/kadm"
)

func (s *stack) startCluster() (nodes []*redisServer, client *redis.ClusterClient) {
	ctx, bus := s.t.Context(), ""
	for i, slots := range [][2]int{{0, 5460}, {5461, 10922}, {10923, 16383}} {
		port := portOf(freeAddress(s.t))
		node := s.startRedis("cluster-enabled yes\ncluster-port " + port)
		s.must(node.client.ClusterAddSlotsRange(ctx, slots[0], slots[1]).Err())
		s.must(node.client.Do(ctx, "cluster", "set-config-epoch", i+1).Err())
		if nodes = append(nodes, node); i == 0 {
			bus = port
		} else {
			s.must(node.client.Do(ctx, "cluster", "meet", "127.0.0.1", portOf(nodes[0].address), bus).Err())
		}
	}
	for _, node := range nodes {
		s.await(func() error {
			if info := node.client.ClusterInfo(ctx).Val(); !strings.Contains(info, "cluster_state:ok") {
				return errors.New(info)
			}
			return nil
		})
	}
	s.set("REDIS", fmt.Sprintf("redis://%s?addr=%s&addr=%s", nodes[0].address, nodes[1].address, nodes[2].address))
	client = redis.NewClusterClient(&redis.ClusterOptions{Addrs: []string{nodes[0].address}})
	s.t.Cleanup(func() { client.Close() })
	return nodes, client
}

func TestFaultsOfOneClusterNodeAreNoticed(t *testing.T) {
	t.Parallel()
	s, ctx := realStack(t), t.Context()
	nodes, client := s.startCluster()
	tr := s.startTrial(*faultSeed, 3, client)
	// The node that is struck holds neither the head nor the marks.
	strike := func(fault func(*redisServer)) {
		tr.stir()
		lost := tr.generation()
		fault(nodes[slices.IndexFunc(nodes, func(node *redisServer) bool {
			return len(node.client.Keys(ctx, "*:head").Val())+len(node.client.Keys(ctx, "*:progress").Val()) == 0
		})])
		tr.awaitRebuild(lost)
		tr.settle()
	}
	strike(func(node *redisServer) { s.must(node.client.FlushAll(ctx).Err()) })
	strike(func(node *redisServer) {
		s.must(node.client.Save(ctx).Err())
		tr.stir()
		node.kill()
		node.start()
	})
	tr.stir()
	tr.verify()
}

func TestFaultsOfASentinelsMasterLoseNothing(t *testing.T) {
	t.Parallel()
	s, ctx := realStack(t), t.Context()
	master := s.startRedis("repl-diskless-sync-delay 0")
	link := s.wireTo(master.address)
	replica := s.startRedis("replicaof 127.0.0.1 " + portOf(master.address))
	sentinel := s.startRedis("sentinel monitor main 127.0.0.1 "+portOf(master.address)+" 1", "--sentinel")
	s.set("REDIS", "redis://"+sentinel.address+"?master_name=main")
	tr := s.startTrial(*faultSeed, 2, replica.client)

	// The replica falls behind, so the failover loses writes that were acknowledged.
	lost := tr.generation()
	s.must(replica.client.ReplicaOf(ctx, "127.0.0.1", portOf(link.proxy.Listen)).Err())
	link.proxy.Stop()
	tr.stir()
	tr.catchUp()
	tr.stir()
	s.await(func() error { return sentinel.client.Do(ctx, "sentinel", "failover", "main").Err() })
	tr.awaitRebuild(lost)
	master.kill()
	tr.stir()
	tr.verify()
}

func TestFaultsOverTLSWithLoginsLoseNothing(t *testing.T) {
	t.Parallel()
	s := realStack(t)
	issuer := httptest.NewTLSServer(nil) // for its certificate, which is for 127.0.0.1
	issuer.Close()
	key, err := x509.MarshalPKCS8PrivateKey(issuer.TLS.Certificates[0].PrivateKey)
	s.must(err)
	certificate := string(pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: issuer.Certificate().Raw}))
	files := s.newDaemon()
	ca, pair := files.write("ca.pem", certificate), files.write("pair.pem", string(pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: key}))+certificate)

	broker := freeAddress(t)
	s.startKafka("SASL_SSL", broker, broker, "ssl.keystore.type=PEM\nssl.keystore.location="+pair+"\nsasl.enabled.mechanisms=SCRAM-SHA-512\n"+
		"listener.name.latchkey.scram-sha-512.sasl.jaas.config=org.apache.kafka.common.security.scram.ScramLoginModule required;")
	admin := kadm.NewClient(s.dial())
	defer admin.Close()
	users, err := admin.AlterUserSCRAMs(t.Context(), nil, []kadm.UpsertSCRAM{{User: "pms", Mechanism: kadm.ScramSha512, Iterations: 4096, Password: "hunter2"}})
	s.must(errors.Join(err, users.Error()))
	s.set("TLS_CA", ca)
	s.set("SASL_MECHANISM", "SCRAM-SHA-512")
	s.set("SASL_USER", "pms")
	s.set("SASL_PASSWORD", "hunter2")

	secure := freeAddress(t)
	server := s.startRedis(fmt.Sprintf("tls-port %s\ntls-cert-file %s\ntls-key-file %s\ntls-auth-clients no\nrequirepass hunter2", portOf(secure), ca, pair))
	state := redis.NewClient(&redis.Options{Addr: server.address, Password: "hunter2"})
	defer state.Close()
	s.set("REDIS", "rediss://:hunter2@"+secure)
	s.env = append(s.env, "SSL_CERT_FILE="+ca)

	tr := s.startTrial(*faultSeed, 1, state)
	lost := tr.generation()
	tr.stir()
	server.kill()
	server.start()
	tr.awaitRebuild(lost)
	tr.verify()
	for _, in := range tr.members {
		if strings.Contains(in.log(), "hunter2") {
			t.Error("the log holds a password")
		}
	}
}

func TestEvictionPolicyThatCouldDropCountersIsWarnedOf(t *testing.T) {
	t.Parallel()
	s := embeddedStack(t)
	server := s.startRedis("maxmemory 100mb\nmaxmemory-policy volatile-lru\nrename-command config \"\"")
	in := s.serve("--redis", "redis://"+server.address)
	s.await(func() error {
		if log := in.log(); !strings.Contains(log, "maxmemory-policy volatile-lru") {
			return errors.New("no warning in: " + log)
		}
		return nil
	})
}
