package identity

import (
	"slices"
	"strings"
)

// Scopes is a set of permissions. Sets combine with | and intersect with &.
type Scopes uint32

// The scopes, in the order of scopeNames.
const (
	MessagesRead Scopes = 1 << iota
	MessagesWrite
	ProposalsRead
	ProposalsWrite
	AgentsRead
	AgentsWrite
	TokensRead
	AuditRead
	AdminRead
	AdminWrite
	AgentCommand
	AgentChat
	// WorkspaceSelf gives access to a workspace's own token, registry and relay routes.
	WorkspaceSelf
	TasksRead
	TasksWrite
)

var scopeNames = []string{
	"messages:read", "messages:write", "proposals:read", "proposals:write", "agents:read", "agents:write",
	"tokens:read", "audit:read", "admin:read", "admin:write", "agent:command", "agent:chat", "workspace:self",
	"tasks:read", "tasks:write",
}

const (
	basicScopes  = MessagesRead | MessagesWrite | ProposalsRead | ProposalsWrite | TasksRead | TasksWrite
	clientScopes = basicScopes | AgentsRead | AgentsWrite | TokensRead | AuditRead
	readScopes   = MessagesRead | ProposalsRead | AgentsRead | TokensRead | AuditRead | AdminRead | TasksRead

	// AdminScopes is all that an agent can hold.
	AdminScopes = clientScopes | AdminRead | AdminWrite
	// PublicScopes is all that a static token can hold.
	PublicScopes = AgentCommand | AgentChat
)

// ParseScopes reads a space-separated list, and returns the names it does not know.
func ParseScopes(list string) (scopes Scopes, unknown []string) {
	for name := range strings.FieldsSeq(list) {
		if i := slices.Index(scopeNames, name); i >= 0 {
			scopes |= 1 << i
		} else {
			unknown = append(unknown, name)
		}
	}
	return scopes, unknown
}

// Has reports whether the set holds every one of wanted.
func (s Scopes) Has(wanted Scopes) bool { return s&wanted == wanted }

// Names lists the set; the list is never nil.
func (s Scopes) Names() []string {
	names := []string{}
	for i, name := range scopeNames {
		if s.Has(1 << i) {
			names = append(names, name)
		}
	}
	return names
}

// String returns the space-separated form of RFC 6749 section 3.3.
func (s Scopes) String() string { return strings.Join(s.Names(), " ") }

// Grant limits an API token to reading, writing or both. The zero value sets no limit.
type Grant struct {
	// Narrowed is false for a token that has all the scopes of its agent.
	Narrowed bool
	// Read and Write are kept as the request gave them. Nil and false both deny.
	Read  *bool
	Write *bool
}

// Scopes returns what the grant allows, before the agent's role is considered.
func (g Grant) Scopes() Scopes {
	var scopes Scopes
	if !g.Narrowed || g.Read != nil && *g.Read {
		scopes |= readScopes
	}
	if !g.Narrowed || g.Write != nil && *g.Write {
		scopes |= AdminScopes &^ readScopes
	}
	return scopes
}
