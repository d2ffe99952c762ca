// Package jwt signs and verifies the hub's tokens.
package jwt

import (
	"cmp"
	"errors"
	"sync/atomic"
	"time"

	"github.com/golang-jwt/jwt/v5"

	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/ports"
)

// accessTokenType is the typ of RFC 9068 section 2.1.
const accessTokenType = "at+jwt"

var (
	errNoKey        = errors.New("no signing key is loaded")
	errWrongForm    = errors.New("the token's algorithm or type does not fit its key")
	errWrongIssuer  = errors.New("the token is from another issuer")
	errMissingClaim = errors.New("the token lacks a claim")
)

// signer is a ports.Signer.
type signer struct {
	issuer        string
	sessionSecret []byte
	vault         ports.Vault
	parser        *jwt.Parser
	keys          atomic.Pointer[[]keyPair]
	verified      verifiedTokens
}

// New returns a signer that signs sessions with the secret, and keeps its private keys in the vault.
func New(issuer string, sessionSecret []byte, vault ports.Vault) ports.Signer {
	s := &signer{
		issuer: issuer, sessionSecret: sessionSecret, vault: vault,
		parser: jwt.NewParser(
			jwt.WithValidMethods([]string{"HS256", string(identity.RS256), string(identity.ES256)}),
			jwt.WithStrictDecoding(), jwt.WithoutClaimsValidation(),
		),
	}
	s.keys.Store(&[]keyPair{})
	return s
}

// payload holds the claims of all kinds of token. Each kind leaves out those that it does not need.
type payload struct {
	Issuer       string        `json:"iss,omitempty"`
	Subject      string        `json:"sub"`
	Audience     audience      `json:"aud,omitempty"`
	AgentID      string        `json:"agentId,omitempty"`
	ClientID     string        `json:"client_id,omitempty"`
	WorkspaceID  string        `json:"workspace_id,omitempty"`
	Role         identity.Role `json:"role,omitempty"`
	Scope        *string       `json:"scope,omitempty"`
	CredentialID string        `json:"cid,omitempty"`
	Generation   int           `json:"gen,omitempty"`
	Actor        *actor        `json:"act,omitempty"`
	Rooms        []string      `json:"rooms,omitempty"`
	IssuedAt     int64         `json:"iat"`
	ExpiresAt    int64         `json:"exp"`
	ID           string        `json:"jti"`

	// Only for its methods, which make this a jwt.Claims. The parser is told not to call them.
	jwt.RegisteredClaims `json:"-"`
}

// actor is the act claim of RFC 8693 section 4.1: the token's holder, around those who held the tokens before it.
type actor struct {
	Subject string `json:"sub"`
	Before  *actor `json:"act,omitempty"`
}

func (s *signer) Sign(claims identity.Claims) (string, error) {
	p := payload{
		Subject: claims.Subject, CredentialID: claims.CredentialID, ID: claims.ID,
		IssuedAt: claims.IssuedAt.Unix(), ExpiresAt: claims.ExpiresAt.Unix(),
	}
	if claims.Use == identity.ForSession {
		p.AgentID, p.Role, p.Scope = claims.Subject, claims.Role, new(claims.Scopes.String())
		return jwt.NewWithClaims(jwt.SigningMethodHS256, p).SignedString(s.sessionSecret)
	}
	key, ok := s.published(identity.SigningKey.Current)
	if !ok {
		return "", errNoKey
	}
	p.Issuer, p.Audience, p.WorkspaceID = s.issuer, claims.Audience, claims.WorkspaceID
	token := jwt.NewWithClaims(jwt.GetSigningMethod(string(key.Algorithm)), &p)
	token.Header["kid"] = key.ID
	if claims.Use == identity.ForAccess {
		p.ClientID, p.Generation, p.Scope = cmp.Or(claims.ClientID, claims.Subject), claims.Generation, new(claims.Scopes.String())
		token.Header["typ"] = accessTokenType
	}
	if d := claims.Delegation; d != nil {
		p.Rooms = d.RoomIDs
		for _, name := range d.Actors {
			p.Actor = &actor{Subject: name, Before: p.Actor}
		}
	}
	return token.SignedString(key.private)
}

func (s *signer) verify(token string) (identity.Claims, error) {
	var p payload
	parsed, err := s.parser.ParseWithClaims(token, &p, s.keyFor)
	if err != nil {
		return identity.Claims{}, err
	}
	if p.Subject == "" || p.ID == "" || p.CredentialID == "" || p.Scope == nil {
		return identity.Claims{}, errMissingClaim
	}
	claims := identity.Claims{
		Use: identity.ForSession, ID: p.ID, Subject: p.Subject, WorkspaceID: p.WorkspaceID, CredentialID: p.CredentialID,
		Generation: p.Generation, Role: p.Role, Audience: p.Audience,
		IssuedAt: time.Unix(p.IssuedAt, 0), ExpiresAt: time.Unix(p.ExpiresAt, 0),
	}
	claims.Scopes, _ = identity.ParseScopes(*p.Scope)
	if parsed.Method == jwt.SigningMethodHS256 {
		return claims, nil
	}
	if p.Issuer != s.issuer {
		return identity.Claims{}, errWrongIssuer
	}
	claims.Use = identity.ForAccess
	if p.ClientID != p.Subject {
		claims.ClientID = p.ClientID
	}
	claims.KeyID, _ = parsed.Header["kid"].(string)
	return claims, nil
}

// keyFor ties each key to one algorithm and one type of token (RFC 8725 sections 3.1 and 3.11).
func (s *signer) keyFor(token *jwt.Token) (any, error) {
	kind, _ := token.Header["typ"].(string)
	if session := token.Method == jwt.SigningMethodHS256; session == (kind == accessTokenType) {
		return nil, errWrongForm
	} else if session {
		return s.sessionSecret, nil
	}
	id, _ := token.Header["kid"].(string)
	key, ok := s.published(func(key identity.SigningKey) bool { return key.ID == id })
	if !ok {
		return nil, ports.ErrUnknownKey
	}
	if token.Method.Alg() != string(key.Algorithm) {
		return nil, errWrongForm
	}
	return key.private.Public(), nil
}
