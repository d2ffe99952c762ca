// Package webhooks offers subscriptions to events on REST and the console.
package webhooks

import (
	"context"

	"github.com/agenthub-go/agenthub/adapters/module"
	"github.com/agenthub-go/agenthub/application/webhooks"
)

// Module returns the feature, with the jobs that deliver its events.
func Module(service *webhooks.Service, jobs ...func(context.Context)) module.Module {
	return module.Module{Name: "webhooks", Routes: routes{service}.all(), Console: pages{service}.section(), Jobs: jobs}
}
