package rooms

import (
	"github.com/agenthub-go/agenthub/application/rooms/internal/directory"
	"github.com/agenthub-go/agenthub/application/rooms/internal/history"
	"github.com/agenthub-go/agenthub/application/rooms/internal/inbox"
	"github.com/agenthub-go/agenthub/application/rooms/internal/live"
	"github.com/agenthub-go/agenthub/application/rooms/internal/manage"
	"github.com/agenthub-go/agenthub/application/rooms/internal/search"
	"github.com/agenthub-go/agenthub/application/rooms/internal/sending"
)

// The types that the methods of Service take and return. The originals document their fields.
type (
	// NewRoom describes a room to create.
	NewRoom = manage.NewRoom
	// Participant is a member with its agent.
	Participant = manage.Participant
	// Sent is the outcome of a send.
	Sent = sending.Sent
	// Outcome is what became of one message of a batch.
	Outcome = sending.Outcome
	// Page is some messages, and whether more follow them.
	Page = history.Page
	// HistoryQuery selects a page of a room.
	HistoryQuery = history.HistoryQuery
	// SearchQuery asks for messages by their words.
	SearchQuery = search.SearchQuery
	// InboxQuery asks for others' unread messages.
	InboxQuery = inbox.InboxQuery
	// InboxPage is a page of the inbox, with its cursor.
	InboxPage = inbox.InboxPage
	// Peer is an agent as the others of its workspace see it.
	Peer = directory.Peer
	// Session is one listener's subscription to all its agent's rooms.
	Session = live.Session
	// Listener receives a Session's updates, as a socket does.
	Listener = live.Listener
	// Format encodes updates for one wire format.
	Format = live.Format
	// Update is a Hello, NewMessage, Presence, Added, Removed, MessageDeleted or Truncated.
	Update = live.Update
	// Hello is a session's first update.
	Hello = live.Hello
	// NewMessage is a message that is on disk.
	NewMessage = live.NewMessage
	// Presence says that an agent began or stopped listening to a room.
	Presence = live.Presence
	// Added says that the agent has become a member of a room.
	Added = live.Added
	// Removed says that the agent is no longer a member of a room.
	Removed = live.Removed
	// MessageDeleted says that a message was erased.
	MessageDeleted = live.MessageDeleted
	// Truncated says that a room's history starts later than the listener asked for.
	Truncated = live.Truncated
)
