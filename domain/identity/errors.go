package identity

import "github.com/agenthub-go/agenthub/domain/fault"

// Failures to authenticate or authorize.
var (
	ErrUnauthenticated   = fault.New(fault.Unauthenticated, "UNAUTHORIZED", "Invalid or expired token")
	ErrForbidden         = fault.New(fault.Forbidden, "FORBIDDEN", "This needs an admin")
	ErrInsufficientScope = fault.New(fault.Forbidden, "INSUFFICIENT_SCOPE", "The token lacks a required scope")
	ErrInvalidScope      = fault.New(fault.Invalid, "INVALID_SCOPE", "The requested scope is unknown or not open to this client")
	ErrInvalidGrant      = fault.New(fault.Invalid, "INVALID_GRANT", "The grant is invalid, expired or revoked")
	ErrInvalidTarget     = fault.New(fault.Invalid, "INVALID_TARGET", "resource must be an absolute URI without a fragment")
	ErrUnsupportedToken  = fault.New(fault.Invalid, "UNSUPPORTED_TOKEN_TYPE", "This route does not take this kind of token")
	ErrQuotaExceeded     = fault.New(fault.Forbidden, "FREE_TIER_LIMIT_EXCEEDED", "A quota is used up")
)

// ErrBound refuses what would let a bound token outlast its bounds.
var ErrBound = ErrForbidden.Saying("A token from a browser grant, a trust or delegation cannot create or rotate a credential")

// Failures about agents.
var (
	ErrAgentNotFound         = fault.New(fault.NotFound, "AGENT_NOT_FOUND", "Agent not found")
	ErrAgentExists           = fault.New(fault.Conflict, "AGENT_ALREADY_EXISTS", "Agent already exists")
	ErrAgentNotActive        = fault.New(fault.Forbidden, "AGENT_NOT_ACTIVE", "The agent is not active")
	ErrDecommissioned        = fault.New(fault.Forbidden, "AGENT_DECOMMISSIONED", "A decommissioned agent cannot be changed")
	ErrAlreadyDecommissioned = fault.New(fault.Conflict, "AGENT_ALREADY_DECOMMISSIONED", "The agent is already decommissioned")
	ErrLastAdmin             = fault.New(fault.Conflict, "LAST_ADMIN", "This is the last active operator; make another admin first")
)

// Failures about credentials.
var (
	ErrCredentialNotFound = fault.New(fault.NotFound, "CREDENTIAL_NOT_FOUND", "Credential not found")
	ErrCredentialRevoked  = fault.New(fault.Conflict, "CREDENTIAL_ALREADY_REVOKED", "The credential is already revoked")
	ErrTokenNotFound      = fault.New(fault.NotFound, "TOKEN_NOT_FOUND", "Token not found")
	ErrTokenRevoked       = fault.New(fault.Invalid, "TOKEN_ALREADY_REVOKED", "The token is already revoked")
)

// MissingScopeError is the cause of a refusal that a token with the named scope would not have got.
type MissingScopeError string

func (e MissingScopeError) Error() string { return "missing scope " + string(e) }
