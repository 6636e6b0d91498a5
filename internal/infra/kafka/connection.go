// Package kafka holds the code that all of Latchkey's Kafka clients share:
// connecting, creating and checking the topics, and reading a topic from start to
// end.
package kafka

import (
	"context"
	"crypto/tls"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/twmb/franz-go/pkg/kgo"
	"github.com/twmb/franz-go/pkg/sasl/plain"
	"github.com/twmb/franz-go/pkg/sasl/scram"
)

// Connection says how to reach a cluster.
type Connection struct {
	Brokers []string
	TLS     *tls.Config // nil for plain TCP
	SASL    SASL
}

// SASL is a login. Without a user there is none.
type SASL struct {
	Mechanism string // PLAIN, SCRAM-SHA-256 or SCRAM-SHA-512
	User      string
	Password  string
}

// Options returns the client options for the connection, followed by more.
func (c Connection) Options(more ...kgo.Opt) []kgo.Opt {
	opts := []kgo.Opt{
		kgo.SeedBrokers(c.Brokers...),
		kgo.ClientID("latchkey"),
		kgo.DisableClientMetrics(),
		// The default would read the records of aborted transactions.
		kgo.FetchIsolationLevel(kgo.ReadCommitted()),
		kgo.FetchMaxBytes(4 << 20),
		kgo.FetchMaxPartitionBytes(256 << 10),
		kgo.MetadataMinAge(250 * time.Millisecond),
	}
	if c.TLS != nil {
		opts = append(opts, kgo.DialTLSConfig(c.TLS))
	}
	switch login := (scram.Auth{User: c.SASL.User, Pass: c.SASL.Password}); {
	case c.SASL.User == "":
	case c.SASL.Mechanism == "SCRAM-SHA-256":
		opts = append(opts, kgo.SASL(login.AsSha256Mechanism()))
	case c.SASL.Mechanism == "SCRAM-SHA-512":
		opts = append(opts, kgo.SASL(login.AsSha512Mechanism()))
	default:
		opts = append(opts, kgo.SASL(plain.Auth{User: login.User, Pass: login.Pass}.AsMechanism()))
	}
	return slices.Concat(opts, more)
}

// Dial returns a client once a broker has answered it.
func (c Connection) Dial(ctx context.Context, more ...kgo.Opt) (*kgo.Client, error) {
	client, err := kgo.NewClient(c.Options(more...)...)
	if err != nil {
		return nil, fmt.Errorf("--brokers: %w", err)
	}
	ctx, cancel := context.WithTimeout(ctx, 10*time.Second)
	defer cancel()
	if err := client.Ping(ctx); err != nil {
		client.Close()
		return nil, fmt.Errorf("no answer from Kafka at %s: %w", strings.Join(c.Brokers, ","), err)
	}
	return client, nil
}
