package e2e

import (
	"flag"
	"maps"
	"math/rand/v2"
	"net/http"
	"regexp"
	"slices"
	"syscall"
	"testing"
	"time"
)

var (
	faultSeed = flag.Uint64("faults.seed", 1, "picks the events, the faults' order and their times; 0 picks a seed")
	faultLong = flag.Bool("faults.long", false, "meet each fault four times, often before the last is over")
	faultOnly = flag.String("faults.only", "", "meet only the faults whose names match this regular expression")
)

// siege is a trial on servers that can be killed, behind wires that can be cut.
type siege struct {
	*trial
	kafka            *daemon
	redis            *redisServer
	toKafka, toRedis wire
}

// Each fault is mended before its function returns. The instances may still be recovering.
var faults = map[string]func(*siege){
	"an instance is killed":       (*siege).killInstance,
	"instances join and leave":    (*siege).joinAndLeave,
	"an instance is frozen":       (*siege).freezeInstance,
	"Redis is restarted":          (*siege).restartRedis,
	"Redis is emptied":            (*siege).flushRedis,
	"Redis is rolled back":        (*siege).rollRedisBack,
	"Redis is full":               (*siege).fillRedis,
	"Redis is slow":               (*siege).slowRedis,
	"Redis is cut off":            func(s *siege) { s.cut(s.toRedis) },
	"Kafka is restarted":          (*siege).restartKafka,
	"Kafka is cut off":            func(s *siege) { s.resends = true; s.cut(s.toKafka) },
	"partitions are added":        (*siege).addPartitions,
	"the schema registry is down": (*siege).downRegistry,
}

func TestFaultsLoseNothingAndRepeatNothing(t *testing.T) {
	t.Parallel()
	seed := *faultSeed
	if seed == 0 {
		seed = rand.Uint64()
	}
	t.Logf("-faults.seed=%d", seed)
	only := regexp.MustCompile(*faultOnly)
	plan := slices.DeleteFunc(slices.Sorted(maps.Keys(faults)), func(name string) bool { return !only.MatchString(name) })
	if *faultLong {
		plan = slices.Repeat(plan, 4)
	}
	rand.New(rand.NewPCG(seed, 3)).Shuffle(len(plan), func(i, j int) { plan[i], plan[j] = plan[j], plan[i] })

	s := startSiege(realStack(t), seed, len(plan))
	began := time.Now()
	for _, name := range plan {
		t.Logf("%3.0fs: %s", time.Since(began).Seconds(), name)
		if faults[name](s); !*faultLong || s.rng.IntN(2) == 0 {
			s.settle()
		}
	}
	s.verify()
}

func startSiege(st *stack, seed uint64, faults int) *siege {
	listen := freeAddress(st.t)
	s := &siege{redis: st.startRedis(""), toKafka: st.wireTo(listen)}
	s.kafka = st.startKafka("PLAINTEXT", listen, s.toKafka.proxy.Listen, "")
	s.toRedis = st.wireTo(s.redis.address)
	st.set("REDIS", "redis://"+s.toRedis.proxy.Listen)
	s.trial = st.startTrial(seed, faults, s.redis.client)
	return s
}

func (s *siege) killInstance() {
	s.resends = true
	s.stir()
	s.pick().kill()
	s.join()
}

func (s *siege) joinAndLeave() {
	s.resends = true
	s.join()
	s.stir()
	s.awaitAll(http.StatusOK, "")
	s.stir()
	s.pick().stop()
}

func (s *siege) freezeInstance() {
	s.resends = true
	s.awaitGroup()
	s.stir()
	in := s.pick()
	s.must(in.cmd.Process.Signal(syscall.SIGSTOP))
	s.awaitGroup()
	s.catchUp()
	s.stir()
	s.must(in.cmd.Process.Signal(syscall.SIGCONT))
	s.members = append(s.members, in)
}

func (s *siege) restartRedis() {
	s.settle()
	before := s.generation()
	s.stir()
	_ = s.redis.client.ShutdownSave(s.t.Context()).Err() // The answer is a closed connection.
	s.redis.kill()
	s.redis.start()
	if s.settle(); s.generation() != before {
		s.t.Error("a restart that lost nothing led to a rebuild")
	}
}

// withoutRebuild holds the lease on rebuilding through a loss, so that what the
// instances say meanwhile can be seen however short a rebuild is.
func (s *siege) withoutRebuild(lose func(lease string)) {
	lease := s.name + ":rebuild"
	lose(lease)
	s.awaitAll(http.StatusServiceUnavailable, "rebuilding")
	for _, in := range s.members {
		in.awaitStatus("/velocity?email=guest1@gmail.com", http.StatusServiceUnavailable)
	}
	s.must(s.state.Del(s.t.Context(), lease).Err())
}

func (s *siege) flushRedis() {
	s.stir()
	s.withoutRebuild(func(lease string) {
		both := s.state.TxPipeline()
		both.FlushAll(s.t.Context())
		both.Set(s.t.Context(), lease, "test", 0)
		_, err := both.Exec(s.t.Context())
		s.must(err)
	})
}

func (s *siege) rollRedisBack() {
	s.withoutRebuild(func(lease string) {
		s.settle()
		s.stir()
		s.must(s.state.Set(s.t.Context(), lease, "test", 0).Err())
		s.must(s.state.Save(s.t.Context()).Err())
		s.must(s.state.Del(s.t.Context(), lease).Err())
		s.stir()
		s.catchUp()
		s.stir()
		s.redis.kill()
		s.redis.start()
	})
}

// fillRedis leaves a little room, so that the limit falls inside a pipeline.
// Redis counts its clients' buffers too, so it may then take some writes again.
func (s *siege) fillRedis() {
	limit := func(bytes string) { s.must(s.state.ConfigSet(s.t.Context(), "maxmemory", bytes).Err()) }
	limit(s.redis.client.InfoMap(s.t.Context(), "memory").Item("Memory", "used_memory"))
	s.stir()
	s.pause(2 * time.Second)
	limit("1")
	s.awaitAny("OOM")
	limit("0")
}

func (s *siege) slowRedis() {
	s.toRedis.spoil("latency", `"latency": 150, "jitter": 140`)
	s.stir()
	s.pause(4 * time.Second)
	s.toRedis.mend()
}

// cut first drops only the replies, so that the server does what its client never hears of.
func (s *siege) cut(w wire) {
	s.stir()
	w.spoil("timeout", `"timeout": 0`)
	s.pause(time.Second)
	w.proxy.Stop()
	s.awaitAll(http.StatusServiceUnavailable, "")
	w.mend()
}

func (s *siege) restartKafka() {
	s.resends = true
	s.stir()
	s.kafka.kill()
	s.awaitAll(http.StatusServiceUnavailable, "")
	s.kafka.start()
}

func (s *siege) addPartitions() {
	s.resends = true
	s.stir()
	count := s.traffic.partitions + 1
	added, err := s.admin.UpdatePartitions(s.t.Context(), int(count), append(slices.Clone(s.topics.Events()), s.topics.Decisions)...)
	s.must(err)
	s.must(added.Error())
	s.traffic.widen(count)
	s.stir()
}

func (s *siege) downRegistry() {
	s.traffic.newSchemas(func() {
		s.schemas.Intercept(func(w http.ResponseWriter, _ *http.Request) bool {
			w.WriteHeader(http.StatusBadGateway)
			return true
		})
	})
	s.stir()
	s.awaitAny("schema registry")
	s.schemas.ClearInterceptors()
}
