// Package consolelinks holds the use cases of one-time links that sign in to the console.
package consolelinks

import (
	"context"
	"encoding/base64"
	"strings"
	"time"

	"github.com/agenthub-go/agenthub/application/access"
	"github.com/agenthub-go/agenthub/application/journal"
	"github.com/agenthub-go/agenthub/application/tokens"
	"github.com/agenthub-go/agenthub/domain/audit"
	"github.com/agenthub-go/agenthub/domain/fault"
	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/domain/stamp"
	"github.com/agenthub-go/agenthub/ports"
)

const (
	lifetime = 10 * time.Minute
	// kind names a link in the audit log, and to the vault.
	kind = "console_link"
)

var errDead = identity.ErrSignInRefused.Saying("This link has expired or was used before. Run “agenthub console” for a new one")

// Service makes and redeems links. A link's code is its token's id and its expiry, sealed, so only a used one is stored.
type Service struct {
	store     ports.Storage
	authority *access.Authority
	journal   *journal.Journal
	tokens    *tokens.Service
	vault     ports.Vault
}

// New returns the use cases.
func New(store ports.Storage, authority *access.Authority, j *journal.Journal, t *tokens.Service, vault ports.Vault) *Service {
	return &Service{store: store, authority: authority, journal: j, tokens: t, vault: vault}
}

// Create returns a code that does once what pasting the caller's API token would. A JWT gets none, since it would outlive itself.
func (s *Service) Create(ctx context.Context, caller identity.Principal) (code string, expiresAt time.Time, err error) {
	if caller, err = s.authority.Require(ctx, caller, 0); err != nil {
		return "", expiresAt, err
	}
	if caller.Via != identity.ViaAPIToken {
		return "", expiresAt, identity.ErrForbidden.Saying("Only an API token can get a link to the console")
	}
	if err := caller.Need(caller.Role.ConsoleScope()); err != nil {
		return "", expiresAt, err
	}
	expiresAt = stamp.Now().Add(lifetime)
	sealed := s.vault.Seal([]byte(caller.CredentialID+" "+stamp.Format(expiresAt)), kind)
	err = s.journal.Record(caller, audit.Entry{Action: audit.TokenIssued, AgentID: caller.AgentID, Metadata: audit.Metadata{"kind": kind}})
	return base64.RawURLEncoding.EncodeToString(sealed), expiresAt, err
}

// Owner returns whom a code signs in, without using it up.
func (s *Service) Owner(ctx context.Context, code string, origin identity.Origin) (identity.Agent, error) {
	caller, _, err := s.open(ctx, code, origin)
	if err != nil {
		return identity.Agent{}, err
	}
	return s.authority.Agent(ctx, caller, caller.AgentID)
}

// Redeem uses up a code, and returns a console session.
func (s *Service) Redeem(ctx context.Context, code string, origin identity.Origin) (tokens.Token, error) {
	caller, id, err := s.open(ctx, code, origin)
	if err != nil {
		return tokens.Token{}, err
	}
	var first bool
	err = s.store.InTx(ctx, func(ctx context.Context) (err error) {
		first, err = s.store.Revocations.Add(ctx, id, time.Now().Add(2*lifetime))
		return err
	})
	if err != nil {
		return tokens.Token{}, err
	}
	if !first {
		return tokens.Token{}, s.refuse(caller, "reused")
	}
	return s.tokens.SignIn(ctx, caller)
}

// open returns the principal of the API token that made a code, and an id for the code.
func (s *Service) open(ctx context.Context, code string, origin identity.Origin) (identity.Principal, string, error) {
	sealed, _ := base64.RawURLEncoding.DecodeString(code) // the vault refuses what is left of a bad one
	content, err := s.vault.Open(sealed, kind)
	credentialID, expiry, _ := strings.Cut(string(content), " ")
	if expiresAt, _ := time.Parse(time.RFC3339, expiry); err != nil || !time.Now().Before(expiresAt) {
		return identity.Principal{}, "", s.refuse(identity.Principal{Origin: origin}, "invalid_credential")
	}
	token, err := s.authority.Credential(ctx, credentialID)
	if err != nil {
		return identity.Principal{}, "", err
	}
	caller := identity.Principal{
		Via: identity.ViaAPIToken, WorkspaceID: token.WorkspaceID, AgentID: token.AgentID, CredentialID: token.ID, Granted: token.Scopes(), Origin: origin,
	}
	if _, err = s.authority.Current(ctx, caller); fault.Is(err, fault.Unauthenticated) {
		err = s.refuse(caller, "invalid_credential")
	}
	return caller, identity.HashSecret(string(sealed)), err
}

func (s *Service) refuse(attempt identity.Principal, reason string) error {
	return s.authority.AuditFailedLogin(attempt, audit.Metadata{"kind": kind, "reason": reason}, errDead)
}
