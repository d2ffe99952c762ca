// Package grants offers browser login: the OAuth endpoints, the consent page, and the list of grants on REST and the console.
package grants

import (
	"context"

	"github.com/agenthub-go/agenthub/adapters/module"
	"github.com/agenthub-go/agenthub/application/grants"
	"github.com/agenthub-go/agenthub/ports"
)

// Module returns the feature.
func Module(service *grants.Service, store ports.Storage) module.Module {
	feature := module.Module{
		Name: "browser login", Routes: routes{service}.all(), OAuth: endpoints{service}.extension(), Console: pages{service}.section(),
		Jobs: []func(context.Context){service.Run},
	}
	if store.Grants == nil {
		feature.Missing = "Storage.Grants"
	} else if store.People == nil {
		feature.Missing = "Storage.People"
	}
	return feature
}
