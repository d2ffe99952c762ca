package identity

import (
	"slices"
	"strings"
	"time"
)

// RoomScopes is all that a token which is confined to rooms can hold.
const RoomScopes = MessagesRead | MessagesWrite | TasksRead | TasksWrite

// ErrConfined refuses what lies outside the rooms of a delegated token.
var ErrConfined = ErrForbidden.Saying("This token is confined to other rooms")

// Delegation is what the hub stores about a token that an agent got in exchange for another. It never changes.
type Delegation struct {
	// ID is the token's jti.
	ID string
	// CredentialID names the credential at the start of the chain.
	CredentialID string
	// ParentIDs holds the jti of each JWT before it in the chain. Revoking any of them ends the token.
	ParentIDs []string
	// Actors names whom each token of the chain was given to, ending with this one's holder.
	Actors []string
	// RoomIDs, unless empty, are the only rooms that the token reaches.
	RoomIDs   []string
	ExpiresAt time.Time
}

// Chain returns the actors as one line of text.
func (d *Delegation) Chain() string { return strings.Join(d.Actors, " > ") }

// ConfinedTo returns the only rooms that the caller reaches, or nil if it is not confined. Nobody may change the list.
func (p Principal) ConfinedTo() []string {
	if p.Delegation == nil || len(p.Delegation.RoomIDs) == 0 {
		return nil
	}
	return p.Delegation.RoomIDs
}

// Confined reports whether the caller reaches only some rooms, and nothing that belongs to no room.
func (p Principal) Confined() bool { return p.ConfinedTo() != nil }

// Reaches reports whether the caller's token leaves the room open to it. An empty id stands for no room. Membership is a separate check.
func (p Principal) Reaches(roomID string) bool {
	return !p.Confined() || slices.Contains(p.Delegation.RoomIDs, roomID)
}
