package ports

// Cluster is the port of a store that several nodes share. With it, each node reports who
// is online through Presence. The built-in PostgreSQL store is known to be shared without it.
type Cluster interface {
	// OpenBus connects this node to the others, and returns a function that disconnects it. A store
	// without a way to signal returns a nil Bus: the nodes then poll, and deliver up to two seconds
	// late. It is not called if NATS_URL is set.
	OpenBus() (bus Bus, closeBus func() error, err error)
}
