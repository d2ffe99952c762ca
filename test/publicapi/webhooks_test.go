package publicapi_test

import (
	"net/http"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/test/internal/hubtest"
)

const drafted = "PROPOSAL_DRAFT"

func TestWebhooks(t *testing.T) {
	cases{
		"retries and replay": failuresAreRetriedThenDead,
		"gone":               goneDisablesAWebhook,
		"hanging":            aHangingEndpointDelaysNoOther,
		"deleting":           nothingIsSentAfterDeleting,
		"secrets":            webhookSecretsStaySecret,
		"bad input":          badWebhooksAreExplained,
		"the limit":          webhooksAreBounded,
	}.run(t, "AGENTHUB_WEBHOOK_RETRIES=20ms,20ms", "AGENTHUB_WEBHOOK_TIMEOUT=10m")
}

func failuresAreRetriedThenDead(t *testing.T, w tenant) {
	receiver := newEndpoint(t, inTurn(500, 307, 404, 500))
	hook := w.subscribe(t, receiver, drafted)
	w.command(t, "Tidy up")
	dead := w.settled(t, hook, "dead", 1)[0]
	assert.Equal(t, []int{500, 307, 404}, dead.codes())

	w.Hub.Admin.Post(t, "/api/v1/public/workspaces/default/deliveries/"+dead.ID+"/replay", "").Fails(http.StatusNotFound, "DELIVERY_NOT_FOUND")
	other := w.subscribe(t, receiver, "ROOM_PAUSED")
	w.outsider.Post(t, w.path("/webhooks/"+other.ID+"/deliveries/"+dead.ID+"/replay"), "").Fails(http.StatusNotFound, "DELIVERY_NOT_FOUND")
	assert.Equal(t, "pending", ok[delivery](w.outsider.Post(t, w.path("/deliveries/"+dead.ID+"/replay"), "")).Status)
	assert.Equal(t, []int{500, 307, 404, 500, 200}, w.settled(t, hook, "delivered", 1)[0].codes())
	require.Len(t, receiver.received, 5)
	for range 5 {
		request := receiver.next(t)
		assert.Equal(t, []string{dead.ID, drafted}, []string{request.id(), request.verified(t, hook.Secret).EventType})
	}
}

func goneDisablesAWebhook(t *testing.T, w tenant) {
	hook := w.subscribe(t, newEndpoint(t, always(http.StatusGone)), drafted)
	w.command(t, "Tidy up")
	dead := w.settled(t, hook, "dead", 1)[0]
	assert.Equal(t, []int{http.StatusGone}, dead.codes())
	assert.Equal(t, []webhook{{ID: hook.ID}}, ok[[]webhook](w.outsider.Get(t, w.path("/webhooks"))))
	w.command(t, "Again")
	assert.Len(t, w.deliveries(t, hook, ""), 1)
	w.outsider.Post(t, w.path("/deliveries/"+dead.ID+"/replay"), "").Fails(http.StatusConflict, "WEBHOOK_DISABLED")
	assert.Len(t, w.Admin.Audit(t, "action", "webhook.disabled"), 1)
}

func aHangingEndpointDelaysNoOther(t *testing.T, w tenant) {
	const events = 20
	stuck := newEndpoint(t, always(hang))
	hanging, healthy := w.subscribe(t, stuck, drafted), w.subscribe(t, newEndpoint(t, always(http.StatusOK)), drafted)
	for range events {
		w.command(t, "Tidy up")
	}
	stuck.next(t)
	w.settled(t, healthy, "delivered", events)
	assert.Len(t, w.deliveries(t, hanging, "pending"), events)
	assert.Less(t, len(stuck.received), 8, "one endpoint gets only a few requests at once")
}

func nothingIsSentAfterDeleting(t *testing.T, w tenant) {
	receiver := newEndpoint(t, always(http.StatusOK))
	w.outsider.Delete(t, w.path("/webhooks/"+w.subscribe(t, receiver).ID)).Is(http.StatusOK)
	w.command(t, "Tidy up")

	w.subscribe(t, receiver)
	w.Hub.Admin.Delete(t, "/workspaces/"+w.ID) // which decommissions its agents, and so logs events
	db := w.Hub.DB(t)
	hubtest.Eventually(t, "the workspace's webhooks are gone", func() bool {
		var left int
		require.NoError(t, db.QueryRow("SELECT count(*) FROM webhooks WHERE workspace_id = $1", w.ID).Scan(&left))
		return left == 0
	})
	assert.Empty(t, receiver.received)
}

func webhookSecretsStaySecret(t *testing.T, w tenant) {
	hook := w.subscribe(t, newEndpoint(t, always(http.StatusBadGateway)), "KILL_SWITCH_CHANGED")
	var stored []byte
	require.NoError(t, w.Hub.DB(t).QueryRow("SELECT sealed_secret FROM webhooks WHERE id = $1", hook.ID).Scan(&stored))
	w.stopAgents(t)
	w.outsider = w.Admin.Client
	w.settled(t, hook, "dead", 1) // webhooks go out under the kill switch
	for _, text := range []string{string(stored), w.Hub.Log(), string(w.Admin.Get(t, "/api/v1/audit").Is(http.StatusOK).Body)} {
		assert.NotContains(t, text, hook.Secret[len("whsec_"):])
		assert.NotContains(t, text, "key=private")
	}
}

