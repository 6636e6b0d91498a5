package cli

import (
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"os"
	"slices"
	"strconv"
	"strings"
	"time"

	"latchkey/internal/infra/kafka"
)

// kafkaFlags say how to reach Kafka, apart from its address.
type kafkaFlags struct {
	SchemaRegistry string `placeholder:"URL" help:"Confluent-compatible schema registry. A login goes in the URL."`
	TLS            bool   `help:"Connect to the brokers over TLS."`
	TLSCA          string `name:"tls-ca" placeholder:"FILE" help:"Trust the PEM certificates in this file. Implies --tls."`
	TLSCert        string `placeholder:"FILE" and:"cert" help:"PEM client certificate. Implies --tls."`
	TLSKey         string `placeholder:"FILE" and:"cert" help:"PEM key of the client certificate."`
	SASLMechanism  string `default:"PLAIN" placeholder:"NAME" help:"PLAIN (the default), SCRAM-SHA-256 or SCRAM-SHA-512."`
	SASLUser       string `placeholder:"NAME" help:"Log in to Kafka as this user. The embedded broker then requires the same login."`
	SASLPassword   string `placeholder:"SECRET" help:"The user's password. Best given in the environment."`
}

func (f *kafkaFlags) connection(brokers []string) (kafka.Connection, error) {
	c := kafka.Connection{
		Brokers: slices.DeleteFunc(brokers, func(b string) bool { return b == "" }),
		SASL:    kafka.SASL{Mechanism: strings.ToUpper(f.SASLMechanism), User: f.SASLUser, Password: f.SASLPassword},
	}
	switch {
	case !slices.Contains([]string{"PLAIN", "SCRAM-SHA-256", "SCRAM-SHA-512"}, c.SASL.Mechanism):
		return c, fmt.Errorf("--sasl-mechanism must be PLAIN, SCRAM-SHA-256 or SCRAM-SHA-512, got %q", f.SASLMechanism)
	case (f.SASLUser == "") != (f.SASLPassword == ""):
		return c, errors.New("--sasl-user and --sasl-password must be given together")
	case !f.TLS && f.TLSCA == "" && f.TLSCert == "":
		return c, nil
	}
	c.TLS = &tls.Config{MinVersion: tls.VersionTLS12}
	if f.TLSCA != "" {
		pem, err := os.ReadFile(f.TLSCA)
		if err != nil {
			return c, fmt.Errorf("--tls-ca: %w", err)
		}
		if c.TLS.RootCAs = x509.NewCertPool(); !c.TLS.RootCAs.AppendCertsFromPEM(pem) {
			return c, fmt.Errorf("--tls-ca: %s holds no PEM certificate", f.TLSCA)
		}
	}
	if f.TLSCert != "" {
		cert, err := tls.LoadX509KeyPair(f.TLSCert, f.TLSKey)
		if err != nil {
			return c, fmt.Errorf("--tls-cert: %w", err)
		}
		c.TLS.Certificates = []tls.Certificate{cert}
	}
	return c, nil
}

type eventTopicFlags struct {
	ReservationsTopic string `default:"reservations" help:"Where reservation events arrive."`
	PaymentsTopic     string `default:"payment-events" help:"Where payment events arrive."`
}

type inputTopicFlags struct {
	Names          eventTopicFlags `embed:""`
	Partitions     int32           `default:"4" help:"Partitions of a topic that has to be created."`
	TopicRetention days            `default:"1096d" help:"How long a topic that has to be created keeps records."`
}

type outputTopicFlags struct {
	DecisionsTopic   string `default:"fraud-decisions" help:"Where decisions are published."`
	DeadLettersTopic string `default:"fraud-dead-letters" help:"Where unusable records are reported."`
}

type ownTopicFlags struct {
	SettingsTopic   string `default:"latchkey-settings" help:"Where Latchkey keeps its own settings: accounts, keys, listings."`
	ReviewsTopic    string `default:"latchkey-reviews" help:"Where Latchkey keeps verdicts and notes."`
	DeliveriesTopic string `default:"latchkey-deliveries" help:"Where Latchkey keeps its webhook deliveries."`
}

// topicNameFlags name every topic, for a command that makes none of its own design.
type topicNameFlags struct {
	Events  eventTopicFlags  `embed:""`
	Outputs outputTopicFlags `embed:""`
	Own     ownTopicFlags    `embed:""`
}

func (f topicNameFlags) topics() (kafka.Topics, error) {
	t := kafka.Topics{
		Reservations: f.Events.ReservationsTopic, Payments: f.Events.PaymentsTopic,
		Decisions: f.Outputs.DecisionsTopic, DeadLetters: f.Outputs.DeadLettersTopic,
		Settings: f.Own.SettingsTopic, Reviews: f.Own.ReviewsTopic, Deliveries: f.Own.DeliveriesTopic,
	}
	return t, kafka.CheckNames(t.All())
}

func (f *inputTopicFlags) topics() (kafka.Topics, error) {
	t := kafka.Topics{
		Reservations: f.Names.ReservationsTopic, Payments: f.Names.PaymentsTopic,
		Partitions: f.Partitions, Retention: time.Duration(f.TopicRetention),
	}
	if f.Partitions < 1 || f.Partitions > 1000 {
		return t, fmt.Errorf("--partitions must be from 1 to 1000, got %d", f.Partitions)
	}
	return t, kafka.CheckNames(t.Events())
}

// days is a duration written as a number of days, such as 400d.
type days time.Duration

func (d *days) UnmarshalText(text []byte) error {
	n, err := strconv.Atoi(strings.TrimSuffix(string(text), "d"))
	if err != nil || n < 1 || n > 36500 {
		return fmt.Errorf("must be a number of days from 1d to 36500d, got %q", text)
	}
	*d = days(time.Duration(n) * 24 * time.Hour)
	return nil
}

// lifetime is [days], or a number of seconds such as 30s, which lets expiry be watched.
type lifetime time.Duration

func (l *lifetime) UnmarshalText(text []byte) error {
	digits, inSeconds := strings.CutSuffix(string(text), "s")
	if n, err := strconv.ParseUint(digits, 10, 31); inSeconds && err == nil && n > 0 {
		*l = lifetime(time.Duration(n) * time.Second)
		return nil
	}
	return (*days)(l).UnmarshalText(text)
}
