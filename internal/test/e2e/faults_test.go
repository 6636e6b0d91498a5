package e2e

import (
	"flag"
	"maps"
	"math/rand/v2"
	"regexp"
	"slices"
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
	"an instance dies publishing": (*siege).killPublisher,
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
