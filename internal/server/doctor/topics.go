package doctor

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/twmb/franz-go/pkg/kadm"
	"github.com/twmb/franz-go/pkg/kerr"

	"latchkey/internal/infra/kafka"
)

// topics reports whether all of them exist.
func (c *cluster) topics(ctx context.Context) (whole bool, err error) {
	names := c.opts.Topics.All()
	details, err := c.admin.ListTopics(ctx, names...)
	if err != nil {
		return false, err
	}
	var present, missing []string
	for _, name := range names {
		switch err := details[name].Err; {
		case errors.Is(err, kerr.UnknownTopicOrPartition):
			missing = append(missing, name)
		case err != nil:
			return false, fmt.Errorf("the topic %s: %w", name, err)
		default:
			present = append(present, name)
		}
	}
	if len(missing) > 0 {
		c.warn("topics", "start latchkey serve, which creates them; if it has run, give the topic flags that it has; "+
			"to bring an embedded broker's log along, run latchkey migrate first", "missing: %s", strings.Join(missing, ", "))
	} else {
		c.ok("topics", "all %d exist", len(names))
	}
	if slices.Contains(missing, c.opts.Topics.Settings) {
		c.log = &kafka.Log{}
	}
	// The embedded broker has one copy of everything, and deletes nothing.
	if c.embedded || len(present) == 0 {
		return len(missing) == 0, nil
	}
	configs, err := kafka.Configs(ctx, c.client, present...)
	if err == nil {
		c.retention(present, configs)
		c.partitions(details)
		c.replication(present, details, configs)
	}
	return len(missing) == 0, err
}

func (c *cluster) retention(names []string, configs map[string]kafka.Config) {
	const check = "retention"
	before, topics := len(c.Report), c.opts.Topics
	for _, name := range names {
		config := configs[name]
		alter := func(setting string) string { return c.connection.AlterCommand(name, setting) }
		switch s := topics.Shortfall(name, config, c.opts.Retention); {
		case s != nil && name == topics.Settings:
			c.fault(check, alter(s.Setting), "%s %s, and with them the accounts and the secret key", name, s.Problem)
		case s != nil:
			c.fault(check, alter(s.Setting), "%s %s, so a rebuild would miss history", name, s.Problem)
		case name == topics.DeadLetters && config.Compacts():
			c.fault(check, alter("cleanup.policy=delete"), "%s is compacted, and so refuses dead letters, which have no key", name)
		case name == topics.Deliveries && config.Expires(kafka.DeliveryRetention):
			c.warn(check, alter(fmt.Sprint("retention.ms=", kafka.DeliveryRetention.Milliseconds())),
				"%s keeps records for under 7 days, so webhooks could be lost or repeated", name)
		}
	}
	if len(c.Report) == before {
		c.ok(check, "the topics keep all that a rebuild of %.0f days' state needs", c.opts.Retention.Hours()/24)
	}
}

func (c *cluster) partitions(details kadm.TopicDetails) {
	const check = "partitions"
	before, topics := len(c.Report), c.opts.Topics
	if n := len(details[topics.Settings].Partitions); n > 1 {
		c.fault(check, "before any account is made, stop serve, run "+c.connection.Tool("kafka-topics.sh", "--delete --topic "+topics.Settings)+
			" and let serve create it; later, copy its records in order to a topic of one partition, and give that as --settings-topic",
			"%s has %d, and settings keep their order only in one", topics.Settings, n)
	}
	if n := len(details[topics.Deliveries].Partitions); n > 1 {
		c.warn(check, "while no webhook is registered, run "+c.connection.Tool("kafka-topics.sh", "--delete --topic "+topics.Deliveries)+
			" and restart serve; otherwise leave it", "%s has %d, and only the first is used", topics.Deliveries, n)
	}
	if len(c.Report) == before {
		c.ok(check, "%d for reservations and %d for payments", len(details[topics.Reservations].Partitions), len(details[topics.Payments].Partitions))
	}
}

func (c *cluster) replication(names []string, details kadm.TopicDetails, configs map[string]kafka.Config) {
	const check = "replication"
	before := len(c.Report)
	var single, behind []string
	for _, name := range names {
		replicas, inSync, lagging, led := 1000, 1000, false, true
		for _, p := range details[name].Partitions {
			replicas, inSync = min(replicas, len(p.Replicas)), min(inSync, len(p.ISR))
			lagging, led = lagging || len(p.ISR) < len(p.Replicas), led && p.Leader >= 0
		}
		switch needed := int(configs[name].Number("min.insync.replicas")); {
		case needed > replicas:
			c.fault(check, c.connection.AlterCommand(name, fmt.Sprint("min.insync.replicas=", max(replicas-1, 1))),
				"%s has min.insync.replicas=%d and a replication factor of %d, so brokers may refuse every write", name, needed, replicas)
		case !led || inSync < needed:
			c.fault(check, c.findStragglers(), "%s has a partition with no leader or too few replicas in sync, and cannot be written to", name)
		case replicas == 1:
			single = append(single, name)
		case lagging:
			behind = append(behind, name)
		case needed == 1 && replicas > 2:
			c.warn(check, c.connection.AlterCommand(name, "min.insync.replicas=2"), "%s accepts a write that only one of %d replicas has", name, replicas)
		}
	}
	list := func(some []string) string {
		if len(some) == len(names) {
			return "every topic"
		}
		return strings.Join(some, ", ")
	}
	if len(single) > 0 {
		c.warn(check, "run three brokers with default.replication.factor=3 and min.insync.replicas=2, and add replicas with kafka-reassign-partitions.sh",
			"there is one copy of %s, so a lost disk loses events", list(single))
	}
	if len(behind) > 0 {
		c.warn(check, c.findStragglers(), "replicas of %s are out of sync", list(behind))
	}
	if len(c.Report) == before {
		c.ok(check, "every topic has several replicas, all in sync")
	}
}

func (c *cluster) findStragglers() string {
	return "bring back the brokers that are missing from Isr in " + c.connection.Tool("kafka-topics.sh", "--describe --under-replicated-partitions")
}
