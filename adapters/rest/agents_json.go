package rest

import (
	"encoding/json"
	"maps"
	"slices"
	"strings"

	"github.com/agenthub-go/agenthub/adapters/internal/wire"
	"github.com/agenthub-go/agenthub/domain/fault"
	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/domain/stamp"
)

var errImmutable = fault.New(fault.Invalid, "IMMUTABLE_FIELD", "A field cannot be changed")

type agentJSON struct {
	ID            string          `json:"id"`
	AgentID       string          `json:"agentId"`
	WorkspaceID   string          `json:"workspaceId"`
	Name          string          `json:"name"`
	DisplayName   string          `json:"displayName"`
	Role          identity.Role   `json:"role"`
	Kind          identity.Kind   `json:"kind"`
	Email         *string         `json:"email"`
	AgentType     *string         `json:"agentType"`
	Version       *string         `json:"version"`
	Capabilities  []string        `json:"capabilities"`
	Owner         *string         `json:"owner"`
	DeploymentEnv *string         `json:"deploymentEnv"`
	Status        identity.Status `json:"status"`
	CreatedAt     string          `json:"createdAt"`
	UpdatedAt     string          `json:"updatedAt"`
}

func newAgentJSON(a identity.Agent) agentJSON {
	return agentJSON{
		ID: a.ID, AgentID: a.ID, WorkspaceID: a.WorkspaceID, Name: a.Name, DisplayName: a.DisplayName, Role: a.Role, Kind: a.Kind(),
		Email: wire.Text(a.Email), AgentType: wire.Text(a.Type), Version: wire.Text(a.Version),
		Capabilities: wire.Texts(a.Capabilities), Owner: wire.Text(a.Owner), DeploymentEnv: wire.Text(a.Environment),
		Status: a.Status, CreatedAt: stamp.Format(a.CreatedAt), UpdatedAt: stamp.Format(a.UpdatedAt),
	}
}

type registrationJSON struct {
	wire.InWorkspace
	Name          string        `json:"name"`
	DisplayName   string        `json:"displayName"`
	Role          identity.Role `json:"role"`
	Kind          identity.Kind `json:"kind"`
	Email         string        `json:"email"`
	AgentType     string        `json:"agentType"`
	Version       string        `json:"version"`
	Capabilities  []string      `json:"capabilities"`
	Owner         string        `json:"owner"`
	DeploymentEnv string        `json:"deploymentEnv"`
}

func (r registrationJSON) registration() identity.Registration {
	return identity.Registration{
		Name: r.Name, DisplayName: r.DisplayName, Role: r.Role, Kind: r.Kind,
		Profile: identity.Profile{
			Email: r.Email, Type: r.AgentType, Version: r.Version, Capabilities: r.Capabilities, Owner: r.Owner, Environment: r.DeploymentEnv,
		},
	}
}

type agentUpdateJSON struct {
	DisplayName   *string          `json:"displayName"`
	AgentType     *string          `json:"agentType"`
	Version       *string          `json:"version"`
	Capabilities  []string         `json:"capabilities"`
	Owner         *string          `json:"owner"`
	DeploymentEnv *string          `json:"deploymentEnv"`
	Role          *identity.Role   `json:"role"`
	Status        *identity.Status `json:"status"`

	// These are read only to be refused: ignoring them would look like success.
	ID          json.RawMessage `json:"id"`
	AgentID     json.RawMessage `json:"agentId"`
	WorkspaceID json.RawMessage `json:"workspaceId"`
	Name        json.RawMessage `json:"name"`
	Kind        json.RawMessage `json:"kind"`
	Email       json.RawMessage `json:"email"`
	CreatedAt   json.RawMessage `json:"createdAt"`
}

func (u agentUpdateJSON) update() (identity.Update, error) {
	immutable := map[string]string{}
	for name, value := range map[string]json.RawMessage{
		"id": u.ID, "agentId": u.AgentID, "workspaceId": u.WorkspaceID, "name": u.Name, "kind": u.Kind, "email": u.Email, "createdAt": u.CreatedAt,
	} {
		if value != nil {
			immutable[name] = "cannot be changed"
		}
	}
	if len(immutable) > 0 {
		failure := errImmutable.Saying("%s cannot be changed", strings.Join(slices.Sorted(maps.Keys(immutable)), ", "))
		failure.Details = immutable
		return identity.Update{}, failure
	}
	return identity.Update{
		DisplayName: u.DisplayName, Type: u.AgentType, Version: u.Version, Capabilities: u.Capabilities,
		Owner: u.Owner, Environment: u.DeploymentEnv, Role: u.Role, Status: u.Status,
	}, nil
}
