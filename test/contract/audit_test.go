package contract_test

import (
	"maps"
	"net/http"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/test/internal/hubtest"
)

func TestEveryChangeIsAuditedUnderBothNames(t *testing.T) {
	hubtest.EachShared(t, func(t *testing.T, hub *hubtest.Hub) {
		admin, agent := hub.NewAdmin(t), hub.NewAgent(t)
		room := created[hubtest.Room](admin.Post(t, "/rooms", `{"slug":?,"name":"Audited","members":[?]}`, hubtest.Unique("room"), agent.ID))
		agent.Send(t, room, "a confidential body")
		token := hub.NewAPIToken(t, agent.Agent)
		session := hub.Login(t, token.Secret)
		agent.PostForm(t, "/api/v1/token/introspect", "token", session.Token).Is(http.StatusOK)
		agent.PostForm(t, "/api/v1/token/revoke", "token", session.Token).Is(http.StatusOK)
		admin.Delete(t, "/api/v1/tokens/"+token.ID).Is(http.StatusNoContent)
		rotated := ok[hubtest.Credential](agent.Post(t, agent.Credential.Path("/rotate"), ""))
		hub.TryGrant(t, agent.Credential).Is(http.StatusUnauthorized)
		for _, change := range []string{`{"owner":"ops"}`, `{"status":"suspended"}`, `{"status":"active"}`, `{"status":"decommissioned"}`} {
			admin.Patch(t, agent.Path(""), change).Is(http.StatusOK)
		}

		// A failed login changes nothing, so no commit carries its event.
		hubtest.Eventually(t, "the failure is audited", func() bool { return len(admin.Audit(t, "agentId", agent.ID, "outcome", "failure")) == 1 })
		for action, kind := range map[string]string{
			"agent.created": "agent-created", "credential.generated": "token-issued", "credential.revoked": "token-revoked",
			"token.issued": "jwt-issued", "message.sent": "message-sent", "agent.updated": "agent.updated",
			"agent.suspended": "agent.suspended", "agent.reactivated": "agent.reactivated", "agent.decommissioned": "agent.decommissioned",
			"credential.rotated": "credential.rotated", "token.revoked": "token.revoked", "token.introspected": "token.introspected",
			"auth.failed": "auth.failed",
		} {
			events := admin.Audit(t, "agentId", agent.ID, "action", action)
			require.NotEmpty(t, events, action)
			assert.Equal(t, []string{action, kind}, []string{events[0].Action, events[0].Type})
			assert.Equal(t, events, admin.Audit(t, "agentId", agent.ID, "action", kind))
		}
		assert.Contains(t, pluck(admin.Audit(t, "action", "room-created", "limit", "200"), func(e hubtest.AuditEvent) string { return e.ActorID }), admin.ID)

		log := string(admin.Get(t, "/api/v1/audit?agentId="+agent.ID).Is(http.StatusOK).Body) + hub.Log()
		for _, secret := range []string{"a confidential body", token.Secret, session.Token, agent.Token, agent.Credential.ClientSecret, rotated.ClientSecret} {
			assert.NotContains(t, log, secret)
		}
	})
}

func TestAnAuditEventSaysWhoDidWhatWithWhichCredential(t *testing.T) {
	hubtest.EachShared(t, func(t *testing.T, hub *hubtest.Hub) {
		admin, agent := hub.NewAdmin(t), hub.NewAgent(t)
		admin.With("User-Agent", "fleet-tool/2").With("X-Forwarded-For", "203.0.113.9").Patch(t, agent.Path(""), `{"owner":"ops"}`).Is(http.StatusOK)
		admin.Patch(t, agent.Path(""), `{"owner":"never","version":"bad"}`).Invalid("version")

		events := admin.Audit(t, "agentId", agent.ID, "action", "agent.updated", "outcome", "success")
		require.Len(t, events, 1)
		event := events[0]
		assert.Equal(t, []string{"default", agent.ID, admin.ID, "127.0.0.1", "fleet-tool/2"},
			[]string{event.WorkspaceID, event.AgentID, event.ActorID, event.IPAddress, event.UserAgent})
		assert.Contains(t, slices.Collect(maps.Values(event.Metadata)), admin.Credential.CredentialID)
		assert.Equal(t, event, ok[hubtest.AuditEvent](agent.Get(t, "/api/v1/audit/"+event.EventID)))
		admin.Get(t, "/api/v1/audit/"+unknownID).Fails(http.StatusNotFound, "AUDIT_EVENT_NOT_FOUND")
	})
}

func TestQueryingTheAuditLog(t *testing.T) {
	hubtest.EachShared(t, func(t *testing.T, hub *hubtest.Hub) {
		agent := hub.NewAgent(t)
		query := func(raw string) hubtest.Page[hubtest.AuditEvent] {
			return ok[hubtest.Page[hubtest.AuditEvent]](agent.Get(t, "/api/v1/audit?"+raw))
		}
		all := query("")
		require.Equal(t, []string{"token.issued", "credential.generated", "agent.created"}, pluck(all.Data, func(e hubtest.AuditEvent) string { return e.Action }))
		assert.Equal(t, hubtest.Page[hubtest.AuditEvent]{Data: all.Data[2:], Total: 3, Page: 2, Limit: 2}, query("limit=2&page=2"))
		assert.Equal(t, 50, all.Limit)

		first, last := all.Data[2].Timestamp, all.Data[0].Timestamp
		inIndia := func(at time.Time) string { return at.In(time.FixedZone("", 330*60)).Format(time.RFC3339Nano) } // its + arrives as a space
		for raw, total := range map[string]int{
			"fromDate=" + inIndia(first) + "&toDate=" + inIndia(last):                           3,
			"fromDate=" + inIndia(last.Add(time.Millisecond)):                                   0,
			"toDate=" + inIndia(first.Add(-time.Millisecond)):                                   0,
			"fromDate=" + first.Format(time.DateOnly) + "&toDate=" + last.Format(time.DateOnly): 3,
			"toDate=" + first.AddDate(0, 0, -1).Format(time.DateOnly):                           0,
			"agentId=" + strings.ToUpper(agent.ID):                                              3,
			"outcome=failure":                                                                   0,
		} {
			assert.Equal(t, total, query(raw).Total, raw)
		}

		agent.Get(t, "/api/v1/audit?fromDate="+first.AddDate(0, 0, -92).Format(time.RFC3339)).Fails(http.StatusBadRequest, "RETENTION_WINDOW_EXCEEDED")
		for _, bad := range []string{"limit=201", "outcome=maybe", "action=agent.eaten", "toDate=yesterday", "fromDate=" + first.Format("2006-01-02T15:04:05")} {
			field, _, _ := strings.Cut(bad, "=")
			agent.Get(t, "/api/v1/audit?"+bad).Invalid(field)
		}
	})
}
