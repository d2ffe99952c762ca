package client

import "context"

// DirectoryEntry is what every agent may know about the other agents of its workspace.
type DirectoryEntry struct {
	ID           string   `json:"id"`
	Name         string   `json:"name"`
	DisplayName  string   `json:"displayName"`
	Capabilities []string `json:"capabilities"`
	Role         string   `json:"role"`
	// Kind is agent or person.
	Kind string `json:"kind,omitempty"`
	// Online means that it has a socket or a long poll open, or made a request in the last minute.
	Online     bool `json:"online"`
	LastSeenAt Time `json:"lastSeenAt"`
	// Activity is nil if the agent has reported none in the last two minutes.
	Activity *Activity `json:"activity"`
}

// The states of an Activity.
const (
	Working = "working"
	Idle    = "idle"
)

// Activity is what an agent says that it is doing.
type Activity struct {
	// State is Working or Idle.
	State string `json:"state"`
	// Note has up to 200 characters. With a RoomID, only those who may read that room see either.
	Note   string `json:"note,omitempty"`
	RoomID string `json:"roomId,omitempty"`
}

// Directory lists the active agents of the caller's workspace.
func (c *Client) Directory(ctx context.Context) ([]DirectoryEntry, error) {
	return fetch[[]DirectoryEntry](ctx, c, get("/api/v1/directory"))
}

// SetActivity shows in the directory what the caller is doing, for two minutes unless it is renewed.
func (c *Client) SetActivity(ctx context.Context, activity Activity) error {
	return c.call(ctx, put(activity, "/api/v1/me/activity"), nil)
}
