// Package publicapi_test drives proposals, the public API, events and webhooks from outside, on both stores.
package publicapi_test

import (
	"encoding/json"
	"net/http"
	"os"
	"strings"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/agenthub-go/agenthub/test/internal/access"
	"github.com/agenthub-go/agenthub/test/internal/hubtest"
)

func TestMain(m *testing.M) { os.Exit(hubtest.Main(m)) }

const unknownID = "0198c0de-0000-7000-8000-000000000000"

// tenant is a workspace with an admin, an agent and an outside system.
type tenant struct {
	*access.World
	outsider hubtest.Client
}

func newTenant(t *testing.T, hub *hubtest.Hub, id string) tenant {
	t.Helper()
	world := access.NewWorld(t, hub, id)
	return tenant{World: world, outsider: world.StaticToken()}
}

// startTenant starts a hub for a test that must stop it or have settings of its own.
func startTenant(t *testing.T, store hubtest.Store, settings ...string) tenant {
	t.Helper()
	return newTenant(t, hubtest.Start(t, store, append(access.Settings("acme"), settings...)...), "acme")
}

type cases map[string]func(t *testing.T, w tenant)

// run gives each case a workspace of its own, on one hub for each store.
func (c cases) run(t *testing.T, settings ...string) {
	workspaceOf := func(name string) string { return strings.ReplaceAll(name, " ", "-") }
	var ids []string
	for name := range c {
		ids = append(ids, workspaceOf(name))
	}
	hubtest.EachStore(t, func(t *testing.T, store hubtest.Store) {
		hub := hubtest.Start(t, store, append(access.Settings(ids...), settings...)...)
		for name, test := range c {
			t.Run(name, func(t *testing.T) {
				t.Parallel()
				test(t, newTenant(t, hub, workspaceOf(name)))
			})
		}
	})
}

func (w tenant) path(suffix string) string { return "/api/v1/public/workspaces/" + w.ID + suffix }

func (w tenant) command(t *testing.T, intent string) proposal {
	t.Helper()
	return created[proposal](w.outsider.Post(t, "/api/v1/public/command", `{"workspaceId":?,"intent":?}`, w.ID, intent))
}

func (w tenant) stopAgents(t *testing.T) {
	t.Helper()
	w.Admin.Post(t, "/api/v1/workspaces/"+w.ID+"/agent/kill-switch", `{"enabled":false}`).Is(http.StatusOK)
}

// events reads a page, for a query given as names and values in turn.
func (w tenant) events(t *testing.T, query ...string) eventPage {
	t.Helper()
	return ok[eventPage](w.outsider.Get(t, w.path("/events/stream?"+hubtest.Query(query...))))
}

// proposal also reads a command's receipt.
type proposal struct {
	ProposalID, Status, Intent, Digest, CorrelationID, SessionID string
	ProposedBy, PlannedBy, DecidedBy, AppliedBy, Reason          string
	Context, Actions                                             json.RawMessage
}

func (p proposal) path(suffix string) string { return "/api/v1/proposals/" + p.ProposalID + suffix }

type event struct {
	ID, EventType, Source, EntityID, ActorID string
	Payload                                  struct{ CorrelationID, Channel, From, Via string }
}

type eventPage struct {
	Events     []event
	NextCursor string
	HasMore    bool
}

func (p eventPage) types() (types []string) {
	for _, e := range p.Events {
		types = append(types, e.EventType)
	}
	return types
}

func ok[T any](response hubtest.Response) T { return hubtest.Read[T](response, http.StatusOK) }

func created[T any](response hubtest.Response) T {
	return hubtest.Read[T](response, http.StatusCreated)
}

func post(path, template string, values ...any) hubtest.Request {
	return hubtest.Request{Method: http.MethodPost, Path: path, Body: hubtest.JSON(template, values...)}
}

func get(path string) hubtest.Request { return hubtest.Request{Method: http.MethodGet, Path: path} }

type call struct {
	client  hubtest.Client
	request hubtest.Request
}

// race makes the calls at the same moment, and counts the answers by status.
func race(t *testing.T, calls ...call) map[int]int {
	statuses := map[int]int{}
	var mu sync.Mutex
	var running sync.WaitGroup
	for _, c := range calls {
		running.Go(func() {
			response, err := c.client.Try(t, c.request)
			assert.NoError(t, err) //nolint:testifylint // require must not run outside the test's goroutine
			mu.Lock()
			defer mu.Unlock()
			statuses[response.Status]++
		})
	}
	running.Wait()
	return statuses
}
