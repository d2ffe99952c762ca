package client

import "context"

// DeletedMessage names a message that was erased.
type DeletedMessage struct {
	RoomID    string `json:"roomId"`
	MessageID string `json:"messageId"`
	Seq       int64  `json:"seq"`
	DeletedAt Time   `json:"deletedAt"`
}

// DeleteMessage erases a message's text, data and files. Its author or an admin may. The message keeps its Seq.
func (c *Client) DeleteMessage(ctx context.Context, room, id string) error {
	return c.call(ctx, remove("/api/v1/rooms/{}/messages/{}", room, id).asIdempotent(), nil)
}
