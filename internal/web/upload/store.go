package upload

import (
	"context"
	"crypto/hmac"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"net/url"
	"slices"
	"time"

	"github.com/redis/go-redis/v9"

	"latchkey/internal/infra/lock"
	"latchkey/internal/infra/redisconn"
)

// An account has a set of its uploads' ids, and each upload has up to three keys.
// No command touches two of them, so they may lie anywhere on a Cluster.
const (
	recordPart = "record" // the Upload, sealed
	filePart   = "file"   // its content, gzipped and sealed
	leasePart  = "lease"  // exists while an instance is importing it

	// storeVersion is in every key. An upload of another version is not seen, and expires.
	storeVersion = "1"
	// leaseTime is how long an import seems to go on after its instance has died.
	leaseTime = 15 * time.Second
	// rememberedFor is how long an imported file's digest is kept.
	rememberedFor = 90 * 24 * time.Hour
)

func (s *Service) indexKey(account string) string {
	return s.opts.Prefix + ":upload:" + storeVersion + ":" + url.QueryEscape(account)
}

func (s *Service) key(u *Upload, part string) string {
	return s.indexKey(u.Account) + ":" + url.QueryEscape(u.ID) + ":" + part
}

// idOf is keyed, so that an id in a URL does not confirm a guess at the file.
func (s *Service) idOf(account, name string, content []byte) string {
	mac := hmac.New(sha256.New, s.opts.Key.For("ids"))
	fmt.Fprintf(mac, "%q %q ", account, name)
	mac.Write(content)
	return hex.EncodeToString(mac.Sum(nil)[:12])
}

// locked lets one change at a time be made to an account's uploads.
func (s *Service) locked(ctx context.Context, account string, work func(context.Context) error) error {
	return lock.Locks{Redis: s.opts.Redis, Prefix: s.opts.Prefix}.With(ctx, "uploads:"+url.QueryEscape(account), work)
}

// change saves what edit makes of an upload, unless edit fails.
func (s *Service) change(ctx context.Context, account, id string, edit func(*Upload) error) (u *Upload, err error) {
	err = s.locked(ctx, account, func(ctx context.Context) error {
		if u, err = s.load(ctx, account, id); err != nil {
			return err
		} else if err := edit(u); err != nil {
			return err
		}
		return s.save(ctx, u, nil)
	})
	return u, err
}

// save renews an upload's lifetime, and drops its file once that is not needed.
// packed is nil if the file is stored already.
func (s *Service) save(ctx context.Context, u *Upload, packed []byte) error {
	record, err := json.Marshal(u)
	if err != nil {
		return fmt.Errorf("encoding an upload: %w", err)
	}
	pipe := redisconn.Commands(s.opts.Redis).Pipeline()
	seal := func(part string, value []byte) {
		key := s.key(u, part)
		pipe.Set(ctx, key, s.opts.Key.For(key).Seal(string(value)), Lifetime)
	}
	if packed != nil {
		seal(filePart, packed)
	} else if u.Progress.Stage.isRunning() {
		pipe.Set(ctx, s.key(u, leasePart), "", leaseTime)
	}
	seal(recordPart, record)
	if u.Progress.Stage.holdsFile() {
		pipe.Expire(ctx, s.key(u, filePart), Lifetime)
	} else {
		pipe.Del(ctx, s.key(u, filePart))
	}
	pipe.SAdd(ctx, s.indexKey(u.Account), u.ID)
	pipe.Expire(ctx, s.indexKey(u.Account), Lifetime)
	if _, err := pipe.Exec(ctx); err != nil {
		return fmt.Errorf("storing an upload: %w", err)
	}
	return nil
}

func (s *Service) open(ctx context.Context, u *Upload, part string) ([]byte, error) {
	key := s.key(u, part)
	sealed, err := redisconn.Commands(s.opts.Redis).Get(ctx, key).Bytes()
	if err != nil && !errors.Is(err, redis.Nil) {
		return nil, fmt.Errorf("reading an upload: %w", err)
	} else if value := s.opts.Key.For(key).Open(sealed); value != "" {
		return []byte(value), nil
	}
	return nil, ErrUnknown
}

// load finds an import stopped if its instance has let the lease run out.
func (s *Service) load(ctx context.Context, account, id string) (*Upload, error) {
	u := &Upload{Account: account, ID: id}
	record, err := s.open(ctx, u, recordPart)
	if err != nil {
		return nil, err
	} else if err := json.Unmarshal(record, u); err != nil {
		return nil, fmt.Errorf("decoding an upload: %w", err)
	}
	if u.Progress.Stage.isRunning() {
		if leases, err := redisconn.Commands(s.opts.Redis).Exists(ctx, s.key(u, leasePart)).Result(); err != nil {
			return nil, fmt.Errorf("reading an upload: %w", err)
		} else if leases == 0 {
			u.Progress.Stage, u.Progress.Problem = Stopped, instanceGone
		}
	}
	return u, nil
}

// content returns an upload's file, unpacked.
func (s *Service) content(ctx context.Context, u *Upload) ([]byte, error) {
	packed, err := s.open(ctx, u, filePart)
	if err != nil {
		return nil, err
	}
	return gunzip(packed)
}

// remember notes that an account has imported a file's events, and reports whether that was known.
// It serves a file that brings no booking, and so leaves its digest in no event's id.
func (s *Service) remember(ctx context.Context, account, digest string) (wasKnown bool, err error) {
	key := s.indexKey(account) + ":imported:" + hex.EncodeToString(s.opts.Key.For("imported " + digest)[:12])
	isFirst, err := redisconn.Commands(s.opts.Redis).SetNX(ctx, key, "", rememberedFor).Result()
	if err != nil {
		return false, fmt.Errorf("noting an import: %w", err)
	}
	return !isFirst, nil
}

// all returns the newest first.
func (s *Service) all(ctx context.Context, account string) (uploads []*Upload, err error) {
	ids, err := redisconn.Commands(s.opts.Redis).SMembers(ctx, s.indexKey(account)).Result()
	if err != nil {
		return nil, fmt.Errorf("listing uploads: %w", err)
	}
	for _, id := range ids {
		if u, err := s.load(ctx, account, id); errors.Is(err, ErrUnknown) {
			redisconn.Commands(s.opts.Redis).SRem(ctx, s.indexKey(account), id) // If this fails, the next listing tries again.
		} else if err != nil {
			return nil, err
		} else {
			uploads = append(uploads, u)
		}
	}
	slices.SortFunc(uploads, func(a, b *Upload) int { return b.Added.Compare(a.Added) })
	return uploads, nil
}

func (s *Service) remove(ctx context.Context, u *Upload) error {
	pipe := redisconn.Commands(s.opts.Redis).Pipeline()
	for _, part := range []string{filePart, recordPart, leasePart} {
		pipe.Del(ctx, s.key(u, part))
	}
	pipe.SRem(ctx, s.indexKey(u.Account), u.ID)
	if _, err := pipe.Exec(ctx); err != nil {
		return fmt.Errorf("deleting an upload: %w", err)
	}
	return nil
}
