package page

import (
	"errors"
	"net/url"
	"strings"

	"github.com/agenthub-go/agenthub/domain/fault"
	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/domain/workspace"
)

// View is what a template can use. The data of every page embeds it.
type View struct {
	*Request
	Title string
	// Section is the entry of the navigation that the page belongs to, and Home the page's own address.
	Section string
	Home    string
	Notice  string
	Failure *fault.Error
	Secret  *Secret
	Sidebar Sidebar

	site  *Site
	names map[string]string
}

// Secret is shown once, with a way to use it.
type Secret struct{ Kind, Value, Advice, Snippet string }

// Sidebar is what the navigation says about the caller's rooms.
type Sidebar struct {
	// NeedsYou is the length of the overview's list, such as "3" or "12+", or empty.
	NeedsYou      string
	Rooms, Direct []RoomLink
	// Current is the id of the room that is open.
	Current string
}

// RoomLink is a room in the sidebar.
type RoomLink struct {
	ID, Title string
	Unread    int64
}

// Data is a View, or a struct that embeds one.
type Data interface {
	Link(segments ...string) string
}

// Navigation returns the entries of the sidebar.
func (v *View) Navigation() []Link { return v.site.Navigation }

// AgentLinks returns the pages that features have for each agent.
func (v *View) AgentLinks() []Link { return v.site.AgentLinks }

// PublicURL is where agents reach the hub.
func (v *View) PublicURL() string { return v.site.PublicURL }

// ReadOnly reports whether the token is too narrow to change anything.
func (v *View) ReadOnly() bool {
	return v.Caller.Scopes()&(identity.AdminWrite|identity.MessagesWrite) == 0
}

// Admin reports whether to offer what only admins may do. The use cases decide what is allowed.
func (v *View) Admin() bool { return v.Caller.Scopes().Has(identity.AdminRead) }

// AdminOr reports whether to offer what only admins and one agent may do, such as the author of a message.
func (v *View) AdminOr(agentID string) bool { return v.Admin() || agentID == v.Caller.AgentID }

// HubLink returns the address at which a browser finds one of the hub's paths.
func (v *View) HubLink(path string) string { return v.site.Prefix + path }

// Link returns the address of a page in the present workspace.
func (v *View) Link(segments ...string) string { return v.LinkIn(v.Workspace.ID, segments...) }

// LinkIn is Link for any workspace.
func (v *View) LinkIn(workspaceID string, segments ...string) string {
	var link strings.Builder
	link.WriteString(v.HubLink(Root + "/w/" + url.PathEscape(workspaceID)))
	for _, segment := range segments {
		link.WriteString("/" + url.PathEscape(segment))
	}
	return link.String()
}

// Stopped reports whether a kill switch, the workspace's or the hub's, stops the workspace's agents.
func (v *View) Stopped() bool {
	return errors.Is(v.site.Authority.Running(v.Ctx(), v.Workspace.ID), workspace.ErrKilled)
}

// NameOf returns an agent's name. For a token, or an agent that the caller cannot see, it returns the id.
func (v *View) NameOf(id string) string {
	if _, known := v.names[id]; !known {
		v.names[id] = id
		// Without agents:read the API names only those in the directory, which are the active ones.
		agent, err := v.site.Authority.Agent(v.Ctx(), v.Caller, id)
		if err == nil && agent.ID == id && (agent.Status == identity.Active || v.Caller.Scopes().Has(identity.AgentsRead)) {
			v.names[id] = agent.Name
		}
	}
	return v.names[id]
}

// RememberName tells NameOf a name that a use case has returned.
func (v *View) RememberName(id, name string) { v.names[id] = name }
