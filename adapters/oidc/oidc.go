// Package oidc checks the JWTs of outside OpenID Connect issuers, with coreos/go-oidc.
package oidc

import (
	"context"
	"encoding/json"
	"errors"
	"sync"
	"time"

	"github.com/coreos/go-oidc/v3/oidc"
	"github.com/go-jose/go-jose/v4"

	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/ports"
)

const (
	maxTokenBytes = 32 << 10
	// clockSkew is how far an issuer's clock may be ahead.
	clockSkew = time.Minute
)

// algorithms leaves out none and HMAC (RFC 8725 sections 2.1 and 3.1).
var algorithms = []jose.SignatureAlgorithm{
	jose.RS256, jose.RS384, jose.RS512, jose.PS256, jose.PS384, jose.PS512, jose.ES256, jose.ES384, jose.ES512, jose.EdDSA,
}

var (
	errMalformed = identity.ErrInvalidGrant.Saying("The token is not a JWT signed with an RSA, ECDSA or Ed25519 key")
	errSignature = identity.ErrInvalidGrant.Saying("None of the issuer's keys signed the token")
)

// issuers is a ports.Issuers.
type issuers struct {
	outbound ports.Outbound
	byURL    sync.Map
}

// New returns an adapter that reads issuers' documents through outbound, which must also be a ports.OutboundGetter.
func New(outbound ports.Outbound) ports.Issuers { return &issuers{outbound: outbound} }

func (s *issuers) issuer(url string) *issuer {
	known, _ := s.byURL.LoadOrStore(url, &issuer{fetch: func() (*documents, error) { return discover(s.outbound, url) }})
	return known.(*issuer)
}

func (s *issuers) Endpoints(ctx context.Context, url string) (ports.IssuerEndpoints, error) {
	found, err := s.issuer(url).documents(ctx, nil)
	if err != nil {
		return ports.IssuerEndpoints{}, err
	}
	return found.endpoints, nil
}

func (s *issuers) IssuerOf(token string) (string, error) {
	signed, err := parse(token)
	if err != nil {
		return "", err
	}
	var claims struct {
		Issuer string `json:"iss"`
	}
	if json.Unmarshal(signed.UnsafePayloadWithoutVerification(), &claims) != nil || claims.Issuer == "" {
		return "", identity.ErrInvalidGrant.Saying("The token names no issuer (iss)")
	}
	return claims.Issuer, nil
}

func (s *issuers) Verify(ctx context.Context, url, token string) (identity.Assertion, error) {
	signed, err := parse(token)
	if err != nil {
		return identity.Assertion{}, err
	}
	// The library checks the claims. Its own key set would never drop a withdrawn key, and would fetch for every bad token.
	keys := &keySet{issuer: s.issuer(url), signed: signed}
	config := &oidc.Config{SkipClientIDCheck: true, SkipExpiryCheck: true, SupportedSigningAlgs: []string{signed.Signatures[0].Header.Algorithm}}
	verified, err := oidc.NewVerifier(url, keys, config).Verify(ctx, token)
	if keys.err != nil { // which the library does not wrap
		return identity.Assertion{}, keys.err
	}
	if err != nil {
		return identity.Assertion{}, identity.ErrInvalidGrant.Saying("The token names another issuer, or has a claim of the wrong type").Because(err)
	}
	return toAssertion(url, verified)
}

func parse(token string) (*jose.JSONWebSignature, error) {
	if len(token) > maxTokenBytes {
		return nil, identity.ErrInvalidGrant.Saying("The token is longer than %d bytes", maxTokenBytes)
	}
	signed, err := jose.ParseSignedCompact(token, algorithms)
	if err != nil {
		return nil, errMalformed
	}
	return signed, nil
}

// toAssertion applies rules 2, 4, 5 and 6 of RFC 7523 section 3.
func toAssertion(issuer string, token *oidc.IDToken) (identity.Assertion, error) {
	assertion := identity.Assertion{Issuer: issuer, Subject: token.Subject, Audience: token.Audience, ExpiresAt: token.Expiry}
	var times struct {
		NotBefore json.Number `json:"nbf"`
	}
	malformed := errors.Join(token.Claims(&assertion.Claims), token.Claims(&times))
	notBefore, _ := times.NotBefore.Float64() // 0 if there is none
	now, refusal := time.Now(), identity.ErrInvalidGrant
	switch latest := now.Add(clockSkew); {
	case malformed != nil:
		return identity.Assertion{}, errMalformed
	case token.Subject == "":
		return identity.Assertion{}, refusal.Saying("The token has no subject (sub)")
	case token.Expiry.IsZero():
		return identity.Assertion{}, refusal.Saying("The token has no expiry (exp)")
	case !now.Before(token.Expiry):
		return identity.Assertion{}, refusal.Saying("The token has expired; get a new one from its issuer")
	case notBefore > float64(latest.Unix()), token.IssuedAt.After(latest):
		return identity.Assertion{}, refusal.Saying("The token is not valid yet (nbf or iat); check the clocks")
	}
	return assertion, nil
}
