package publicapi_test

import (
	"encoding/json"
	"io"
	"net/http"
	"net/http/httptest"
	"strconv"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/test/internal/hubtest"
)

const inbound = "/api/v1/connectors/slack/inbound"

func TestChat(t *testing.T) {
	cases{
		"in the room":        eachQuestionGetsItsOwnReply,
		"over a2a":           aRegisteredAgentComesFirst,
		"the built-in agent": nobodyCanBeTheBuiltInAgent,
		"stopped":            aQuestionEndsWithTheKillSwitch,
		"connectors":         aConnectorCommandsOrChats,
	}.run(t, "AGENTHUB_CHAT_TIMEOUT=2m")
}

type answer struct{ WorkspaceID, CorrelationID, Answer string }

func (w tenant) question(text string) hubtest.Request {
	return post("/api/v1/public/chat", `{"workspaceId":?,"message":?}`, w.ID, text)
}

// openChat makes the room, and returns it with the socket of the agent in it.
func (w tenant) openChat(t *testing.T) (hubtest.Room, *hubtest.Socket) {
	t.Helper()
	room := created[hubtest.Room](w.Admin.Post(t, "/api/v1/rooms", `{"slug":"public-chat","name":"Chat","members":[?]}`, w.Agent.ID))
	return room, w.Agent.Connect(t, hubtest.SocketIO)
}

func (w tenant) reply(t *testing.T, to hubtest.Message, body string) {
	t.Helper()
	w.Agent.Post(t, "/api/v1/rooms/public-chat/messages", `{"body":?,"replyTo":?}`, body, to.ID).Is(http.StatusCreated)
}

func eachQuestionGetsItsOwnReply(t *testing.T, w tenant) {
	refused := w.outsider.Do(t, w.question("Anyone?"))
	assert.Contains(t, refused.Fails(http.StatusServiceUnavailable, "AGENT_UNAVAILABLE").Message, "public-chat")
	assert.Empty(t, refused.Header.Get("Retry-After"))
	room, socket := w.openChat(t)
	var waiting []func() hubtest.Response
	for i := range 4 { // together, so that they race to make the built-in agent
		waiting = append(waiting, w.outsider.Background(t, w.question(strconv.Itoa(i))))
	}
	var questions []hubtest.Message
	for range waiting {
		questions = append(questions, socket.Message(t))
	}
	w.Agent.Send(t, room, "Not a reply")
	for _, question := range questions {
		assert.Equal(t, ok[hubtest.Agent](w.Admin.Get(t, "/api/v1/agents/public-api")).ID, question.AuthorAgentID)
		w.reply(t, question, "First to "+question.Body)
		w.reply(t, question, "Second to "+question.Body)
	}
	for i, await := range waiting {
		assert.Equal(t, "First to "+strconv.Itoa(i), ok[answer](await()).Answer)
	}
	assert.Len(t, w.events(t, "eventType", "AGENT_CHAT_RESPONSE_GENERATED").Events, len(waiting))

	w.Admin.Patch(t, room.Path(""), `{"maxAgentTurns":1}`).Is(http.StatusOK)
	w.Agent.Send(t, room, "The last turn")
	w.outsider.Do(t, w.question("More?")).Fails(http.StatusConflict, "ROOM_PAUSED")
}

func aRegisteredAgentComesFirst(t *testing.T, w tenant) {
	agent := httptest.NewServer(http.HandlerFunc(func(out http.ResponseWriter, r *http.Request) {
		var call struct {
			ID     json.RawMessage
			Params struct {
				Message struct{ Parts []struct{ Text string } }
			}
		}
		assert.NoError(t, json.NewDecoder(r.Body).Decode(&call))
		out.Header().Set("Content-Type", "application/json")
		_, _ = io.WriteString(out, hubtest.JSON(
			`{"jsonrpc":"2.0","id":?,"result":{"kind":"message","messageId":"m","role":"agent","parts":[{"kind":"text","text":?}]}}`,
			call.ID, "You said "+call.Params.Message.Parts[0].Text))
	}))
	defer agent.Close()
	room, _ := w.openChat(t)
	w.Admin.Post(t, "/registry/register", `{"workspace_id":?,"url":?,"agent_card":{"name":"Echo","protocolVersion":"0.3.0"}}`, w.ID, agent.URL).Is(http.StatusOK)

	got := ok[answer](w.WorkspaceToken(t).Do(t, w.question("hello")))
	assert.Equal(t, "You said hello", got.Answer)
	logged := w.events(t, "eventType", "AGENT_CHAT_RESPONSE_GENERATED").Events
	require.Len(t, logged, 1)
	assert.Equal(t, []string{"a2a", got.CorrelationID}, []string{logged[0].Payload.Via, logged[0].Payload.CorrelationID})
	assert.Empty(t, w.Agent.History(t, room))

	agent.Close()
	w.outsider.Do(t, w.question("hello")).Fails(http.StatusBadGateway, "AGENT_UNREACHABLE")
}

