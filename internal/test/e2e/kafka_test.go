package e2e

import (
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"strings"
	"time"

	"github.com/twmb/franz-go/pkg/kadm"
	"github.com/twmb/franz-go/pkg/kgo"

	"latchkey/event"
	"latchkey/internal/format/codec"
	"latchkey/internal/infra/kafka"
)

// partitions is how many serve gives a topic.
const partitions = 4

func (s *stack) dial() *kgo.Client {
	s.t.Helper()
	client, err := kafka.Connection{Brokers: []string{s.broker}}.Dial(s.t.Context(), kgo.RecordPartitioner(kgo.ManualPartitioner()))
	s.must(err)
	return client
}

func (s *stack) produce(records ...*kgo.Record) {
	s.t.Helper()
	client := s.dial()
	defer client.Close()
	s.must(client.ProduceSync(s.t.Context(), records...).FirstErr())
}

// scatter produces events to random partitions, each in a random encoding.
func (s *stack) scatter(rng *rand.Rand, registry *codec.Registry, events []event.Event) {
	s.t.Helper()
	var encoders [2][]*codec.Encoder
	for kind, schema := range []string{event.ReservationSchema(), event.PaymentSchema()} {
		for _, way := range []struct {
			format   codec.Format
			registry *codec.Registry
		}{{codec.FormatJSON, nil}, {codec.FormatAvro, nil}, {codec.FormatAvro, registry}} {
			encoder, err := codec.NewEncoder(s.t.Context(), way.format, schema, way.registry, s.topics.Inputs()[kind])
			s.must(err)
			encoders[kind] = append(encoders[kind], encoder)
		}
	}
	var records []*kgo.Record
	for _, e := range events {
		kind := codec.KindOf(e)
		value, err := encoders[kind][rng.IntN(3)].Event(e)
		s.must(err)
		records = append(records, &kgo.Record{Topic: s.topics.Inputs()[kind], Partition: rng.Int32N(partitions), Value: value})
	}
	s.produce(records...)
}

// lag returns how many input records the group has yet to commit.
func (s *stack) lag(client *kgo.Client) (lag int64, err error) {
	ranges, err := kafka.Ranges(s.t.Context(), client, kafka.Written, s.topics.Inputs()...)
	if err != nil {
		return 0, err
	}
	committed, err := kadm.NewClient(client).FetchOffsets(s.t.Context(), s.name)
	for _, r := range ranges {
		commit, _ := committed.Lookup(r.Topic, r.Partition)
		lag += r.End - max(commit.At, 0)
	}
	return lag, err
}

// awaitLag waits until the group has at most so many records to go.
func (s *stack) awaitLag(most int64) {
	s.t.Helper()
	client := s.dial()
	defer client.Close()
	s.await(func() error {
		lag, err := s.lag(client)
		if err == nil && lag > most {
			err = fmt.Errorf("%d records to go", lag)
		}
		return err
	})
}

// committed returns the values of a topic, once no transaction on it is open.
func (s *stack) committed(topic string) (values [][]byte) {
	s.t.Helper()
	client := s.dial()
	defer client.Close()
	ranges, err := kafka.Ranges(s.t.Context(), client, kafka.Written, topic)
	s.must(err)
	for records, err := range kafka.Scan(s.t.Context(), client, ranges...) {
		s.must(err)
		for _, r := range records {
			values = append(values, r.Value)
		}
	}
	return values
}

// decisions returns all that is published once the input has been consumed.
func (s *stack) decisions() []*event.Decision {
	s.t.Helper()
	s.awaitLag(0)
	return s.published()
}

// published returns the decisions so far.
func (s *stack) published() (decisions []*event.Decision) {
	s.t.Helper()
	decoder := codec.NewDecoder(nil)
	for _, value := range s.committed(s.topics.Decisions) {
		d, err := decoder.Decision(s.t.Context(), s.topics.Decisions, value)
		s.must(err)
		decisions = append(decisions, d)
	}
	return decisions
}

func (s *stack) deadLetters() []*event.DeadLetter {
	s.t.Helper()
	s.awaitLag(0)
	var lines strings.Builder
	for _, value := range s.committed(s.topics.DeadLetters) {
		lines.Write(value)
	}
	return parseLines[event.DeadLetter](s, lines.String())
}

func parseLines[T any](s *stack, lines string) (values []*T) {
	s.t.Helper()
	for dec := json.NewDecoder(strings.NewReader(lines)); dec.More(); {
		value := new(T)
		s.must(dec.Decode(value))
		values = append(values, value)
	}
	return values
}

// booking is a reservation event in JSON, as a stranger would write it.
func booking(id, email string, created time.Time) []byte {
	return fmt.Appendf(nil, `{"confirmation_code": %q, "status": "confirmed", "source": "direct", "listing_id": "loft",
		"number_of_guests": 2, "total_price": 450, "check_in_date": "2026-04-01", "check_out_date": "2026-04-04",
		"created_at": %q, "guest": {"email": %q}}`, id, created.Format(time.RFC3339), email)
}

func march(day int) time.Time { return time.Date(2026, 3, day, 10, 0, 0, 0, time.UTC) }

func (s *stack) reservation(value []byte) *kgo.Record {
	return &kgo.Record{Topic: s.topics.Reservations, Value: value}
}
