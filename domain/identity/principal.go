package identity

import (
	"cmp"
	"time"

	"github.com/agenthub-go/agenthub/domain/workspace"
)

// Via is the kind of credential that a caller authenticated with.
type Via int

// The ways to authenticate.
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
	// Generation is the Credential.Generation of the secret that the caller sent, or that its JWT was issued for.
	Generation int
	// PreviousSecret is set if the caller sent a client secret that has been rotated and is in its grace period.
	PreviousSecret bool
	Role           Role
	// Person is set if the agent is a person, and Browser if it is signed in to the console.
	Person, Browser bool
	// Granted is what the token allows. The role may allow less: see Scopes.
	Granted Scopes
	// JWT is set if the caller authenticated with a JWT.
	JWT JWT
	// Bound is set for a caller that comes from a browser grant, a trust or delegation. It
	// creates and rotates no credential, and its sockets close when its token expires.
	Bound bool
	// MCPOnly is set for a bound token whose only audience is the MCP endpoint.
	MCPOnly bool
	// Delegation is set for a delegated token. Via is then that of a JWT for the credential at the start of the chain.
	Delegation *Delegation
	Origin     Origin
}

// JWT holds the fields of a token that are needed to check whether it is still valid.
type JWT struct {
	ID        string
	KeyID     string
	ExpiresAt time.Time
}

// ActorID names the caller in records: its agent, or else its token.
func (p Principal) ActorID() string { return cmp.Or(p.AgentID, p.CredentialID) }

// IsAdmin reports whether the caller manages its own workspace.
func (p Principal) IsAdmin() bool { return p.Role == RoleAdmin }

// IsOperator reports whether the caller is an admin of the default workspace, and so manages every workspace.
func (p Principal) IsOperator() bool { return p.IsAdmin() && p.WorkspaceID == workspace.DefaultID }

// Sees reports whether the workspace is visible to the caller. If it is not, its objects are reported as not found.
func (p Principal) Sees(workspaceID string) bool {
	return p.WorkspaceID == workspaceID || p.IsOperator()
}

// maxScopes returns all the scopes that the caller's role and kind of credential can have.
func (p Principal) maxScopes() Scopes {
	if p.IsAdmin() {
		return AdminScopes
	}
	switch p.Via {
	case ViaAPIToken, ViaSession, ViaHub:
		return basicScopes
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
func (p Principal) Scopes() Scopes { return p.Granted & p.maxScopes() }

// Need returns an error unless the caller has at least one of the scopes. With an empty set, any agent passes.
func (p Principal) Need(anyOf Scopes) error {
	possible := p.maxScopes() & anyOf
	switch {
	case p.Scopes()&anyOf != 0, anyOf == 0 && p.AgentID != "":
		return nil
	case possible != 0:
		return ErrInsufficientScope.Saying("The token lacks the scope %s", possible.Names()[0]).Because(MissingScopeError(possible.Names()[0]))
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