func nobodyCanBeTheBuiltInAgent(t *testing.T, w tenant) {
	const builtIn = "/api/v1/agents/public-api"
	w.Admin.Post(t, "/api/v1/agents", `{"name":"public-api","displayName":"Impostor"}`).Fails(http.StatusConflict, "AGENT_ALREADY_EXISTS")
	_, socket := w.openChat(t)
	await := w.outsider.Background(t, w.question("Hello"))
	w.reply(t, socket.Message(t), "Hi")
	await().Is(http.StatusOK)

	w.Admin.Post(t, builtIn+"/tokens", "").Fails(http.StatusForbidden, "FORBIDDEN")
	w.Admin.Post(t, builtIn+"/credentials", "").Fails(http.StatusForbidden, "FORBIDDEN")
	w.Admin.Patch(t, builtIn, `{"role":"admin"}`).Fails(http.StatusForbidden, "FORBIDDEN")
	w.Admin.Delete(t, builtIn).Fails(http.StatusForbidden, "FORBIDDEN")
	w.Admin.Patch(t, builtIn, `{"status":"suspended"}`).Is(http.StatusOK)
	assert.Contains(t, w.outsider.Do(t, w.question("Hello")).Fails(http.StatusServiceUnavailable, "AGENT_UNAVAILABLE").Message, "suspended")
}

func aQuestionEndsWithTheKillSwitch(t *testing.T, w tenant) {
	_, socket := w.openChat(t)
	await := w.outsider.Background(t, w.question("Hello"))
	socket.Message(t)
	w.stopAgents(t)
	await().Fails(http.StatusForbidden, "AGENT_KILLED")
}

func aConnectorCommandsOrChats(t *testing.T, w tenant) {
	send := func(text string) hubtest.Request {
		return post(inbound, `{"workspaceId":?,"text":?,"from":"U1"}`, w.ID, text)
	}
	_, socket := w.openChat(t)
	cursor := w.events(t).NextCursor
	w.StaticToken("agent:chat").Do(t, send("/command Tidy up")).Fails(http.StatusForbidden, "PUBLIC_AGENT_SCOPE_MISSING")
	w.StaticToken("agent:command").Do(t, send("Hello")).Fails(http.StatusForbidden, "PUBLIC_AGENT_SCOPE_MISSING")
	w.outsider.Do(t, send("/command ")).Invalid("text")
	w.outsider.Post(t, "/api/v1/connectors/a%20b/inbound", `{"workspaceId":?,"text":"Hello"}`, w.ID).Invalid("channel")

	receipt := created[proposal](w.outsider.Do(t, send("/command  Tidy up")))
	draft := ok[proposal](w.Agent.Get(t, receipt.path("")))
	assert.Equal(t, "Tidy up", draft.Intent)
	assert.JSONEq(t, `{"channel":"slack","from":"U1"}`, string(draft.Context))
	logged := w.events(t, "cursor", cursor)
	require.Equal(t, []string{"CONNECTOR_INBOUND_RECEIVED", "AGENT_COMMAND_DRAFT_CREATED", drafted}, logged.types())
	assert.Equal(t, []string{"slack", "U1", receipt.CorrelationID},
		[]string{logged.Events[0].Payload.Channel, logged.Events[0].Payload.From, logged.Events[0].Payload.CorrelationID})

	await := w.outsider.Background(t, send("/commander, are you there?"))
	w.reply(t, socket.Message(t), "Yes")
	assert.Equal(t, "Yes", ok[answer](await()).Answer)
}

func TestAnUnansweredQuestionTimesOut(t *testing.T) {
	cases{"silent": func(t *testing.T, w tenant) {
		w.openChat(t)
		w.outsider.Do(t, w.question("Hello")).Fails(http.StatusGatewayTimeout, "AGENT_TIMEOUT")
		assert.Empty(t, w.events(t, "eventType", "AGENT_CHAT_RESPONSE_GENERATED").Events)
	}}.run(t, "AGENTHUB_CHAT_TIMEOUT=200ms")
}
