package doctor

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/twmb/franz-go/pkg/kadm"
	"github.com/twmb/franz-go/pkg/kerr"
	"github.com/twmb/franz-go/pkg/kgo"
	"github.com/twmb/franz-go/pkg/kmsg"

	"latchkey/internal/infra/embedded"
	"latchkey/internal/infra/kafka"
	"latchkey/internal/server"
	"latchkey/velocity"
)

// cluster is the examination of Kafka, and what that of Redis needs from it.
type cluster struct {
	Report
	opts       server.Options
	connection kafka.Connection
	embedded   bool
	client     *kgo.Client
	admin      *kadm.Client

	log       *kafka.Log // nil if it could not be read, and without an ID if there is none yet
	committed velocity.Offsets
}

// examine leaves the embedded broker's address alone unless it is running, as
// whatever listens there is then something else.
func (c *cluster) examine(ctx context.Context, opts server.Options, running bool) {
	c.opts, c.connection = opts, opts.Connection
	if c.embedded = len(c.connection.Brokers) == 0; c.embedded {
		if !running {
			c.ok("brokers", "embedded; its topics can be checked only while serve runs")
			return
		}
		c.connection.Brokers, c.connection.TLS = []string{opts.KafkaListen}, nil
	}
	metadata := c.reach(ctx)
	if metadata == nil {
		return
	} else if c.embedded && (metadata.ClusterID == nil || *metadata.ClusterID != embedded.ClusterID) {
		c.fault("brokers", "give the --kafka-listen that serve has", "the broker at %s is not an embedded one", opts.KafkaListen)
		return
	}
	life, abandon := context.WithCancel(ctx)
	defer abandon()
	var err error
	if c.client, err = kgo.NewClient(c.connection.Options(kgo.WithContext(life))...); err != nil {
		c.fault("brokers", "correct --brokers", "%v", err)
		return
	}
	defer c.client.Close()
	c.admin = kadm.NewClient(c.client)

	if !c.embedded {
		c.try(ctx, "transactions", func(ctx context.Context) error { return c.transactions(ctx, metadata) })
	}
	var whole bool
	c.try(ctx, "topics", func(ctx context.Context) (err error) { whole, err = c.topics(ctx); return err })
	// Asking about a group would make a new cluster create its topic of offsets.
	if whole {
		c.try(ctx, "log", c.identity)
		c.try(ctx, "consumer group", c.group)
		c.try(ctx, "dead letters", c.deadLetters)
		c.try(ctx, "sources", c.sources)
	}
}

// try reports a check that could not be made.
func (c *cluster) try(ctx context.Context, check string, examine func(context.Context) error) {
	ctx, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	switch err := examine(ctx); {
	case err == nil:
	case errors.Is(err, kerr.TopicAuthorizationFailed), errors.Is(err, kerr.GroupAuthorizationFailed),
		errors.Is(err, kerr.TransactionalIDAuthorizationFailed):
		c.fault(check, fmt.Sprintf("with kafka-acls.sh, allow this user all operations on Latchkey's topics, "+
			"and on the groups and transactional ids that start with %s", c.opts.Group), "%v", err)
	default:
		c.warn(check, "look in the brokers' logs, and run doctor again", "could not be checked: %v", err)
	}
}

// transactions begins none, since that would leave its id on the brokers.
func (c *cluster) transactions(ctx context.Context, metadata *kmsg.MetadataResponse) error {
	const check, transactionLog, timeoutMillis = "transactions", "__transaction_state", 10_000
	before, node := len(c.Report), metadata.Brokers[0].NodeID
	req := kmsg.NewPtrApiVersionsRequest()
	req.ClientSoftwareName, req.ClientSoftwareVersion = "latchkey", "1" // Kafka refuses empty ones.
	versions, err := req.RequestWith(ctx, c.client.Broker(int(node)))
	if err != nil {
		return err
	} else if err := kerr.ErrorForCode(versions.ErrorCode); err != nil {
		return err
	}
	served := map[kmsg.Key]bool{}
	for _, api := range versions.ApiKeys {
		served[kmsg.Key(api.ApiKey)] = true
	}
	if !served[kmsg.InitProducerID] || !served[kmsg.TxnOffsetCommit] || !served[kmsg.EndTxn] {
		c.fault(check, "use a Kafka, or a plan of this service, that has transactions", "the brokers do not offer them")
		return nil
	}
	internal, err := c.admin.ListTopicsWithInternal(ctx, transactionLog, "__consumer_offsets")
	if err != nil {
		return err
	}
	// A hosted service may keep its brokers' settings to itself.
	var config kafka.Config
	if described, err := c.admin.DescribeBrokerConfigs(ctx, node); err == nil && len(described) > 0 {
		config = kafka.ConfigOf(described[0])
	}
	for _, need := range [][2]string{
		{transactionLog, "transaction.state.log.replication.factor"},
		{transactionLog, "transaction.state.log.min.isr"},
		{"__consumer_offsets", "offsets.topic.replication.factor"},
	} {
		if n := config.Number(need[1]); !internal.Has(need[0]) && n > int64(len(metadata.Brokers)) {
			c.fault(check, fmt.Sprintf("set %s=%d in the brokers' properties and restart them, or add brokers", need[1], len(metadata.Brokers)),
				"%s is %d, and the brokers number %d, so %s cannot work", need[1], n, len(metadata.Brokers), need[0])
		}
	}
	if n := config.Number("transaction.max.timeout.ms"); 0 < n && n < timeoutMillis {
		c.fault(check, "set transaction.max.timeout.ms=900000 in the brokers' properties and restart them",
			"transaction.max.timeout.ms is %d, and Latchkey asks for %d", n, timeoutMillis)
	}
	if len(c.Report) > before {
		return nil
	} else if !internal.Has(transactionLog) { // Asking for a coordinator would create it.
		c.ok(check, "offered, and no setting in sight forbids them")
		return nil
	}
	coordinators := c.admin.FindTxnCoordinators(ctx, c.opts.Group+"-doctor")
	if err := cmp.Or(coordinators.Error(), ctx.Err()); err != nil {
		return fmt.Errorf("finding a transaction coordinator: %w", err)
	}
	c.ok(check, "a coordinator answers for ids that start with %s", c.opts.Group)
	return nil
}
