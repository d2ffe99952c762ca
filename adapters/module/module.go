// Package module describes what a feature adds to the hub. A feature builds one
// Module, and bootstrap.Module hands it to the transports, which name no feature.
package module

import (
	"context"

	"github.com/agenthub-go/agenthub/adapters/internal/oauth"
	"github.com/agenthub-go/agenthub/adapters/internal/page"
	"github.com/agenthub-go/agenthub/adapters/module/route"
	"github.com/agenthub-go/agenthub/adapters/module/tool"
)

// Module is one feature. Every part but Name is optional.
type Module struct {
	// Name is for logs and errors, such as "proposals".
	Name string
	// Missing names an optional storage port that the feature needs and the store lacks, such as
	// "Storage.Tasks". The feature is then off: its routes answer 501, and its other parts are left out.
	Missing string

	Routes []route.Route
	Tools  tool.Set
	// Console holds the pages of a built-in feature.
	Console page.Section
	// OAuth holds the grant types of a built-in feature.
	OAuth oauth.Extension
	// Jobs run while the hub serves. Each must return when its context ends.
	Jobs []func(ctx context.Context)
}
