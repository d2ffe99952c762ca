package ports

import "context"

// MasterKey lets a database change its master key. Without it the key is fixed.
type MasterKey interface {
	// Rotate replaces the fact "master key" and the earlier keys, and passes every secret that a Vault has
	// sealed through reseal, with its label. It fails while a node reports through Presence.
	Rotate(ctx context.Context, fingerprint string, earlierKeys []byte, reseal func(sealed []byte, label string) ([]byte, error)) error
	// EarlierKeys returns what the last Rotate stored, or nothing.
	EarlierKeys(ctx context.Context) ([]byte, error)
}
