// Package vault encrypts secrets at rest with AES-256-GCM.
package vault

import (
	"crypto/aes"
	"crypto/cipher"

	"github.com/agenthub-go/agenthub/ports"
)

// vault is a ports.Vault.
type vault struct{ aead cipher.AEAD }

// New returns a vault with a 32-byte key.
func New(key []byte) (ports.Vault, error) {
	block, err := aes.NewCipher(key)
	if err != nil {
		return nil, err
	}
	aead, err := cipher.NewGCMWithRandomNonce(block)
	return &vault{aead: aead}, err
}

func (v *vault) Seal(secret []byte, label string) []byte {
	return v.aead.Seal(nil, nil, secret, []byte(label)) //nolint:gosec // this AEAD draws its own nonce
}

func (v *vault) Open(sealed []byte, label string) ([]byte, error) {
	return v.aead.Open(nil, nil, sealed, []byte(label))
}
