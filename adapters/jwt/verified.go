package jwt

import (
	"crypto/sha256"
	"encoding/binary"
	"sync/atomic"

	"github.com/agenthub-go/agenthub/domain/identity"
)

// verifiedToken is the digest of a token whose signature was found good, with its content.
type verifiedToken struct {
	digest [sha256.Size]byte
	claims identity.Claims
}

// verifiedTokens has one place for each token, which a newer one may take.
type verifiedTokens [4096]atomic.Pointer[verifiedToken]

// Verify checks the signature of a token only when it is new, since an agent sends the same one with every request.
// Whether the token has expired or was revoked is for the caller to ask each time.
func (s *signer) Verify(token string) (identity.Claims, error) {
	digest := sha256.Sum256([]byte(token))
	place := &s.verified[int(binary.BigEndian.Uint16(digest[:]))%len(s.verified)]
	if known := place.Load(); known != nil && known.digest == digest && s.stillPublished(known.claims.KeyID) {
		return known.claims, nil
	}
	claims, err := s.verify(token)
	if err == nil {
		place.Store(&verifiedToken{digest: digest, claims: claims})
	}
	return claims, err
}

// stillPublished is true of a session, which has no key id.
func (s *signer) stillPublished(keyID string) bool {
	_, published := s.published(func(key identity.SigningKey) bool { return key.ID == keyID })
	return published || keyID == ""
}
