package kafka

import (
	"context"
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/twmb/franz-go/pkg/kadm"
	"github.com/twmb/franz-go/pkg/kgo"
)

// Config is the settings in force for a topic or a broker, by name.
type Config map[string]string

// ConfigOf gathers what a broker has described.
func ConfigOf(described kadm.ResourceConfig) Config {
	config := Config{}
	for _, c := range described.Configs {
		config[c.Key] = c.MaybeValue()
	}
	return config
}

// Configs returns the settings of topics that exist.
func Configs(ctx context.Context, client *kgo.Client, topics ...string) (map[string]Config, error) {
	described, err := kadm.NewClient(client).DescribeTopicConfigs(ctx, topics...)
	if err != nil {
		return nil, fmt.Errorf("reading the topics' settings: %w", err)
	}
	configs := map[string]Config{}
	for _, topic := range described {
		if topic.Err != nil {
			return nil, fmt.Errorf("reading the settings of %s: %w", topic.Name, topic.Err)
		}
		configs[topic.Name] = ConfigOf(topic)
	}
	return configs, nil
}

// Number returns 0 for a setting that is missing.
func (c Config) Number(name string) int64 {
	n, _ := strconv.ParseInt(c[name], 10, 64)
	return n
}

// Compacts reports whether the topic keeps only the last record of each key.
func (c Config) Compacts() bool { return strings.Contains(c["cleanup.policy"], "compact") }

// Restamps reports whether the broker puts its own time on each record.
func (c Config) Restamps() bool { return c["message.timestamp.type"] == "LogAppendTime" }

// Expires reports whether the topic may delete a record of that age.
func (c Config) Expires(age time.Duration) bool {
	millis := c.Number("retention.ms")
	return c["cleanup.policy"] != "compact" && millis > 0 && millis < age.Milliseconds()
}

// AlterCommand returns the command that changes a setting, given as name=value.
func (c Connection) AlterCommand(topic, setting string) string {
	return c.Tool("kafka-configs.sh", "--alter --topic "+topic+" --add-config "+setting)
}

// Tool returns a command line for one of Apache Kafka's own programs.
func (c Connection) Tool(program, args string) string {
	if c.TLS != nil || c.SASL.User != "" {
		args = "--command-config client.properties " + args
	}
	return program + " --bootstrap-server " + strings.Join(c.Brokers, ",") + " " + args
}

// Shortfall is a way in which a topic may delete records that a rebuild needs.
type Shortfall struct {
	// Problem follows the topic's name in a sentence.
	Problem string
	// Setting mends it, and is written as name=value.
	Setting string
}

// Shortfall returns nil for a topic that keeps what is needed, given how long
// state is kept.
func (t Topics) Shortfall(topic string, config Config, state time.Duration) *Shortfall {
	const day = 24 * time.Hour
	switch {
	case topic == t.Deliveries || topic == t.DeadLetters:
	case topic == t.Settings:
		if config.Expires(100*365*day) || config["cleanup.policy"] != "compact" && config.Number("retention.bytes") > 0 {
			return &Shortfall{"deletes old records", "cleanup.policy=compact"}
		}
	case config.Compacts():
		return &Shortfall{"is compacted", "cleanup.policy=delete"}
	case config.Expires(state):
		return &Shortfall{
			fmt.Sprintf("keeps records for %d days and state lasts %d", config.Number("retention.ms")/day.Milliseconds(), state/day),
			fmt.Sprint("retention.ms=", max(t.Retention, state).Milliseconds()),
		}
	case config.Number("retention.bytes") > 0:
		return &Shortfall{"is limited in size", "retention.bytes=-1"}
	}
	return nil
}

// Shortfalls says which topics may delete records that a rebuild needs.
func (t Topics) Shortfalls(ctx context.Context, client *kgo.Client, state time.Duration) (found []string, err error) {
	topics := append(t.Inputs(), t.Decisions, t.Settings)
	configs, err := Configs(ctx, client, topics...)
	if err != nil {
		return nil, err
	}
	for _, topic := range topics {
		if s := t.Shortfall(topic, configs[topic], state); s != nil {
			found = append(found, topic+" "+s.Problem+"; set "+s.Setting)
		}
	}
	return found, nil
}
