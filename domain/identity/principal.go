package identity

import (
	"cmp"
	"time"

	"github.com/agenthub-go/agenthub/domain/workspace"
)

// Via says what a principal showed to prove itself.
type Via int

// The ways in.
const (
	Anonymous Via = iota
	ViaAPIToken
	ViaSession
	ViaClientSecret
	ViaAccessToken
	ViaWorkspaceToken
	ViaRegistrationToken
	ViaStaticToken
	// ViaHub is the hub acting by itself or as an agent: development mode, and built-in agents.
	ViaHub
)

// Origin is where a request came from, for the audit log.
type Origin struct {
	Address   string
	UserAgent string
}

// Principal is an authenticated caller, whatever its credential.
type Principal struct {
	Via          Via
	WorkspaceID  string
	AgentID      string
	CredentialID string
	// Generation is that of the credential's secret which the caller, or its JWT's buyer, showed.
	Generation int
	Role       Role
	// Granted is what the token allows. The role may allow less: see Scopes.
	Granted Scopes
	// JWT is set when the caller showed one.
	JWT    JWT
	Origin Origin
}

// JWT is what must be remembered of a token to notice that it was revoked.
type JWT struct {
	ID        string
	KeyID     string
	ExpiresAt time.Time
}

// ActorID names the caller in records: its agent, or else its token.
func (p Principal) ActorID() string { return cmp.Or(p.AgentID, p.CredentialID) }

// IsAdmin reports whether the caller governs its own workspace.
func (p Principal) IsAdmin() bool { return p.Role == RoleAdmin }

// IsOperator reports whether the caller governs every workspace.
func (p Principal) IsOperator() bool { return p.IsAdmin() && p.WorkspaceID == workspace.DefaultID }

// Sees reports whether the objects of a workspace exist at all for the caller.
func (p Principal) Sees(workspaceID string) bool {
	return p.WorkspaceID == workspaceID || p.IsOperator()
}

// ceiling is the most that this kind of credential can do with the caller's role.
func (p Principal) ceiling() Scopes {
	if p.IsAdmin() {
		return AdminScopes
	}
	switch p.Via {
	case ViaAPIToken, ViaSession, ViaHub:
		return talkScopes
	case ViaClientSecret, ViaAccessToken:
		return clientScopes
	case ViaWorkspaceToken:
		return PublicScopes | WorkspaceSelf
	case ViaStaticToken:
		return PublicScopes
	default:
		return 0
	}
}

// Scopes is what the caller may do now.
func (p Principal) Scopes() Scopes { return p.Granted & p.ceiling() }

// Need refuses a caller that holds none of the given scopes. An empty set asks only for an agent.
func (p Principal) Need(anyOf Scopes) error {
	possible := p.ceiling() & anyOf
	switch {
	case p.Scopes()&anyOf != 0, anyOf == 0 && p.AgentID != "":
		return nil
	case possible != 0:
		return ErrInsufficientScope.Saying("The token lacks the scope %s", possible.Names()[0])
	case p.AgentID == "":
		return ErrForbidden.Saying("This kind of token cannot do that")
	case anyOf&clientScopes != 0:
		return ErrForbidden.Saying("This needs an admin, or an OAuth access token with the scope %s", anyOf.Names()[0])
	case anyOf&AdminScopes != 0:
		return ErrForbidden
	default:
		return ErrForbidden.Saying("This needs a workspace's token, not an agent's")
	}
}
