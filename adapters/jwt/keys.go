package jwt

import (
	"crypto"
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/rsa"
	"crypto/x509"
	"encoding/base64"
	"encoding/json"
	"fmt"
	"math/big"
	"slices"
	"time"

	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/domain/stamp"
)

const rsaBits = 2048

type keyPair struct {
	identity.SigningKey
	private crypto.Signer
	public  webKey
}

// webKey is a public key as RFC 7518 section 6 writes it.
type webKey struct {
	Type      string             `json:"kty"`
	ID        string             `json:"kid"`
	Algorithm identity.Algorithm `json:"alg"`
	Use       string             `json:"use"`
	Modulus   string             `json:"n,omitempty"`
	Exponent  string             `json:"e,omitempty"`
	Curve     string             `json:"crv,omitempty"`
	X         string             `json:"x,omitempty"`
	Y         string             `json:"y,omitempty"`
}

func (s *signer) NewKey(algorithm identity.Algorithm) (identity.SigningKey, error) {
	var private crypto.Signer
	var err error
	if algorithm == identity.ES256 {
		private, err = ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	} else {
		private, err = rsa.GenerateKey(rand.Reader, rsaBits)
	}
	if err != nil {
		return identity.SigningKey{}, err
	}
	encoded, err := x509.MarshalPKCS8PrivateKey(private)
	id := stamp.NewID()
	return identity.SigningKey{ID: id, Algorithm: algorithm, Sealed: s.vault.Seal(encoded, id)}, err
}

func (s *signer) UseKeys(keys []identity.SigningKey) error {
	pairs := make([]keyPair, len(keys))
	for i, key := range keys {
		var err error
		if pairs[i], err = s.open(key); err != nil {
			return fmt.Errorf("signing key %s: %w", key.ID, err)
		}
	}
	s.keys.Store(&pairs)
	return nil
}

func (s *signer) open(key identity.SigningKey) (keyPair, error) {
	encoded, err := s.vault.Open(key.Sealed, key.ID)
	if err != nil {
		return keyPair{}, err
	}
	parsed, err := x509.ParsePKCS8PrivateKey(encoded)
	if err != nil {
		return keyPair{}, err
	}
	encode := base64.RawURLEncoding.EncodeToString
	public := webKey{ID: key.ID, Algorithm: key.Algorithm, Use: "sig"}
	switch private := parsed.(type) {
	case *rsa.PrivateKey:
		public.Type, public.Modulus, public.Exponent = "RSA", encode(private.N.Bytes()), encode(big.NewInt(int64(private.E)).Bytes())
		return keyPair{key, private, public}, nil
	case *ecdsa.PrivateKey:
		point, err := private.PublicKey.Bytes() // 0x04, then both coordinates at full length
		if err != nil {
			return keyPair{}, err
		}
		size := len(point) / 2
		public.Type, public.Curve, public.X, public.Y = "EC", "P-256", encode(point[1:1+size]), encode(point[1+size:])
		return keyPair{key, private, public}, nil
	default:
		return keyPair{}, fmt.Errorf("unsupported key type %T", parsed)
	}
}

func (s *signer) KeySet() json.RawMessage {
	set := struct {
		Keys []webKey `json:"keys"`
	}{Keys: []webKey{}}
	for _, key := range slices.Backward(*s.keys.Load()) {
		if key.isPublished() {
			set.Keys = append(set.Keys, key.public)
		}
	}
	encoded, _ := json.Marshal(set) // strings always encode
	return encoded
}

func (s *signer) published(match func(identity.SigningKey) bool) (keyPair, bool) {
	for _, key := range *s.keys.Load() {
		if match(key.SigningKey) && key.isPublished() {
			return key, true
		}
	}
	return keyPair{}, false
}

func (k keyPair) isPublished() bool { return k.Current() || time.Now().Before(k.PublishedUntil) }
