// Package contract_test checks the binary against its documented behaviour, on both stores.
package contract_test

import (
	"net/http"
	"os"
	"strconv"
	"sync"
	"testing"
	"time"

	"github.com/golang-jwt/jwt/v5"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/test/internal/hubtest"
)

func TestMain(m *testing.M) { os.Exit(hubtest.Main(m)) }

const unknownID = "0198c0de-0000-7000-8000-000000000000"

var (
	talkScopes   = []string{"messages:read", "messages:write", "proposals:read", "proposals:write", "tasks:read", "tasks:write"}
	clientScopes = append([]string{"agents:read", "agents:write", "tokens:read", "audit:read"}, talkScopes...)
	adminScopes  = append([]string{"admin:read", "admin:write"}, clientScopes...)
)

// ok decodes a 200.
func ok[T any](response hubtest.Response) T { return hubtest.Read[T](response, http.StatusOK) }

// created decodes a 201.
func created[T any](response hubtest.Response) T {
	return hubtest.Read[T](response, http.StatusCreated)
}

func me(t *testing.T, client hubtest.Client) hubtest.Agent {
	t.Helper()
	return ok[hubtest.Agent](client.Get(t, "/api/v1/me"))
}

// becomesRefused waits out the moment that a revocation may take to be known.
func becomesRefused(t *testing.T, client hubtest.Client) {
	t.Helper()
	hubtest.Eventually(t, "the token is refused", func() bool { return client.Get(t, "/api/v1/me").Status == http.StatusUnauthorized })
}

func pluck[T, V any](items []T, field func(T) V) (values []V) {
	for _, item := range items {
		values = append(values, field(item))
	}
	return values
}

// race makes count requests at the same moment.
func race(t *testing.T, count int, client hubtest.Client, request func(i int) hubtest.Request) []hubtest.Response {
	responses := make([]hubtest.Response, count)
	var running sync.WaitGroup
	for i := range responses {
		running.Go(func() {
			var err error
			responses[i], err = client.Try(t, request(i))
			assert.NoError(t, err)
		})
	}
	running.Wait()
	return responses
}

func statuses(responses []hubtest.Response) map[int]int {
	counts := map[int]int{}
	for _, response := range responses {
		counts[response.Status]++
	}
	return counts
}

func post(path, template string, values ...any) hubtest.Request {
	return hubtest.Request{Method: http.MethodPost, Path: path, Body: hubtest.JSON(template, values...)}
}

func get(path string) hubtest.Request { return hubtest.Request{Method: http.MethodGet, Path: path} }

// sendNumbered sends the messages "1" to count.
func sendNumbered(t *testing.T, author hubtest.Actor, room hubtest.Room, count int) (sent []hubtest.Message) {
	t.Helper()
	for n := 1; n <= count; n++ {
		sent = append(sent, author.Send(t, room, strconv.Itoa(n)))
	}
	return sent
}

type claims struct {
	jwt.RegisteredClaims
	AgentID     string `json:"agentId,omitempty"`
	Role        string `json:"role,omitempty"`
	Scope       string `json:"scope"`
	CID         string `json:"cid"`
	ClientID    string `json:"client_id,omitempty"`
	WorkspaceID string `json:"workspace_id,omitempty"`
}

func (c claims) lifetime() time.Duration { return c.ExpiresAt.Sub(c.IssuedAt.Time) }

func inspect(t *testing.T, token string) (*jwt.Token, claims) {
	t.Helper()
	var body claims
	parsed, _, err := jwt.NewParser().ParseUnverified(token, &body)
	require.NoError(t, err)
	return parsed, body
}
