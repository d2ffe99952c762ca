package ports

// Bus carries hints between the nodes of a hub. A hint only tells a node to read the database,
// which has the real data, so hints may be late, repeated or lost.
type Bus interface {
	// Publish tells the other nodes that topic has advanced to position. It
	// never blocks, and may merge hints on one topic into the highest.
	// Topics are at most 100 characters of letters, digits, '-', '_' and '.'.
	Publish(topic string, position int64)
	// Subscribe calls heard for other nodes' hints on topic until cancel is
	// called. Position 0 means that hints may have been missed, as after a
	// reconnect. Neither Subscribe nor cancel waits for the network, heard must
	// not block, and the bus holds none of its own locks while calling it.
	Subscribe(topic string, heard func(position int64)) (cancel func())
}
