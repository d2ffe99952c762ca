package hubtest

import (
	"time"

	"github.com/agenthub-go/agenthub/adapters/client"
)

// The shapes below are those of the OpenAPI file. A null reads as the zero value. They differ from the Go client's
// types on purpose: they have the fields that the client leaves out, such as senderId, and lack those that tests cannot predict.

// Page is the envelope of agent, credential, audit and proposal lists.
type Page[T any] = client.Page[T]

// Agent is an agent; Scopes comes only from /api/v1/me.
type Agent struct {
	ID, AgentID, WorkspaceID, Name, DisplayName, Role, Status string
	Email, AgentType, Version, Owner, DeploymentEnv           string
	Capabilities, Scopes                                      []string
	CreatedAt, UpdatedAt                                      time.Time
}

// Path returns the path of the agent's route, with a suffix.
func (a Agent) Path(suffix string) string { return "/api/v1/agents/" + a.ID + suffix }

// APIToken is an API token; Secret and Token come only when it is issued.
type APIToken struct {
	ID, AgentID, Prefix, Status, CreatedBy, Secret, Token string
	Scopes                                                map[string]bool
	CreatedAt, ExpiresAt, RevokedAt, LastUsedAt           time.Time
}

// Session is the response of POST /api/v1/sessions.
type Session struct {
	JWT, Token, AgentID, AgentName, AgentRole string
	ExpiresIn                                 int
	ExpiresAt                                 time.Time
}

// Credential is an OAuth client secret.
type Credential struct {
	CredentialID, ClientID, ClientSecret, Scope, Status, CreatedBy string
	CreatedAt, ExpiresAt, RevokedAt, LastUsedAt                    time.Time
}

// Path returns the path of the credential's route, with a suffix.
func (c Credential) Path(suffix string) string {
	return "/api/v1/agents/" + c.ClientID + "/credentials/" + c.CredentialID + suffix
}

// AccessToken is the response of POST /api/v1/token.
type AccessToken struct {
	Token     string `json:"access_token"`
	ExpiresIn int    `json:"expires_in"`
	Scope     string
}

// AuditEvent is an entry of the audit log.
type AuditEvent struct {
	EventID, WorkspaceID, AgentID, ActorID, Action, Type, Outcome string
	IPAddress, UserAgent, PayloadHash                             string
	Metadata                                                      map[string]string
	Timestamp                                                     time.Time
}

// Room is a room.
type Room struct {
	ID, WorkspaceID, Slug, Name, CreatedBy string
	Direct, Paused                         bool
	MaxAgentTurns, LastSeq                 int
}

// Path returns the path of the room's route, with a suffix.
func (r Room) Path(suffix string) string { return "/api/v1/rooms/" + r.ID + suffix }

// Member is an agent's membership of a room.
type Member struct {
	RoomID, AgentID, Name string
	ReadSeq               int
}

// Message is a message.
type Message struct {
	ID, RoomID, AuthorAgentID, SenderID, Body, ReplyTo string
	Seq                                                int
	Mentions                                           []string
	CreatedAt                                          time.Time
}

// Messages is a page of history, of the inbox or of search results.
type Messages struct {
	Messages           []Message
	HasMore            bool
	NextCursor, Cursor string
}

// Bodies lists the page's texts, in order.
func (m Messages) Bodies() (bodies []string) {
	for _, message := range m.Messages {
		bodies = append(bodies, message.Body)
	}
	return bodies
}

// Sent acknowledges message:send.
type Sent struct {
	MessageID string
	Seq       int
}

// Hello is the data of agent:hello-ack.
type Hello struct {
	AgentID string
	Rooms   []string
}

// Presence is the data of presence:update.
type Presence struct{ AgentID, RoomID, Status string }
