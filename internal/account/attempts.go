package account

import (
	"context"
	"fmt"
	"net/netip"
	"time"

	"latchkey/internal/infra/inputerror"
	"latchkey/internal/infra/redisconn"
	"latchkey/internal/infra/secret"
)

// AttemptWindow is how long failed sign-ins count for, at most.
const AttemptWindow = 15 * time.Minute

// An address gets more, since an office or a proxy is one address.
const (
	attemptsByAddress = 30
	attemptsByLogin   = 10
)

// attempts counts failed sign-ins in Redis, so that all instances share a limit.
type attempts struct {
	redis  redisconn.Client
	prefix string
	names  secret.Key
}

// budget is the failures that one address or login is allowed in a window.
type budget struct {
	key  string
	most int64
}

func (a attempts) budget(name string, most int64) budget {
	return budget{fmt.Sprintf("%s:sign-in:%.12x", a.prefix, []byte(a.names.For(name))), most}
}

// from takes an IPv6 network for one address, since its holder has all of it.
func (a attempts) from(address netip.Addr) budget {
	if address = address.Unmap(); address.Is6() {
		address = netip.PrefixFrom(address, 64).Masked().Addr()
	}
	return a.budget("address "+address.String(), attemptsByAddress)
}

func (a attempts) at(login string) budget { return a.budget("login "+login, attemptsByLogin) }

// spend counts a failure, and refuses one that is past the budget.
func (a attempts) spend(ctx context.Context, b budget) error {
	spent, err := a.add(ctx, b, 1)
	if err == nil && spent > b.most {
		return inputerror.TooMany.New("too many attempts have failed. Try again in %.0f minutes, or sign in with a key", AttemptWindow.Minutes())
	}
	return err
}

func (a attempts) refund(ctx context.Context, budgets []budget) error {
	for _, b := range budgets {
		if _, err := a.add(ctx, b, -1); err != nil {
			return err
		}
	}
	return nil
}

// add opens a window if none is open. In a transaction, no count is left without an expiry.
func (a attempts) add(ctx context.Context, b budget, n int64) (int64, error) {
	pipe := redisconn.Commands(a.redis).TxPipeline()
	pipe.SetNX(ctx, b.key, 0, AttemptWindow)
	spent := pipe.IncrBy(ctx, b.key, n)
	if _, err := pipe.Exec(ctx); err != nil {
		return 0, fmt.Errorf("counting attempts to sign in: %w", err)
	}
	return spent.Val(), nil
}
