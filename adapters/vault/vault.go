// Package vault encrypts secrets at rest with AES-256-GCM.
package vault

import (
	"crypto/aes"
	"crypto/cipher"
)

// Vault is a ports.Vault.
type Vault struct{ aead cipher.AEAD }

// New returns a vault with a 32-byte key.
func New(key []byte) (*Vault, error) {
	block, err := aes.NewCipher(key)
	if err != nil {
		return nil, err
	}
	aead, err := cipher.NewGCMWithRandomNonce(block)
	return &Vault{aead: aead}, err
}

func (v *Vault) Seal(secret []byte, label string) []byte {
	return v.aead.Seal(nil, nil, secret, []byte(label)) //nolint:gosec // this AEAD draws its own nonce
}

func (v *Vault) Open(sealed []byte, label string) ([]byte, error) {
	return v.aead.Open(nil, nil, sealed, []byte(label))
}
