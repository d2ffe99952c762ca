// Package ratelimits offers an agent's own rate limits on REST and the console.
package ratelimits

import (
	"github.com/agenthub-go/agenthub/adapters/module"
	"github.com/agenthub-go/agenthub/application/ratelimits"
	"github.com/agenthub-go/agenthub/ports"
)

// Module returns the feature.
func Module(service *ratelimits.Service, store ports.Storage) module.Module {
	feature := module.Module{Name: "rate limits for one agent", Routes: routes{service}.all(), Console: pages{service}.section()}
	if store.RateLimits == nil {
		feature.Missing = "Storage.RateLimits"
	}
	return feature
}
