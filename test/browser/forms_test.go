package browser_test

import (
	"fmt"
	"html"
	"net/http"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/test/internal/hubtest"
)

// operatorManagesARoom needs no script. Its names must be looked up in the workspace shown, not the operator's own.
func operatorManagesARoom(t *testing.T, hub *hubtest.Hub) {
	s, v := newSite(t, hub), signedIn(t, hub, hubtest.AdminToken)
	ada, bob := s.newAgent(t), s.newAgent(t)
	done := func(action string, fields ...string) string {
		got := v.submit(action, fields...)
		require.Equal(t, http.StatusSeeOther, got.status, action)
		return got.location()
	}
	page := done(s.path("/rooms"), "slug", "plans", "members", ada.Name+",")
	done(page+"/members", "agentId", bob.Name)
	done(page+"/update", "name", "Autumn plans", "maxAgentTurns", "7")
	room := ok[hubtest.Room](bob.Get(t, "/api/v1/rooms/plans"))
	assert.Equal(t, "Autumn plans", room.Name)
	assert.Equal(t, 7, room.MaxAgentTurns)
	assert.Contains(t, v.page(page), "You are watching")
	assert.Contains(t, v.page(s.path("/audit?agentId="+ada.Name)), "agent.created")

	done(page + "/members/" + bob.ID + "/remove")
	bob.Get(t, room.Path("")).Is(http.StatusForbidden)
	done(page + "/delete")
	ada.Get(t, room.Path("")).Is(http.StatusNotFound)

	added := done(s.path("/agents"), "name", "someone", "kind", "person", "email", "someone@example.com")
	assert.Regexp(t, `(?s)>person<.*someone@example.com`, v.page(added))

	done(s.path("/agents/"+ada.ID+"/update"), "displayName", "Ada", "role", "admin")
	me := ok[hubtest.Agent](ada.Get(t, "/api/v1/me"))
	assert.Equal(t, []string{"Ada", "admin"}, []string{me.DisplayName, me.Role})
}

func longListsHavePages(t *testing.T, hub *hubtest.Hub) {
	s := newSite(t, hub)
	v, room := signedIn(t, hub, s.token.Secret), hub.NewRoom(t, s.admin)
	for i := range 53 {
		s.admin.Send(t, room, fmt.Sprint("message ", i))
	}
	// counts follows a link to the last page, counting the items of each.
	counts := func(path, link, item string) (counts []int) {
		for next := []string{"", path}; next != nil; {
			page := v.page(html.UnescapeString(next[1]))
			counts, next = append(counts, strings.Count(page, item)), regexp.MustCompile(`href="([^"]*)">`+link).FindStringSubmatch(page)
		}
		return counts
	}
	assert.Equal(t, []int{50, 3}, counts(s.path("/rooms/"+room.ID), "Earlier messages", `class="message"`))
	assert.Equal(t, []int{50, 3}, counts(s.path("/audit?action=message.sent"), "Next", "<details"))
	assert.Contains(t, v.page(s.path("")), "53 messages in 24 hours")
}
