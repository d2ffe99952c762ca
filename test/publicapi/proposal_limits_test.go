package publicapi_test

import (
	"net/http"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/agenthub-go/agenthub/test/internal/access"
	"github.com/agenthub-go/agenthub/test/internal/hubtest"
)

const proposalsPath = "/api/v1/proposals"

func TestProposalBounds(t *testing.T) {
	cases{
		"who sees a plan": aPlanShowsItsPlannerAndOnlyCommandsArePublic,
		"the cap":         openProposalsAreCapped,
		"large proposals": pagesOfProposalsAreBoundedInBytes,
		"large events":    pagesOfEventsAreBoundedInBytes,
	}.run(t, "AGENTHUB_MAX_OPEN_PROPOSALS=5")
}

func aPlanShowsItsPlannerAndOnlyCommandsArePublic(t *testing.T, w tenant) {
	planner := w.Hub.NewActor(t, w.ID, "agent")
	draft := created[proposal](w.Agent.Post(t, proposalsPath, `{"intent":"Tidy up"}`))
	planner.Post(t, draft.path("/validate"), `{"actions":[{"type":"delete"}]}`).Is(http.StatusOK)
	shown := w.Agent.Do(t, access.ToolCall("get_proposal", `{"proposalId":?}`, draft.ProposalID))
	assert.Contains(t, string(shown.Body), `"plannedBy":"`+planner.Name+`"`)
	for _, arguments := range [][]string{{"proposals", "list"}, {"proposals", "show", draft.ProposalID}} {
		command := w.Hub.Command(arguments...)
		command.Env = append(command.Env, "AGENTHUB_URL="+w.Hub.URL, "AGENTHUB_TOKEN="+w.Admin.Token)
		assert.Contains(t, hubtest.Run(t, command).Succeeded(), planner.Name)
	}
	for _, outsider := range []hubtest.Client{w.outsider, w.WorkspaceToken(t)} {
		outsider.Get(t, w.path("/proposals/"+draft.ProposalID)).Fails(http.StatusNotFound, "PROPOSAL_NOT_FOUND")
		outsider.Get(t, w.path("/proposals/"+w.command(t, "Deploy").ProposalID)).Is(http.StatusOK)
	}
}

func openProposalsAreCapped(t *testing.T, w tenant) {
	propose := call{w.Agent.Client, post(proposalsPath, `{"intent":"More"}`)}
	first := created[proposal](propose.client.Do(t, propose.request))
	assert.Equal(t, map[int]int{http.StatusCreated: 4, http.StatusConflict: 2}, race(t, propose, propose, propose, propose, propose, propose))
	assert.Contains(t, string(w.Agent.Do(t, access.ToolCall("propose", `{"intent":"More"}`)).Body), "TOO_MANY_PROPOSALS")
	w.Agent.Post(t, "/api/v1/tasks", `{"title":"More","needsApproval":true}`).Fails(http.StatusConflict, "TOO_MANY_PROPOSALS")
	w.Agent.Post(t, first.path("/reject"), "").Is(http.StatusOK)
	propose.client.Do(t, propose.request).Is(http.StatusCreated)

	for range 5 {
		w.command(t, "More")
	}
	w.outsider.Post(t, "/api/v1/public/command", `{"workspaceId":?,"intent":"More"}`, w.ID).Fails(http.StatusConflict, "TOO_MANY_PROPOSALS")
}

func pagesOfProposalsAreBoundedInBytes(t *testing.T, w tenant) {
	var made, listed []string
	for _, size := range []int{800_000, 10, 800_000, 800_000, 10} {
		made = append(made, created[proposal](w.Agent.Post(t, proposalsPath, `{"intent":"Big","context":?}`, strings.Repeat("x", size))).ProposalID)
	}
	for number := 1; number <= 3; number++ {
		page := ok[hubtest.Page[proposal]](w.Agent.Get(t, proposalsPath+"?page="+strconv.Itoa(number)))
		assert.Equal(t, []int{5, number, 2}, []int{page.Total, page.Page, page.Limit})
		for _, p := range page.Data {
			listed = append(listed, p.ProposalID)
		}
	}
	assert.ElementsMatch(t, made, listed)
	assert.Equal(t, 50, ok[hubtest.Page[proposal]](w.Agent.Get(t, proposalsPath+"?status=APPLIED")).Limit)
}

func pagesOfEventsAreBoundedInBytes(t *testing.T, w tenant) {
	const count = 20
	long := strings.Repeat("🦀", 16_000)
	for range count {
		w.Agent.Post(t, created[proposal](w.Agent.Post(t, proposalsPath, `{"intent":?}`, long)).path("/reject"), `{"reason":?}`, long).Is(http.StatusOK)
	}
	first := w.events(t, "eventType", "PROPOSAL_REJECTED")
	assert.True(t, first.HasMore)
	assert.Len(t, w.events(t, "eventType", "PROPOSAL_REJECTED", "cursor", first.NextCursor).Events, count-len(first.Events))
}

func TestEndedProposalsAreDeletedInTime(t *testing.T) {
	hubtest.EachStore(t, func(t *testing.T, store hubtest.Store) {
		w := startTenant(t, store, "AGENTHUB_PROPOSAL_RETENTION=1s")
		open, ended := w.command(t, "Open"), w.command(t, "Ended")
		w.Admin.Post(t, ended.path("/reject"), "").Is(http.StatusOK)
		hubtest.Eventually(t, "it is deleted", func() bool { return w.Admin.Get(t, ended.path("")).Status == http.StatusNotFound })
		w.Admin.Get(t, open.path("")).Is(http.StatusOK)
	})
}
