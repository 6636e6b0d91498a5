package inbound

import (
	"cmp"
	"context"
	"errors"
	"net/http"
	"slices"

	"latchkey/internal/format/pms"
	"latchkey/internal/infra/inputerror"
	"latchkey/internal/infra/outbound"
)

// fetchOrPostpone fetches for as long as the vendor will wait for its answer.
// Whatever is not done by then, or fails, is stored for [Receiver.Sweep], since
// Mews and Cloudbeds stop sending a webhook again within minutes. A failure is
// returned all the same, so that the vendor retries too and shows it in its log.
func (r *Receiver) fetchOrPostpone(ctx context.Context, c *Connection, notices []pms.Notice, tally *Tally) error {
	// The rest of the time is for storing what is left, and for the network.
	fetching, cancel := context.WithTimeout(ctx, c.vendor.Patience()*2/3)
	defer cancel()
	for i, n := range notices {
		err := r.fetch(fetching, c, n, tally)
		if err == nil {
			continue
		}
		reason := reasonOf(err)
		if fetching.Err() != nil {
			reason, err = "it could not be fetched in the time that "+c.vendor.Title()+" waits for an answer", nil
		}
		for _, left := range notices[i:] {
			tally.Pending += len(left.IDs)
		}
		// A vendor that has hung up may never send the webhook again.
		return cmp.Or(r.postpone(context.WithoutCancel(ctx), c, notices[i:], reason), err)
	}
	return nil
}

// fetch records a notice's reservations as they are now. That also settles each
// equal notice that was waiting before the fetch began, but none that came later.
func (r *Receiver) fetch(ctx context.Context, c *Connection, n pms.Notice, tally *Tally) error {
	settled := slices.DeleteFunc(r.pendingOf(c.account, c.source.Name), func(p pendingFetch) bool { return !p.Notice.Equal(n) })
	documents, err := r.api(c).Fetch(ctx, n)
	if err != nil {
		return r.explain(err)
	}
	tally.Ignored += len(n.IDs) - min(len(documents), len(n.IDs))
	if err := r.record(ctx, c, pms.Webhook{Documents: documents}, tally); err != nil {
		return err
	}
	return r.forget(ctx, c.account, settled)
}

// explain turns a failed call into an input error whose status every vendor retries.
func (r *Receiver) explain(err error) error {
	failed, ok := errors.AsType[*pms.CallError](err)
	switch {
	case !ok:
		return err
	case failed.Status == http.StatusTooManyRequests:
		return &inputerror.Error{Kind: inputerror.TooMany, Text: failed.Error(), Wait: outbound.RetryAfter(failed.RetryAfter, r.opts.Now())}
	case errors.Is(failed.Cause, outbound.ErrPrivate):
		return inputerror.Upstream.New("%v: %v; start Latchkey with --allow-private-webhooks to fetch from it", failed, outbound.ErrPrivate)
	case failed.Cause != nil:
		return inputerror.Upstream.New("%v: %s", failed, outbound.Describe(failed.Cause, failed.Vendor.Title()))
	}
	return inputerror.Upstream.New("%v", failed)
}
