package task

import (
	"slices"
	"strings"
)

// Audience is who may claim a task: an agent that fits every field that is set.
type Audience struct {
	AssigneeID string
	RoomID     string
	Capability string
}

// separator is in no id or capability.
const separator = "|"

// Key is the audience as a store indexes it. Its fields come in the order of the struct, each
// followed by a separator, so that the audiences which share their first fields share a prefix.
func (a Audience) Key() string { return KeyPrefix(a.AssigneeID, a.RoomID, a.Capability) }

// KeyPrefix is the start of the keys of all audiences with these first fields.
func KeyPrefix(fields ...string) string { return strings.Join(fields, separator) + separator }

// ParseAudience reverses Key.
func ParseAudience(key string) (a Audience) {
	a.AssigneeID, key, _ = strings.Cut(key, separator)
	a.RoomID, key, _ = strings.Cut(key, separator)
	a.Capability = strings.TrimSuffix(key, separator)
	return a
}

// Admits reports whether an agent fits the assignee and the capability. The room is for the caller to check.
func (a Audience) Admits(agentID string, capabilities []string) bool {
	if a.AssigneeID != "" && a.AssigneeID != agentID {
		return false
	}
	return a.Capability == "" || slices.ContainsFunc(capabilities, func(held string) bool {
		return strings.HasPrefix(a.Capability+separator, CapabilityPrefix(held))
	})
}

// CapabilityPrefix is how the last field of a key starts if the capability covers it. A held code:* covers code:review.
func CapabilityPrefix(held string) string {
	if resource, isWildcard := strings.CutSuffix(held, ":*"); isWildcard {
		return resource + ":"
	}
	return KeyPrefix(held)
}
