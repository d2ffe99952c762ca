package ports

// Metrics counts what the use cases do. No method blocks.
type Metrics interface {
	// MessageSent counts a message that has committed.
	MessageSent(roomID string)
}
