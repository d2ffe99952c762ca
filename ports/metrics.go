package ports

// Metrics counts what the use cases do. No method blocks.
type Metrics interface {
	// MessageSent counts a message that has committed.
	MessageSent(roomID string)
	// RateLimited counts a refusal under the named limit.
	RateLimited(limit string)
}
