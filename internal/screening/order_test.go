package screening_test

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/redis/go-redis/v9"

	"latchkey/event"
	"latchkey/internal/test/testenv/recount"
	"latchkey/velocity"
)

func TestAnyOrderGivesTheRecount(t *testing.T) {
	onEveryStore(t, func(t *testing.T, connect func(testing.TB) *redis.Client) {
		for seed := range uint64(60) {
			t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
				rng := rand.New(rand.NewPCG(seed, 1))
				events := recount.Scramble(rng, recount.WithGuestSteps(rng, recount.Tangle(rng, 5+rng.IntN(40))))
				h := newHarness(t, connect(t), "")
				var decisions []*event.Decision
				for batch := range slices.Chunk(events, 1<<rng.IntN(7)) {
					decisions = append(decisions, h.send(batch...)...)
				}
				recount.Check(t, events, decisions)
			})
		}
	})
}

// An event's own decision must not depend on what else is in its batch, or a
// model would be trained on chargebacks that had not happened yet.
func TestBatchDecidesEachEventAsIfAlone(t *testing.T) {
	for seed := range uint64(30) {
		rng := rand.New(rand.NewPCG(seed, 2))
		events := recount.Tangle(rng, 25)
		// A row that moves is seen at its new place by the whole batch.
		created := map[event.Ref]*event.Reservation{}
		for _, e := range events {
			if r, ok := e.(*event.Reservation); ok && !r.OnlyCancels() {
				if created[r.Subject()] == nil {
					created[r.Subject()] = r
				}
				r.CreatedAt = created[r.Subject()].CreatedAt
			}
		}
		slices.SortStableFunc(events, func(a, b event.Event) int { return a.Time().Compare(b.Time()) })

		own := slices.DeleteFunc(start(t).send(events...), func(d *event.Decision) bool { return d.Cause == event.CauseRescreen })
		for i, d := range own {
			if want := recount.Recount(events[:i+1])[d.Subject()].Features; fmt.Sprint(d.Features) != fmt.Sprint(want) {
				t.Fatalf("seed %d, event %d:\n got %v\nwant %v", seed, i, d.Features, want)
			}
		}
	}
}

func TestInstancesThatRaceCrashAndFreezeStillGiveTheRecount(t *testing.T) {
	seeds := uint64(400)
	if testing.Short() {
		seeds = 40
	}
	for seed := range seeds {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			rng := rand.New(rand.NewPCG(seed, 3))
			events := recount.Scramble(rng, recount.WithGuestSteps(rng, recount.Tangle(rng, 3+rng.IntN(8))))
			g := newGroup(t, rng, events)
			for g.busy() {
				g.act()
			}
			recount.Check(t, events, decisionsOf(g.published))
		})
	}
}

// group plays a consumer group, and decides after every Redis command which
// instance runs next, and whether one dies or is dropped from the group.
type group struct {
	*harness
	rng        *rand.Rand
	partitions [4][]velocity.Arrival
	committed  [4]int
	owners     [4]*job
	jobs       []*job
	published  []velocity.Published
	faults     int // left to cause
}

// job is one instance screening one batch.
type job struct {
	*instance
	taken  [4]int
	fenced bool
}

func newGroup(t *testing.T, rng *rand.Rand, events []event.Event) *group {
	g := &group{harness: start(t), rng: rng, faults: rng.IntN(20)}
	for _, e := range events {
		p := rng.IntN(len(g.partitions))
		origin := velocity.Origin{Partition: velocity.Partition{Number: int32(p)}, Offset: int64(len(g.partitions[p]))}
		g.partitions[p] = append(g.partitions[p], velocity.Arrival{Event: e, Origin: origin, Received: now})
	}
	g.redis.AddHook(pausable)
	return g
}

func (g *group) busy() bool {
	for p := range g.partitions {
		if g.committed[p] < len(g.partitions[p]) {
			return true
		}
	}
	return len(g.jobs) > 0
}

func (g *group) act() {
	if len(g.jobs) == 0 || g.rng.IntN(4) == 0 {
		g.begin()
		return
	}
	j := g.jobs[g.rng.IntN(len(g.jobs))]
	if j.fenced && g.rng.IntN(8) > 0 {
		return // A frozen instance wakes late.
	}
	if g.faults > 0 && g.rng.IntN(5) == 0 {
		g.faults--
		g.harm(j)
		return
	}
	for range 1 << g.rng.IntN(6) {
		if _, running := j.step(); !running {
			g.finish(j)
			return
		}
	}
}

func (g *group) begin() {
	j := new(job)
	var batch []velocity.Arrival
	for _, p := range g.rng.Perm(len(g.partitions))[:1+g.rng.IntN(2)] {
		if left := g.partitions[p][g.committed[p]:]; g.owners[p] == nil && len(left) > 0 {
			g.owners[p], j.taken[p] = j, min(len(left), 1+g.rng.IntN(4))
			batch = append(batch, left[:j.taken[p]]...)
		}
	}
	if len(batch) == 0 {
		return
	}
	j.instance = g.launch(batch)
	g.jobs = append(g.jobs, j)
}

func (g *group) harm(j *job) {
	switch g.rng.IntN(10) {
	case 0:
		g.loseRedis()
	case 1, 2, 3:
		j.kill()
		g.fence(j)
		g.finish(j)
	default:
		g.fence(j)
	}
}

// fence gives a job's partitions away. It may run on, but cannot commit.
func (g *group) fence(j *job) {
	j.fenced = true
	for p, owner := range g.owners {
		if owner == j {
			g.owners[p] = nil
		}
	}
}

func (g *group) finish(j *job) {
	if !j.fenced {
		g.must(j.err)
		g.published = append(g.published, j.screened.Decisions...)
		for p, n := range j.taken {
			g.committed[p] += n
		}
	}
	g.fence(j)
	g.jobs = slices.DeleteFunc(g.jobs, func(other *job) bool { return other == j })
}

func (g *group) loseRedis() {
	for _, j := range g.jobs {
		g.fence(j)
	}
	g.must(g.redis.FlushAll(g.t.Context()).Err())
	g.rebuild(func(ctx context.Context, state *velocity.State) error {
		err := state.RestoreDecisions(ctx, g.published)
		for _, partition := range g.partitions {
			_, restoreErr := state.RestoreEvents(ctx, partition)
			err = errors.Join(err, restoreErr)
		}
		return err
	})
}
