package doctor

import (
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"net"
	"strconv"
	"strings"
	"sync"

	"github.com/twmb/franz-go/pkg/kerr"
	"github.com/twmb/franz-go/pkg/kgo"
	"github.com/twmb/franz-go/pkg/kmsg"

	"latchkey/internal/infra/kafka"
)

// answer is what one address said when it was asked for the cluster's brokers.
type answer struct {
	address  string
	metadata *kmsg.MetadataResponse
	err      error
}

// ask tries each address by itself, as a client would hide all but one's failure.
func ask(ctx context.Context, c kafka.Connection, addresses []string) []answer {
	ctx, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	answers := make([]answer, len(addresses))
	var all sync.WaitGroup
	for i, address := range addresses {
		all.Go(func() {
			a := &answers[i]
			a.address = address
			client, err := kgo.NewClient(c.Options(kgo.SeedBrokers(address), kgo.WithContext(ctx), kgo.DialTimeout(patience))...)
			if a.err = err; err != nil {
				return
			}
			defer client.Close()
			req := kmsg.NewPtrMetadataRequest()
			req.Topics = []kmsg.MetadataRequestTopic{} // Nil would ask for all.
			if a.metadata, a.err = req.RequestWith(ctx, client.SeedBrokers()[0]); a.err != nil && ctx.Err() != nil {
				a.err = errSilent
			}
		})
	}
	all.Wait()
	return answers
}

var errSilent = errors.New("no answer within " + patience.String())

// reach returns nil unless a seed, and every broker that it names, can be used.
func (c *cluster) reach(ctx context.Context) (metadata *kmsg.MetadataResponse) {
	answers := ask(ctx, c.connection, c.connection.Brokers)
	for _, a := range answers {
		if a.err == nil {
			metadata = a.metadata
		}
	}
	for _, a := range answers {
		switch {
		case a.err == nil:
		case metadata != nil:
			c.warn("brokers", c.advice(a.err), "the seed %s: %v", a.address, a.err)
		default:
			c.fault("brokers", c.advice(a.err), "%s: %v", a.address, a.err)
		}
	}
	if metadata == nil {
		return nil
	}
	c.ok("brokers", "reached %s", c.manner())

	var advertised []string
	for _, b := range metadata.Brokers {
		advertised = append(advertised, net.JoinHostPort(b.Host, strconv.Itoa(int(b.Port))))
	}
	usable := true
	for _, a := range ask(ctx, c.connection, advertised) {
		if a.err != nil {
			usable = false
			c.fault("advertised addresses", "set that broker's advertised.listeners to an address that this machine can reach, with the seed's protocol",
				"clients are sent to %s: %v", a.address, a.err)
		}
	}
	if !usable {
		return nil
	}
	c.ok("advertised addresses", "%s", strings.Join(advertised, ", "))
	return metadata
}

func (c *cluster) manner() string {
	manner := "without TLS"
	if c.connection.TLS != nil {
		manner = "over TLS"
	}
	if login := c.connection.SASL; login.User != "" {
		return fmt.Sprintf("%s, logged in with %s", manner, login.Mechanism)
	}
	return manner + ", with no login"
}

// advice has to guess when a broker hangs up, which is all that it does on
// meeting the wrong protocol.
func (c *cluster) advice(err error) string {
	network, _ := errors.AsType[*net.OpError](err)
	_, untrusted := errors.AsType[*tls.CertificateVerificationError](err)
	_, noHost := errors.AsType[*net.DNSError](err)
	secure, login := c.connection.TLS != nil, c.connection.SASL.User != ""
	switch dialing := network != nil && network.Op == "dial"; {
	case c.embedded && dialing:
		return "give the --kafka-listen that serve has"
	case c.embedded:
		return "give the --kafka-listen, --sasl-user and --sasl-password that serve has"
	case noHost:
		return "correct the host's name in --brokers"
	case dialing:
		return "start the broker, or correct the host and port in --brokers"
	case errors.Is(err, errSilent):
		return "check that --brokers names a Kafka listener, that no firewall drops the connection, and whether it needs --tls"
	case untrusted:
		return "give --tls-ca the certificate of the brokers' authority, and name the broker as its certificate does"
	case network != nil && network.Op == "remote error":
		return "give a client certificate that the broker trusts, with --tls-cert and --tls-key"
	case errors.Is(err, kerr.SaslAuthenticationFailed):
		return "correct --sasl-user and LATCHKEY_SASL_PASSWORD"
	case errors.Is(err, kerr.UnsupportedSaslMechanism):
		return "give the --sasl-mechanism that the broker has enabled"
	case errors.Is(err, kerr.IllegalSaslState):
		return "leave out --sasl-user, as this listener takes no login"
	}
	tlsAdvice, loginAdvice := "give --tls if the listener has TLS", "--sasl-user and --sasl-password if it wants a login"
	if secure {
		tlsAdvice = "leave out the TLS flags if the listener has no TLS"
	}
	if login {
		loginAdvice = "check --sasl-user, LATCHKEY_SASL_PASSWORD and --sasl-mechanism"
	} else if secure {
		loginAdvice = "give " + loginAdvice
	}
	return tlsAdvice + ", and " + loginAdvice
}
