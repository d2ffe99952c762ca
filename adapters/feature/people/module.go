// Package people offers single sign-on, and people's e-mail addresses, agents and approval policy on REST and the console.
package people

import (
	"github.com/agenthub-go/agenthub/adapters/module"
	"github.com/agenthub-go/agenthub/application/people"
	"github.com/agenthub-go/agenthub/ports"
)

// Module returns the feature.
func Module(service *people.Service, store ports.Storage) module.Module {
	feature := module.Module{Name: "people", Routes: routes{service}.all(), Console: pages{service}.section()}
	if store.People == nil {
		feature.Missing = "Storage.People"
	}
	return feature
}
