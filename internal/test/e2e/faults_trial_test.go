package e2e

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/redis/go-redis/v9"
	"github.com/twmb/franz-go/pkg/kadm"
	"github.com/twmb/franz-go/pkg/sr/srfake"

	"latchkey/internal/format/codec"
	"latchkey/internal/infra/kafka"
	"latchkey/internal/test/testenv/recount"
)

// trial is a group of instances under traffic, with a webhook, for faults to strike.
type trial struct {
	*stack
	rng      *rand.Rand
	members  []*instance
	traffic  *traffic
	receiver *receiver
	schemas  *srfake.Registry
	admin    *kadm.Client
	state    redis.UniversalClient // the test's own way to Redis
	// resends is set by a fault that can part a webhook's sending from its record.
	resends bool
}

// burst is how many events go out just before a fault, so that it meets work.
const burst = 300

func (s *stack) startTrial(seed uint64, faults int, state redis.UniversalClient) *trial {
	s.t.Helper()
	tr := &trial{stack: s, rng: rand.New(rand.NewPCG(seed, 2)), state: state, receiver: s.newReceiver(), admin: kadm.NewClient(s.dial())}
	s.t.Cleanup(tr.admin.Close)
	var registry *codec.Registry
	tr.schemas, registry = s.withRegistry()
	s.set("ALLOW_PRIVATE_WEBHOOKS", "true")
	config := filepath.Join(s.t.TempDir(), "config.yaml")
	s.must(os.WriteFile(config, []byte(recount.CountersConfig), 0o600))
	s.set("CONFIG", config)
	tr.join()
	tr.awaitAll(http.StatusOK, "")
	tr.receiver.hook(tr.members[0].operator(), "screening", "/screening")
	tr.join()
	tr.traffic = s.startTraffic(seed, 200*(faults+1), registry)
	tr.settle()
	return tr
}

// join starts an instance. Its batches are small, so that a burst is a backlog.
func (tr *trial) join() {
	tr.members = append(tr.members, tr.launch("--batch-size", fmt.Sprint(16<<tr.rng.IntN(3))))
}

// pick takes an instance off the list.
func (tr *trial) pick() *instance {
	i := tr.rng.IntN(len(tr.members))
	in := tr.members[i]
	tr.members = slices.Delete(tr.members, i, i+1)
	return in
}

func (tr *trial) pause(most time.Duration) { time.Sleep(time.Duration(tr.rng.Int64N(int64(most)))) }

// stir returns at some point of the work on a burst.
func (tr *trial) stir() {
	tr.t.Helper()
	tr.traffic.send(burst)
	tr.traffic.flush()
	tr.pause(150 * time.Millisecond)
}

// awaitAll waits for each instance's /ready to give a status, and a reason that holds a text.
func (tr *trial) awaitAll(status int, reason string) {
	tr.t.Helper()
	for _, in := range tr.members {
		tr.await(func() error {
			if body := in.awaitStatus("/ready", status); !strings.Contains(body, reason) {
				return fmt.Errorf("/ready says %s, want %q", body, reason)
			}
			return nil
		})
	}
}

// awaitAny waits for one instance to be unready for a reason. Not all need have met the fault.
func (tr *trial) awaitAny(reason string) {
	tr.t.Helper()
	tr.await(func() error {
		for _, in := range tr.members {
			if status, body := in.call(http.MethodGet, "/ready", in.key(), ""); status == http.StatusServiceUnavailable && strings.Contains(body, reason) {
				return nil
			}
		}
		return fmt.Errorf("no instance's /ready says %q", reason)
	})
}

// catchUp waits until the group has committed all that the inputs hold now.
func (tr *trial) catchUp() {
	tr.t.Helper()
	tr.traffic.flush()
	var goal []kafka.Range
	tr.await(func() (err error) {
		goal, err = kafka.Ranges(tr.t.Context(), tr.traffic.client, kafka.Written, tr.topics.Inputs()...)
		return err
	})
	tr.await(func() error {
		committed, err := tr.admin.FetchOffsets(tr.t.Context(), tr.name)
		for _, r := range goal {
			if commit, _ := committed.Lookup(r.Topic, r.Partition); max(commit.At, 0) < r.End {
				return errors.Join(err, fmt.Errorf("%s, partition %d, is at %d of %d", r.Topic, r.Partition, commit.At, r.End))
			}
		}
		return nil
	})
}

func (tr *trial) settle() {
	tr.t.Helper()
	tr.catchUp()
	tr.awaitAll(http.StatusOK, "")
}

// awaitGroup waits until the group has as many members as the trial lists.
func (tr *trial) awaitGroup() {
	tr.t.Helper()
	tr.await(func() error {
		groups, err := tr.admin.DescribeGroups(tr.t.Context(), tr.name)
		if group := groups[tr.name]; group.State != "Stable" || len(group.Members) != len(tr.members) {
			return errors.Join(err, fmt.Errorf("the group is %s with %d members, want %d", group.State, len(group.Members), len(tr.members)))
		}
		return nil
	})
}

// generation returns the name of the state in Redis, once there is one.
func (tr *trial) generation() (name string) {
	tr.t.Helper()
	tr.await(func() error {
		head, err := tr.state.Get(tr.t.Context(), tr.name+":head").Result()
		if name = head[strings.LastIndex(head, " ")+1:]; name == "-" {
			return errors.New("the state is being rebuilt")
		}
		return err
	})
	return name
}

func (tr *trial) awaitRebuild(lost string) {
	tr.t.Helper()
	tr.await(func() error {
		if tr.generation() == lost {
			return errors.New("the loss of state has not been noticed")
		}
		return nil
	})
}
