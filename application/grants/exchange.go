package grants

import (
	"context"
	"errors"

	"github.com/agenthub-go/agenthub/application/journal"
	"github.com/agenthub-go/agenthub/application/tokens"
	"github.com/agenthub-go/agenthub/domain/audit"
	"github.com/agenthub-go/agenthub/domain/grant"
	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/domain/stamp"
)

var errNoGrant = identity.ErrInvalidGrant.Saying("The code or refresh token is unknown, or its grant has ended; log in again")

// Authenticate checks a code or a refresh token without using it up. The principal is good only for Exchange.
func (s *Service) Authenticate(ctx context.Context, proof grant.Proof, origin identity.Origin) (identity.Principal, error) {
	g, err := s.find(ctx, proof)
	if err == nil {
		_, _, err = g.Accept(proof, stamp.Now())
	}
	if err != nil {
		return identity.Principal{}, s.refuse(ctx, g, origin, err)
	}
	return s.authority.AuthenticateBound(ctx, g.ID, g.Scopes, origin)
}

// Exchange uses up the proof of a caller from Authenticate, and returns an access token and the next refresh token.
func (s *Service) Exchange(ctx context.Context, caller identity.Principal, proof grant.Proof, request tokens.Request) (tokens.Token, string, error) {
	g, err := s.find(ctx, proof)
	if err != nil {
		return tokens.Token{}, "", err
	}
	if g.ID != caller.CredentialID {
		return tokens.Token{}, "", errNoGrant
	}
	for _, resource := range request.Resources { // RFC 8707 section 2.2
		if !s.authority.MeansHub(resource) || s.authority.MeansMCP(resource) != s.authority.MeansMCP(g.Resource) {
			return tokens.Token{}, "", identity.ErrInvalidTarget.Saying("resource must be %s, for which the grant was given", g.Resource)
		}
	}
	var scopes identity.Scopes
	if proof.RefreshToken != "" { // RFC 6749 section 6: it may ask for less
		scopes, _ = identity.ParseScopes(request.Scope)
	}
	// The token comes first. If a kill switch or a quota refused it after the rotation, the client's next try would look like theft.
	token, err := s.tokens.GrantBound(ctx, caller, tokens.BoundRequest{
		Request:  tokens.Request{Scope: scopes.String(), Resources: []string{g.Resource}},
		ClientID: g.ClientID,
		Metadata: audit.Metadata{"clientId": g.ClientID, "grantedBy": g.PersonID},
	})
	if err != nil {
		return tokens.Token{}, "", err
	}
	refreshToken, err := s.useUp(ctx, g.WorkspaceID, proof)
	if err != nil {
		return tokens.Token{}, "", s.refuse(ctx, g, caller.Origin, err)
	}
	return token, refreshToken, nil
}

func (s *Service) useUp(ctx context.Context, workspaceID string, proof grant.Proof) (refreshToken string, err error) {
	err = s.change(ctx, workspaceID, func(ctx context.Context, _ *journal.Change) error {
		g, err := s.find(ctx, proof)
		if err != nil {
			return err
		}
		if g, refreshToken, err = g.Accept(proof, stamp.Now()); err != nil {
			return err
		}
		return s.store.Grants.Put(ctx, g)
	})
	return refreshToken, err
}

// GiveUp ends the grant that a refresh token or an access token is from, for its client (RFC 7009 section 2.1). A grant
// that has ended is no error. Any other token takes a credential to revoke, so it is identity.ErrUnauthenticated.
func (s *Service) GiveUp(ctx context.Context, clientID, token string, origin identity.Origin) error {
	var g grant.Grant
	var err error
	if family, ok := grant.FamilyHash(token); ok {
		g, err = s.store.Grants.ByFamily(ctx, family)
	} else if claims, notJWT := s.authority.Claims(ctx, token); notJWT == nil && claims.ClientID != "" {
		if !stamp.Now().Before(claims.ExpiresAt) { // an old token proves nothing
			return nil
		}
		g, err = s.store.Grants.Get(ctx, claims.CredentialID)
	} else {
		return identity.ErrUnauthenticated.Saying("Send client_id and client_secret, in the body or by Basic authentication")
	}
	switch {
	case errors.Is(err, grant.ErrNotFound):
		return nil
	case err != nil:
		return err
	case clientID != "" && clientID != g.ClientID:
		return identity.ErrInvalidGrant.Saying("The token was issued to another client_id")
	default:
		return s.endAlone(ctx, holderOf(g, origin), g)
	}
}

func (s *Service) find(ctx context.Context, proof grant.Proof) (g grant.Grant, err error) {
	if proof.RefreshToken == "" {
		g, err = s.store.Grants.ByCode(ctx, identity.HashSecret(proof.Code))
	} else {
		family, _ := grant.FamilyHash(proof.RefreshToken)
		g, err = s.store.Grants.ByFamily(ctx, family)
	}
	if errors.Is(err, grant.ErrNotFound) {
		return grant.Grant{}, errNoGrant
	}
	return g, err
}

// refuse audits a proof that was not accepted, and ends the grant of one that was used before.
func (s *Service) refuse(ctx context.Context, g grant.Grant, origin identity.Origin, cause error) error {
	switch {
	case errors.Is(cause, grant.ErrReused):
		if err := s.endAlone(context.WithoutCancel(ctx), identity.Principal{Origin: origin}, g); err != nil {
			return err
		}
		return s.auditRefusal(holderOf(g, origin), "reused", cause)
	case errors.Is(cause, identity.ErrInvalidGrant):
		return s.auditRefusal(holderOf(g, origin), "invalid_credential", cause)
	default:
		return cause
	}
}

func (s *Service) endAlone(ctx context.Context, actor identity.Principal, g grant.Grant) error {
	return s.change(ctx, g.WorkspaceID, func(ctx context.Context, change *journal.Change) error { return s.end(ctx, change, actor, g.ID) })
}

// holderOf names the grant's client in the audit log.
func holderOf(g grant.Grant, origin identity.Origin) identity.Principal {
	return identity.Principal{WorkspaceID: g.WorkspaceID, AgentID: g.AgentID, CredentialID: g.ID, Origin: origin}
}
