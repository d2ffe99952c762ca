package client_test

import (
	"maps"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/getkin/kin-openapi/openapi3"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/adapters/client"
)

// The types are written by hand, for names and zero values that suit Go. This checks them against the OpenAPI file.
func TestTypesHaveOnlyFieldsThatTheOpenAPIFileDescribes(t *testing.T) {
	description, err := openapi3.NewLoader().LoadFromFile("../rest/openapi.yaml")
	require.NoError(t, err)
	for schema, goType := range map[string]reflect.Type{
		"Trust": reflect.TypeFor[client.Trust](), "AccessToken": reflect.TypeFor[client.AccessToken](),
		"Agent":          reflect.TypeFor[client.Agent](),
		"AgentChange":    reflect.TypeFor[client.AgentChange](),
		"AgentLimits":    reflect.TypeFor[client.AgentLimits](),
		"AgentPage":      reflect.TypeFor[client.Page[client.Agent]](),
		"APIToken":       reflect.TypeFor[client.Token](),
		"AuditEvent":     reflect.TypeFor[client.AuditEvent](),
		"BrowserGrant":   reflect.TypeFor[client.BrowserGrant](),
		"Person":         reflect.TypeFor[client.Person](),
		"Credential":     reflect.TypeFor[client.Credential](),
		"Delivery":       reflect.TypeFor[client.Delivery](),
		"DirectoryEntry": reflect.TypeFor[client.DirectoryEntry](),
		"History":        reflect.TypeFor[client.Messages](),
		"KillSwitch":     reflect.TypeFor[client.KillSwitch](),
		"Member":         reflect.TypeFor[client.Member](),
		"Message":        reflect.TypeFor[client.Message](),
		"NewAgent":       reflect.TypeFor[client.NewAgent](),
		"Proposal":       reflect.TypeFor[client.Proposal](),
		"Room":           reflect.TypeFor[client.Room](),
		"Webhook":        reflect.TypeFor[client.Webhook](),
		"Workspace":      reflect.TypeFor[client.Workspace](),
	} {
		require.Contains(t, description.Components.Schemas, schema)
		described := slices.Collect(maps.Keys(description.Components.Schemas[schema].Value.Properties))
		for _, field := range reflect.VisibleFields(goType) {
			if name, _, _ := strings.Cut(field.Tag.Get("json"), ","); !field.Anonymous {
				assert.Contains(t, described, name, "%s.%s", goType, field.Name)
			}
		}
	}
}
