package files

import (
	"context"
	"crypto/sha256"
	"hash"
	"io"
	"sync"
	"time"

	"github.com/agenthub-go/agenthub/domain/fault"
	"github.com/agenthub-go/agenthub/domain/file"
	"github.com/agenthub-go/agenthub/domain/stamp"
)

// reserveStep is how far an upload of unknown size may run ahead of the space that is set aside for it.
const reserveStep = 4 << 20

// uploadReader measures an upload as the store reads it, keeps it within the limits, and renews its lease.
type uploadReader struct {
	service *Service
	ctx     context.Context
	content io.Reader
	// file is the record as it was last stored.
	file file.File

	size    int64
	hash    hash.Hash
	failure error
	// start holds the first bytes, from which the type is found.
	start []byte
}

func newUploadReader(ctx context.Context, s *Service, f file.File, content io.Reader) *uploadReader {
	return &uploadReader{service: s, ctx: ctx, content: content, file: f, hash: sha256.New()}
}

func (r *uploadReader) Read(into []byte) (int, error) {
	if r.failure != nil {
		return 0, r.failure
	}
	n, err := r.content.Read(into)
	r.size += int64(n)
	r.hash.Write(into[:n])
	r.start = append(r.start, into[:min(n, sniffBytes-len(r.start))]...)
	if err != nil && err != io.EOF { // Only io.EOF itself means a proper end.
		r.failure = errCutOff(err)
	} else {
		r.failure = r.check()
	}
	if r.failure != nil {
		return 0, r.failure
	}
	return n, err
}

func (r *uploadReader) check() error {
	s, lease := r.service, r.service.uploadLease()
	switch {
	case r.ctx.Err() != nil:
		return interruption(r.ctx)
	case r.size > s.settings.MaxSize:
		return s.errTooLarge()
	case r.size < r.file.Size+reserveStep && time.Until(r.file.ExpiresAt) > lease*3/4:
		return nil
	}
	r.file.Size, r.file.ExpiresAt = max(r.size, r.file.Size), stamp.Now().Add(lease)
	return asLapsed(s.reserve(r.ctx, r.file, s.store.Files.Update))
}

const (
	// uploadsPerAgent bounds the buffers that one agent can hold on a node.
	uploadsPerAgent = 16
	slotWait        = 20 * time.Second
)

// uploadSlots makes an agent's further uploads wait.
type uploadSlots struct {
	mu      sync.Mutex
	byAgent map[string]*agentSlots
}

type agentSlots struct {
	taken chan struct{}
	// users counts the uploads that hold a slot or wait for one.
	users int
}

func (u *uploadSlots) acquire(ctx context.Context, agentID string) (release func(), err error) {
	slots := u.count(agentID, +1)
	select {
	case slots.taken <- struct{}{}:
		return func() {
			<-slots.taken
			u.count(agentID, -1)
		}, nil
	case <-ctx.Done():
		err = interruption(ctx)
	case <-time.After(slotWait):
		err = fault.ErrRateLimited.Saying("An agent may run %d uploads at once; send this one again when another has ended", uploadsPerAgent)
	}
	u.count(agentID, -1)
	return nil, err
}

func (u *uploadSlots) count(agentID string, change int) *agentSlots {
	u.mu.Lock()
	defer u.mu.Unlock()
	if u.byAgent == nil {
		u.byAgent = map[string]*agentSlots{}
	}
	slots := u.byAgent[agentID]
	if slots == nil {
		slots = &agentSlots{taken: make(chan struct{}, uploadsPerAgent)}
		u.byAgent[agentID] = slots
	}
	if slots.users += change; slots.users == 0 {
		delete(u.byAgent, agentID)
	}
	return slots
}
