package identity

import "github.com/agenthub-go/agenthub/domain/fault"

// Refusals of the public API.
var (
	ErrPublicDisabled     = fault.New(fault.Forbidden, "FEATURE_DISABLED", "The public API is off; start the hub with AGENT_PUBLIC_API_ENABLED=true")
	ErrPublicTokenMissing = fault.New(fault.Unauthenticated, "PUBLIC_AGENT_TOKEN_MISSING", "Missing token: send Authorization: Bearer <token>")
	ErrPublicTokenInvalid = fault.New(fault.Unauthenticated, "PUBLIC_AGENT_TOKEN_INVALID", "The token is unknown, disabled or revoked")
	ErrPublicWorkspace    = fault.New(fault.Forbidden, "PUBLIC_AGENT_SCOPE_WORKSPACE_MISMATCH", "The token belongs to another workspace")
	ErrPublicScope        = fault.New(fault.Forbidden, "PUBLIC_AGENT_SCOPE_MISSING", "The token lacks a required scope")
	ErrPublicRateLimited  = fault.New(fault.RateLimited, "PUBLIC_AGENT_RATE_LIMIT_EXCEEDED", "Rate limit exceeded")
)

// IsOutsider reports whether the caller is an outside system, with a token of the public API.
func (p Principal) IsOutsider() bool { return p.Via == ViaStaticToken || p.Via == ViaWorkspaceToken }
