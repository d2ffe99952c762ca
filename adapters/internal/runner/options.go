package runner

import (
	"time"

	"github.com/agenthub-go/agenthub/adapters/client"
)

// Options says whom a runner works for, and how.
type Options struct {
	// HubURL has no trailing slash.
	HubURL, Token string
	// Workload, if set, logs in in place of Token. Commands then always get delegated tokens.
	Workload *client.Auth
	// Delegate gives each turn a token that ends with it, if the hub can issue one that lasts for Timeout.
	Delegate bool
	Command  []string
	// Dir is the command's working folder, as an absolute path.
	Dir string
	// Instructions open every prompt.
	Instructions string
	// Tasks makes it claim tasks too. A Queue does as well, and limits it to those.
	Tasks bool
	Queue string
	// From names the agents who can start a turn. If it is empty, all can.
	From []string

	Timeout         time.Duration
	Parallel        int
	MaxHops         int
	MaxTurnsPerHour int
}

// Defaults returns the options with their default limits.
func Defaults() Options {
	return Options{Timeout: 30 * time.Minute, Parallel: 1, MaxHops: 8, MaxTurnsPerHour: 120}
}
