// Package argon2 hashes API tokens with argon2id, as rarely as it safely can.
package argon2

import (
	"context"
	"crypto/hmac"
	"crypto/sha256"
	"encoding/hex"
	"runtime"

	"github.com/alexedwards/argon2id"
	"github.com/maypok86/otter/v2"

	"github.com/agenthub-go/agenthub/domain/fault"
	"github.com/agenthub-go/agenthub/ports"
)

const (
	// Eight bytes are enough to reject guesses, and too few to replace the hash.
	quickCheckBytes     = 8
	maxCachedResults    = 100_000
	maxConcurrentHashes = 4
)

// params is OWASP's recommendation: 19 MiB, two passes, one thread.
var params = &argon2id.Params{Memory: 19 * 1024, Iterations: 2, Parallelism: 1, SaltLength: 16, KeyLength: 32}

// hasher is a ports.TokenHasher.
type hasher struct {
	key []byte
	// slots bounds the hashes that run at once, and so their memory.
	slots chan struct{}
	// results is keyed by a digest of the token and its hash.
	results *otter.Cache[[sha256.Size]byte, bool]
}

// New returns a hasher whose quick checks are keyed with key.
func New(key []byte) ports.TokenHasher {
	return &hasher{
		key:     key,
		slots:   make(chan struct{}, min(runtime.GOMAXPROCS(0), maxConcurrentHashes)),
		results: otter.Must(&otter.Options[[sha256.Size]byte, bool]{MaximumSize: maxCachedResults}),
	}
}

func (h *hasher) Hash(ctx context.Context, token string) (string, error) {
	if err := h.acquire(ctx); err != nil {
		return "", err
	}
	defer h.release()
	hash, err := argon2id.CreateHash(token, params)
	if err == nil {
		h.results.Set(h.digest(token+hash), true)
	}
	return hash, err
}

func (h *hasher) Verify(ctx context.Context, token, hash string) (bool, error) {
	compare := func(ctx context.Context, _ [sha256.Size]byte) (bool, error) {
		if err := h.acquire(ctx); err != nil {
			return false, err
		}
		defer h.release()
		return argon2id.ComparePasswordAndHash(token, hash)
	}
	right, err := h.results.Get(ctx, h.digest(token+hash), otter.LoaderFunc[[sha256.Size]byte, bool](compare))
	if err != nil && ctx.Err() != nil {
		err = fault.ErrUnavailable.Because(err)
	}
	return right, err
}

func (h *hasher) QuickCheck(token string) string {
	digest := h.digest(token)
	return hex.EncodeToString(digest[:quickCheckBytes])
}

func (h *hasher) digest(text string) [sha256.Size]byte {
	mac := hmac.New(sha256.New, h.key)
	mac.Write([]byte(text))
	return [sha256.Size]byte(mac.Sum(nil))
}

func (h *hasher) acquire(ctx context.Context) error {
	select {
	case h.slots <- struct{}{}:
		return nil
	case <-ctx.Done():
		return fault.ErrUnavailable.Because(ctx.Err())
	}
}

func (h *hasher) release() { <-h.slots }
