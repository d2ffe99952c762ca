package mcp_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/agenthub-go/agenthub/test/internal/hubtest"
)

// longFields follows an answer's parts to their end, and decodes what they add up to.
func longFields[T any](t *testing.T, caller hubtest.Client, name, arguments string) T {
	t.Helper()
	var text string
	for part, more := 1, true; more; part++ {
		answer := use[messagePage](t, caller, name, `{"answerPart":?,`+arguments+`}`, part)
		text, more = text+answer.PartOfLongFields, strings.Contains(answer.Next, fmt.Sprint("answerPart: ", part+1))
		assert.True(t, answer.HasMore || !more)
	}
	return hubtest.Decode[T](t, []byte(text))
}

func TestLongMessagesComeInPages(t *testing.T) {
	t.Parallel()
	hub := hubtest.Shared(t, hubtest.SQLite)
	ada, bob := hub.NewAgent(t), hub.NewAgent(t)
	room, body := hub.NewRoom(t, ada, bob), strings.Repeat("long ", 3200)
	for range 7 {
		ada.Send(t, room, body)
	}
	assert.Contains(t, use[messagePage](t, bob.Client, "read_history", `{"room":?,"after":0}`, room.ID).Next, "after: 2")
	read := 0
	for more := true; more; {
		page := use[messagePage](t, bob.Client, "read_inbox", `{}`)
		for _, message := range page.Messages {
			read++
			assert.Equal(t, body, message.Body)
			assert.Equal(t, read, message.Seq)
		}
		use[struct{}](t, bob.Client, "mark_read", `{"room":?,"seq":?}`, room.ID, read)
		more = page.HasMore
	}
	assert.Equal(t, 7, read)

	// Each of these characters takes six in JSON, so one message passes the budget.
	escaped := strings.Repeat("\x01\u2028", 8000)
	ada.Send(t, room, escaped)
	assert.Equal(t, escaped, longFields[messagePage](t, bob.Client, "read_inbox", `"limit":1`).Messages[0].Body)
}

func TestALongPlanComesInParts(t *testing.T) {
	t.Parallel()
	agent, script := hubtest.Shared(t, hubtest.SQLite).NewAgent(t), strings.Repeat(`say "🦀" `, 9000)
	proposed := use[struct {
		ProposalID, Next string
		Omitted          []string
	}](t, agent.Client, "propose", `{"intent":"Run it","actions":[{"script":?}]}`, script)
	assert.Equal(t, []string{"actions"}, proposed.Omitted)
	assert.Contains(t, proposed.Next, "Do not act yet")

	plan := longFields[struct{ Actions []struct{ Script string } }](t, agent.Client, "get_proposal", hubtest.JSON(`"proposalId":?`, proposed.ProposalID))
	assert.Equal(t, script, plan.Actions[0].Script)
}
