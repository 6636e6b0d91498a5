package e2e

import (
	"errors"
	"net/http"
	"slices"
	"syscall"
	"time"

	"latchkey/internal/infra/kafka"
)

func (s *siege) killInstance() {
	s.resends = true
	s.stir()
	s.pick().kill()
	s.join()
}

// killPublisher aims at an open transaction, which a kill at random often misses.
func (s *siege) killPublisher() {
	s.resends = true
	s.awaitGroup()
	in := s.pick()
	ranges := func(extent kafka.Extent) []kafka.Range {
		found, err := kafka.Ranges(s.t.Context(), s.traffic.client, extent, s.topics.Decisions)
		s.must(err)
		return found
	}
	s.await(func() error {
		s.must(in.cmd.Process.Signal(syscall.SIGCONT))
		s.traffic.send(burst / 3)
		s.pause(100 * time.Millisecond)
		s.must(in.cmd.Process.Signal(syscall.SIGSTOP))
		written := ranges(kafka.Written)
		time.Sleep(300 * time.Millisecond) // for the others' transactions to end
		if slices.EqualFunc(ranges(kafka.Stable), written, func(a, b kafka.Range) bool { return a.End >= b.End }) {
			return errors.New("no transaction is open")
		}
		return nil
	})
	in.kill()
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
