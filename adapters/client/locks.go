package client

import (
	"cmp"
	"context"
	"errors"
	"time"
)

// Lock is a claim on some names or globs, until a time.
type Lock struct {
	ID          string   `json:"id"`
	WorkspaceID string   `json:"workspaceId"`
	Namespace   string   `json:"namespace"`
	Paths       []string `json:"paths"`
	Shared      bool     `json:"shared"`
	HolderID    string   `json:"holderId"`
	HolderName  string   `json:"holderName"`
	// Fence is higher than that of every earlier lock in the workspace.
	Fence      int64   `json:"fence"`
	Reason     string  `json:"reason,omitempty"`
	TTLSeconds float64 `json:"ttlSeconds"`
	CreatedAt  Time    `json:"createdAt"`
	ExpiresAt  Time    `json:"expiresAt"`
}

// NewLock needs Paths.
type NewLock struct {
	Paths []string `json:"paths"`
	// Namespace is "default" if empty. "@name" is private to that agent and admins.
	Namespace string `json:"namespace,omitempty"`
	Shared    bool   `json:"shared,omitempty"`
	Reason    string `json:"reason,omitempty"`
	// Key makes the request safe to repeat while the lock lasts. One is made up if it is empty.
	Key string `json:"key,omitempty"`
	// TTL is 15 minutes if zero.
	TTL time.Duration `json:"-"`
	// Wait is how long to wait for conflicting locks to end. It may be longer than a minute.
	Wait time.Duration `json:"-"`
	// RenewEvery is for [Client.WithLock], which notices a loss at its next renewal. It is 5 seconds if zero, and at most a third of TTL.
	RenewEvery time.Duration `json:"-"`
}

// LockQuery filters locks by the fields that are set.
type LockQuery struct {
	WorkspaceID string
	Namespace   string
	// Path keeps the locks that overlap this name or glob.
	Path   string
	Holder string
}

type ttlField struct {
	TTL float64 `json:"ttlSeconds,omitempty"`
}

// AcquireLock locks all of the paths, or fails with [CodeLockHeld].
func (c *Client) AcquireLock(ctx context.Context, wanted NewLock) (lock Lock, err error) {
	wanted.Key = cmp.Or(wanted.Key, newKey())
	_ = inTurns(wanted.Wait, func(wait time.Duration) (bool, error) {
		r := post(struct {
			NewLock
			ttlField
			Wait float64 `json:"wait,omitempty"`
		}{wanted, ttlField{wanted.TTL.Seconds()}, wait.Seconds()}, "/api/v1/locks").asIdempotent()
		r.waitInBody = wait
		lock, err = fetch[Lock](ctx, c, r)
		return ErrorCode(err) != CodeLockHeld, nil
	})
	return lock, err
}

// RenewLock makes a lock last from now, for ttl or, if that is zero, its usual time. A lock that has ended is [CodeLockNotFound].
func (c *Client) RenewLock(ctx context.Context, id string, ttl time.Duration) (Lock, error) {
	return fetch[Lock](ctx, c, post(ttlField{ttl.Seconds()}, "/api/v1/locks/{}/renew", id).asIdempotent())
}

// ReleaseLock ends a lock. One that has ended already is [CodeLockNotFound].
func (c *Client) ReleaseLock(ctx context.Context, id string) error {
	return c.call(ctx, remove("/api/v1/locks/{}", id).asIdempotent(), nil)
}

// Locks lists the live locks, oldest first.
func (c *Client) Locks(ctx context.Context, q LockQuery) ([]Lock, error) {
	all := []Lock{}
	for cursor := ""; ; {
		page, err := fetch[struct {
			Locks      []Lock
			NextCursor string
		}](ctx, c, get("/api/v1/locks").with(query{"workspaceId": q.WorkspaceID, "namespace": q.Namespace, "path": q.Path, "holder": q.Holder, "cursor": cursor}))
		if all, cursor = append(all, page.Locks...), page.NextCursor; err != nil || cursor == "" {
			return all, err
		}
	}
}

// WithLock holds and renews a lock while work runs, and then releases it. If the lock
// is lost, work's context is cancelled and WithLock returns an error that is [ErrLeaseLost].
func (c *Client) WithLock(ctx context.Context, wanted NewLock, work func(ctx context.Context, lock Lock) error) error {
	lock, err := c.AcquireLock(ctx, wanted)
	if err != nil {
		return err
	}
	renew := func(ctx context.Context) error {
		_, err := c.RenewLock(ctx, lock.ID, 0)
		return err
	}
	ttl := time.Duration(lock.TTLSeconds * float64(time.Second))
	if lost := whileRenewing(ctx, ttl, wanted.RenewEvery, renew, func(ctx context.Context) { err = work(ctx, lock) }); lost != nil {
		return lost
	}
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), handBackTimeout)
	defer cancel()
	if failure := c.ReleaseLock(ctx, lock.ID); ErrorCode(failure) != CodeLockNotFound {
		return errors.Join(err, failure)
	}
	return err
}
