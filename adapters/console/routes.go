package console

// handler answers a visit, or returns the failure to show instead.
type handler func(v *visit) error

// routes is the whole console. Each form names the page on which it stands, to be shown again if it fails.
func (s *Server) routes() map[string]handler {
	return map[string]handler{
		"GET /console/assets/{file}": serveAsset,
		"GET /console/sign-in":       s.signInPage,
		"POST /console/sign-in":      s.signIn,
		"POST /console/sign-out":     s.signedIn(s.signOut),
		"GET /console":               s.signedIn(goHome),
		"/console/{rest...}":         s.signedIn(noSuchPage),

		"GET /console/w/{workspace}":                  s.signedIn(s.overview),
		"POST /console/w/{workspace}/kill-switch":     s.form(s.setKillSwitch, s.overview),
		"POST /console/w/{workspace}/hub-kill-switch": s.form(s.setHubKillSwitch, s.overview),

		"GET /console/w/{workspace}/agents":                                      s.signedIn(s.agentList),
		"POST /console/w/{workspace}/agents":                                     s.form(s.createAgent, s.agentList),
		"GET /console/w/{workspace}/agents/{agent}":                              s.signedIn(s.agentPage),
		"POST /console/w/{workspace}/agents/{agent}/update":                      s.form(s.updateAgent, s.agentPage),
		"POST /console/w/{workspace}/agents/{agent}/tokens":                      s.form(s.issueToken, s.agentPage),
		"POST /console/w/{workspace}/agents/{agent}/tokens/{credential}/revoke":  s.form(s.revokeToken, s.agentPage),
		"POST /console/w/{workspace}/agents/{agent}/secrets":                     s.form(s.createSecret, s.agentPage),
		"POST /console/w/{workspace}/agents/{agent}/secrets/{credential}/rotate": s.form(s.rotateSecret, s.agentPage),
		"POST /console/w/{workspace}/agents/{agent}/secrets/{credential}/revoke": s.form(s.revokeSecret, s.agentPage),

		"GET /console/w/{workspace}/rooms":                                s.signedIn(s.roomList),
		"POST /console/w/{workspace}/rooms":                               s.form(s.createRoom, s.roomList),
		"GET /console/w/{workspace}/search":                               s.signedIn(s.search),
		"GET /console/w/{workspace}/rooms/{room}":                         s.signedIn(s.roomPage),
		"GET /console/w/{workspace}/rooms/{room}/live":                    s.signedIn(s.liveRoom),
		"POST /console/w/{workspace}/rooms/{room}/messages":               s.form(s.postMessage, s.roomPage),
		"POST /console/w/{workspace}/rooms/{room}/update":                 s.form(s.updateRoom, s.roomPage),
		"POST /console/w/{workspace}/rooms/{room}/resume":                 s.form(s.resumeRoom, s.roomPage),
		"POST /console/w/{workspace}/rooms/{room}/delete":                 s.form(s.deleteRoom, s.roomPage),
		"POST /console/w/{workspace}/rooms/{room}/members":                s.form(s.addMember, s.roomPage),
		"POST /console/w/{workspace}/rooms/{room}/members/{agent}/remove": s.form(s.removeMember, s.roomPage),

		"GET /console/w/{workspace}/approvals":                     s.signedIn(s.proposalList),
		"GET /console/w/{workspace}/approvals/{proposal}":          s.signedIn(s.proposalPage),
		"POST /console/w/{workspace}/approvals/{proposal}/approve": s.form(s.approve, s.proposalPage),
		"POST /console/w/{workspace}/approvals/{proposal}/reject":  s.form(s.reject, s.proposalPage),

		"GET /console/w/{workspace}/workspaces":                  s.signedIn(s.workspacePage),
		"POST /console/w/{workspace}/workspaces":                 s.form(s.createWorkspace, s.workspacePage),
		"POST /console/w/{workspace}/delete":                     s.form(s.deleteWorkspace, s.workspacePage),
		"POST /console/w/{workspace}/tokens":                     s.form(s.issueWorkspaceToken, s.workspacePage),
		"POST /console/w/{workspace}/tokens/{credential}/revoke": s.form(s.revokeWorkspaceToken, s.workspacePage),

		"GET /console/w/{workspace}/webhooks":                              s.signedIn(s.webhookList),
		"POST /console/w/{workspace}/webhooks":                             s.form(s.createWebhook, s.webhookList),
		"GET /console/w/{workspace}/webhooks/{webhook}":                    s.signedIn(s.webhookPage),
		"POST /console/w/{workspace}/webhooks/{webhook}/delete":            s.form(s.deleteWebhook, s.webhookPage),
		"POST /console/w/{workspace}/webhooks/{webhook}/{delivery}/replay": s.form(s.replayDelivery, s.webhookPage),

		"GET /console/w/{workspace}/audit": s.signedIn(s.auditLog),
		"GET /console/w/{workspace}/api":   s.signedIn(s.apiReference),
	}
}
