package console

import (
	"embed"

	"github.com/agenthub-go/agenthub/adapters/internal/page"
)

//go:embed templates
var templates embed.FS

// coreLinks are in the order of their labels, as the navigation is.
var coreLinks = []page.Link{
	{Name: "api", Label: "API", AdminOnly: true, Icon: "M5 4L2 8l3 4M11 4l3 4-3 4"},
	{Name: "agents", Label: "Agents", Icon: "M4 5h8a2 2 0 0 1 2 2v5a2 2 0 0 1-2 2H4a2 2 0 0 1-2-2V7a2 2 0 0 1 2-2zM8 5V2M6 9v1M10 9v1"},
	{Name: "audit", Label: "Audit log", AdminOnly: true, Icon: "M3 2h10v12H3zM6 6h4M6 9h4"},
	{Name: "workspaces", Label: "Workspaces", AdminOnly: true, Icon: "M8 2l6 4-6 4-6-4zM2 10l6 4 6-4"},
}

// addEntryRoutes adds the routes that are outside any workspace.
func (s *Server) addEntryRoutes() {
	s.handle("GET /console/assets/{version}/{file}", page.ServeAsset)
	s.handle("GET /console/sign-in", anyone(signInPage))
	s.handle("POST /console/sign-in", s.signIn)
	s.handle("POST /console/sign-out", s.signedIn(s.signOut))
	s.handle("GET /console", s.signedIn(func(c *page.Context) error { return c.Redirect(c.Link()) }))
	s.handle("/console/{rest...}", s.signedIn(func(*page.Context) error { return page.ErrNotFound }))
}

// coreSection holds the pages that belong to no module.
func (s *Server) coreSection() page.Section {
	return page.Section{Templates: templates, Routes: []page.Route{
		page.Get("", s.overview),
		page.Get("/sidebar", s.liveSidebar),
		page.Post("/kill-switch", s.setKillSwitch, s.overview),
		page.Post("/hub-kill-switch", s.setHubKillSwitch, s.overview),

		page.Get("/agents", s.agentList),
		page.Post("/agents", s.createAgent, s.agentList),
		page.Get("/agents/{agent}", s.agentPage),
		page.Post("/agents/{agent}/direct", s.openDirectRoom, s.agentPage),
		page.Post("/agents/{agent}/update", s.updateAgent, s.agentPage),
		page.Post("/agents/{agent}/tokens", s.issueToken, s.agentPage),
		page.Post("/agents/{agent}/tokens/{credential}/revoke", s.revokeToken, s.agentPage),
		page.Post("/agents/{agent}/secrets", s.createSecret, s.agentPage),
		page.Post("/agents/{agent}/secrets/{credential}/rotate", s.rotateSecret, s.agentPage),
		page.Post("/agents/{agent}/secrets/{credential}/revoke", s.revokeSecret, s.agentPage),

		page.Get("/rooms", s.roomList),
		page.Post("/rooms", s.createRoom, s.roomList),
		page.Post("/room-policy", s.setRoomPolicy, s.roomList),
		page.Get("/search", s.search),
		page.Get("/rooms/{room}", s.roomPage),
		page.Get("/rooms/{room}/live", s.liveRoom),
		page.Get("/rooms/{room}/team", s.liveTeam),
		page.Post("/rooms/{room}/read", s.markRead, s.roomPage),
		page.Post("/rooms/{room}/messages", s.postMessage, s.roomPage),
		page.Get("/rooms/{room}/messages/{message}", s.messageSource),
		page.Post("/rooms/{room}/messages/{message}/erase", s.eraseMessage, s.roomPage),
		page.Post("/rooms/{room}/resume", s.resumeRoom, s.roomPage),
		page.Get("/rooms/{room}/settings", s.roomSettings),
		page.Post("/rooms/{room}/update", s.updateRoom, s.roomSettings),
		page.Post("/rooms/{room}/delete", s.deleteRoom, s.roomSettings),
		page.Post("/rooms/{room}/members", s.addMember, s.roomSettings),
		page.Post("/rooms/{room}/members/{agent}/remove", s.removeMember, s.roomSettings),

		page.Get("/workspaces", s.workspacePage),
		page.Post("/workspaces", s.createWorkspace, s.workspacePage),
		page.Post("/delete", s.deleteWorkspace, s.workspacePage),
		page.Post("/tokens", s.issueWorkspaceToken, s.workspacePage),
		page.Post("/tokens/{credential}/revoke", s.revokeWorkspaceToken, s.workspacePage),

		page.Get("/audit", s.auditLog),
		page.Get("/api", s.apiReference),
	}}
}