func badWebhooksAreExplained(t *testing.T, w tenant) {
	url := newEndpoint(t, always(http.StatusOK)).url
	for _, bad := range []string{"", "not a url", "ftp" + url[len("http"):]} {
		w.outsider.Post(t, w.path("/webhooks"), `{"url":?}`, bad).Invalid("url")
	}
	reason := w.outsider.Post(t, w.path("/webhooks"), `{"url":?,"eventTypes":["proposal.approved"]}`, url).Invalid("eventTypes")
	assert.Contains(t, reason, "PROPOSAL_APPROVED")
	hook := w.subscribe(t, endpoint{url: url})
	w.outsider.Get(t, w.path("/webhooks/"+hook.ID+"/deliveries?status=lost")).Invalid("status")
	w.outsider.Delete(t, w.path("/webhooks/"+unknownID)).Fails(http.StatusNotFound, "WEBHOOK_NOT_FOUND")
	w.Hub.Admin.Delete(t, "/api/v1/public/workspaces/default/webhooks/"+hook.ID).Fails(http.StatusNotFound, "WEBHOOK_NOT_FOUND")
}

func webhooksAreBounded(t *testing.T, w tenant) {
	receiver := newEndpoint(t, always(http.StatusOK))
	for range 97 {
		w.subscribe(t, receiver)
	}
	create := call{w.outsider, post(w.path("/webhooks"), `{"url":?}`, receiver.url)}
	assert.Equal(t, map[int]int{http.StatusCreated: 3, http.StatusConflict: 3}, race(t, slices.Repeat([]call{create}, 6)...))
}

// One endpoint hangs, so the first deliveries die in flight and the rest, which wait their turn, before any attempt.
func TestNoWebhookIsLostToACrash(t *testing.T) {
	hubtest.EachStore(t, func(t *testing.T, store hubtest.Store) {
		const events, inFlight = 10, 8
		w := startTenant(t, store, "AGENTHUB_WEBHOOK_TIMEOUT=10m")
		receiver := newEndpoint(t, inTurn(slices.Repeat([]int{hang}, inFlight)...))
		hook := w.subscribe(t, receiver, drafted)
		var sent, cutOff, repeated, heard []string
		for range events {
			sent = append(sent, w.command(t, "Tidy up").ProposalID)
		}
		for range inFlight {
			cutOff = append(cutOff, receiver.next(t).id())
		}
		w.Hub.Kill()
		var leaseEnd int64
		require.NoError(t, w.Hub.DB(t).QueryRow("SELECT max(next_attempt_at) FROM webhook_deliveries").Scan(&leaseEnd))
		assert.Less(t, time.Until(time.UnixMilli(leaseEnd)), 30*time.Second, "however long the timeout is")

		w.Hub.Start(t)
		for range events {
			request := receiver.next(t)
			repeated, heard = append(repeated, request.id()), append(heard, request.verified(t, hook.Secret).EntityID)
		}
		assert.ElementsMatch(t, sent, heard)
		assert.Subset(t, repeated, cutOff)
	})
}

func TestAShutdownHandsBackItsDeliveries(t *testing.T) {
	hubtest.EachStore(t, func(t *testing.T, store hubtest.Store) {
		w := startTenant(t, store, "AGENTHUB_WEBHOOK_TIMEOUT=10m")
		receiver := newEndpoint(t, always(hang))
		hook := w.subscribe(t, receiver, drafted)
		w.command(t, "Tidy up")
		receiver.next(t)
		stream := w.stream(t, w.outsider, "")
		w.Hub.Stop(t)
		stream.ended(t)
		assert.NotContains(t, w.Hub.Log(), "cut off at shutdown")
		var due int64
		require.NoError(t, w.Hub.DB(t).QueryRow("SELECT next_attempt_at FROM webhook_deliveries").Scan(&due))
		assert.LessOrEqual(t, due, time.Now().UnixMilli())

		w.Hub.Restart(t, "AGENTHUB_WEBHOOK_TIMEOUT=100ms", "AGENTHUB_WEBHOOK_RETRIES=1ms")
		attempts := w.settled(t, hook, "dead", 1)[0].Attempts
		require.Len(t, attempts, 2, "the attempt that was cut short does not count")
		assert.Contains(t, attempts[0].Error, "did not answer in time")
	})
}

func TestNodesShareWebhooksWithoutRepeatingThem(t *testing.T) {
	t.Parallel()
	const events = 30
	w := startTenant(t, hubtest.Postgres)
	elsewhere := w.Hub.Node(t).As(w.outsider.Token)
	receiver := newEndpoint(t, always(http.StatusOK))
	hook := w.subscribe(t, receiver, drafted)
	request := post("/api/v1/public/command", `{"workspaceId":?,"intent":"Tidy up"}`, w.ID)
	race(t, slices.Repeat([]call{{w.outsider, request}, {elsewhere, request}}, events/2)...)
	w.settled(t, hook, "delivered", events)
	assert.Len(t, receiver.received, events)

	stream := w.stream(t, w.outsider, "cursor="+w.events(t, "limit", "100").NextCursor)
	assert.Equal(t, created[proposal](elsewhere.Do(t, request)).ProposalID, stream.next(t).EntityID)
}
