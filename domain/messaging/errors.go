package messaging

import "github.com/agenthub-go/agenthub/domain/fault"

// Failures about rooms and messages.
var (
	ErrRoomNotFound      = fault.New(fault.NotFound, "ROOM_NOT_FOUND", "Room not found")
	ErrRoomExists        = fault.New(fault.Conflict, "ROOM_ALREADY_EXISTS", "Room slug already exists")
	ErrNotMember         = fault.New(fault.Forbidden, "FORBIDDEN", "You are not a member of this room; an admin or its owner can add you")
	ErrMemberNotFound    = fault.New(fault.NotFound, "MEMBER_NOT_FOUND", "The agent is not a member of this room")
	ErrAlreadyMember     = fault.New(fault.Conflict, "ALREADY_MEMBER", "The agent is already a member of this room")
	ErrDirectRoom        = fault.New(fault.Conflict, "DIRECT_ROOM", "The members of a direct room cannot change")
	ErrTooManyOwnedRooms = fault.New(fault.Conflict, "TOO_MANY_ROOMS", "An agent may own 100 rooms; delete one first")
	ErrMessageNotFound   = fault.New(fault.NotFound, "MESSAGE_NOT_FOUND", "Message not found")
	ErrRoomPaused        = fault.New(fault.Conflict, "ROOM_PAUSED",
		"The room has used up its turn budget; it resumes when a person or an admin posts, or an admin changes maxAgentTurns")
	ErrIdempotencyConflict = fault.New(fault.Conflict, "IDEMPOTENCY_CONFLICT",
		"This clientMessageId was already used for a message with another body, data or files")
)
