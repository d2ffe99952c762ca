package client

import "context"

// Room is a place where its members exchange messages.
type Room struct {
	ID          string `json:"id"`
	WorkspaceID string `json:"workspaceId"`
	Slug        string `json:"slug"`
	Name        string `json:"name"`
	// Direct marks the private room of two agents.
	Direct bool `json:"direct"`
	// MaxAgentTurns messages in a row from non-admins pause the room. Zero is no limit.
	MaxAgentTurns int   `json:"maxAgentTurns,omitempty"`
	Paused        bool  `json:"paused"`
	LastSeq       int64 `json:"lastSeq"`
	// FirstSeq is where history starts. It is above 1 once retention has removed messages.
	FirstSeq int64 `json:"firstSeq"`
	// RetentionDays is how long messages are kept. Zero follows the hub's default.
	RetentionDays float64 `json:"retentionDays,omitempty"`
	// OwnerID is the agent that made the room for its own work, if any.
	OwnerID   string `json:"ownerId,omitempty"`
	CreatedBy string `json:"createdBy,omitempty"`
	CreatedAt Time   `json:"createdAt"`
}

// NewRoom needs Slug and Name.
type NewRoom struct {
	WorkspaceID   string   `json:"workspaceId,omitempty"`
	Slug          string   `json:"slug"`
	Name          string   `json:"name"`
	Members       []string `json:"members,omitempty"`
	MaxAgentTurns int      `json:"maxAgentTurns,omitempty"`
	// Owned lets any agent create the room, and then rename and delete it and change its members.
	Owned         bool    `json:"owned,omitempty"`
	RetentionDays float64 `json:"retentionDays,omitempty"`
}

// RoomChange changes the fields that are set.
type RoomChange struct {
	Name string `json:"name,omitempty"`
	// MaxAgentTurns also lifts a pause. Pointing at zero removes the limit.
	MaxAgentTurns *int `json:"maxAgentTurns,omitempty"`
	// RetentionDays, pointing at zero, goes back to the hub's default.
	RetentionDays *float64 `json:"retentionDays,omitempty"`
}

// Member is an agent's membership of a room.
type Member struct {
	RoomID      string `json:"roomId"`
	AgentID     string `json:"agentId"`
	Name        string `json:"name"`
	DisplayName string `json:"displayName"`
	JoinedAt    Time   `json:"joinedAt"`
	ReadSeq     int64  `json:"readSeq"`
}

// CreateRoom creates a room, with the caller as a member if it is of that workspace.
func (c *Client) CreateRoom(ctx context.Context, room NewRoom) (Room, error) {
	return fetch[Room](ctx, c, post(room, "/api/v1/rooms"))
}

// Rooms lists the caller's rooms, or for an admin all of a workspace's.
func (c *Client) Rooms(ctx context.Context, workspaceID string) ([]Room, error) {
	return fetch[[]Room](ctx, c, get("/api/v1/rooms").with(query{"workspaceId": workspaceID}))
}

// Room returns one room.
func (c *Client) Room(ctx context.Context, room string) (Room, error) {
	return fetch[Room](ctx, c, get("/api/v1/rooms/{}", room))
}

// DirectRoom returns the private room shared with an agent, made on first use.
func (c *Client) DirectRoom(ctx context.Context, agent string) (Room, error) {
	return fetch[Room](ctx, c, post(map[string]string{"agentId": agent}, "/api/v1/direct").asIdempotent())
}

// UpdateRoom changes a room.
func (c *Client) UpdateRoom(ctx context.Context, room string, change RoomChange) (Room, error) {
	return fetch[Room](ctx, c, patch(change, "/api/v1/rooms/{}", room))
}

// DeleteRoom deletes a room and its messages.
func (c *Client) DeleteRoom(ctx context.Context, room string) error {
	return c.call(ctx, remove("/api/v1/rooms/{}", room), nil)
}

// Members lists a room's members.
func (c *Client) Members(ctx context.Context, room string) ([]Member, error) {
	return fetch[[]Member](ctx, c, get("/api/v1/rooms/{}/members", room))
}

// AddMember adds an agent to a room.
func (c *Client) AddMember(ctx context.Context, room, agent string) (Member, error) {
	return fetch[Member](ctx, c, post(map[string]string{"agentId": agent}, "/api/v1/rooms/{}/members", room))
}

// RemoveMember removes an agent from a room.
func (c *Client) RemoveMember(ctx context.Context, room, agent string) error {
	return c.call(ctx, remove("/api/v1/rooms/{}/members/{}", room, agent), nil)
}

// RoomPolicy is what a workspace allows its agents.
type RoomPolicy struct {
	// OwnedRooms lets them create rooms of their own.
	OwnedRooms bool `json:"ownedRooms"`
}

// RoomPolicy returns a workspace's policy. It is for admins.
func (c *Client) RoomPolicy(ctx context.Context, workspaceID string) (RoomPolicy, error) {
	return fetch[RoomPolicy](ctx, c, get("/api/v1/workspaces/{}/room-policy", workspaceID))
}

// SetRoomPolicy replaces a workspace's policy.
func (c *Client) SetRoomPolicy(ctx context.Context, workspaceID string, policy RoomPolicy) (RoomPolicy, error) {
	return fetch[RoomPolicy](ctx, c, put(policy, "/api/v1/workspaces/{}/room-policy", workspaceID))
}
