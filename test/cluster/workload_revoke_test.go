package cluster_test

import (
	"encoding/json"
	"net/http"
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/agenthub-go/agenthub/test/internal/hubtest"
)

// startRevoking keeps making credentials, revoking them, and trying them on every node.
func (w *workload) startRevoking(t *testing.T) {
	const atOnce = 4
	admin, victim := w.nodes[0].NewAdmin(t), w.nodes[0].NewAgent(t)
	for i := range atOnce {
		w.senders.Go(func() {
			time.Sleep(revocationBound * time.Duration(i) / atOnce)
			for !w.stopping.Load() && !t.Failed() {
				w.revokeOne(t, admin.Token, victim.Agent)
			}
		})
	}
}

func (w *workload) revokeOne(t *testing.T, adminToken string, victim hubtest.Agent) {
	var credential hubtest.Credential
	var access hubtest.AccessToken
	created := w.insist(t, adminToken, hubtest.Request{Method: http.MethodPost, Path: victim.Path("/credentials")}, http.StatusCreated)
	if json.Unmarshal(created, &credential) != nil {
		return
	}
	grant := hubtest.JSON(`{"grant_type":"client_credentials","client_id":?,"client_secret":?}`, credential.ClientID, credential.ClientSecret)
	if json.Unmarshal(w.insist(t, "", hubtest.Request{Method: http.MethodPost, Path: "/api/v1/token", Body: grant}, http.StatusOK), &access) != nil {
		return
	}
	accepts := func(node *hubtest.Hub) bool {
		response, err := node.As(access.Token).Try(t, get("/api/v1/me"))
		return err == nil && response.Status == http.StatusOK
	}
	for _, node := range w.nodes {
		accepts(node) // so that it has something to forget
	}
	// A conflict means that an attempt whose answer was lost has revoked it.
	w.insist(t, adminToken, hubtest.Request{Method: http.MethodDelete, Path: credential.Path("")}, http.StatusNoContent, http.StatusConflict)
	revoked, last := time.Now(), make([]time.Duration, len(w.nodes))
	var probes sync.WaitGroup
	for i, node := range w.nodes {
		probes.Go(func() {
			for delay := time.Duration(0); delay < revocationBound+time.Second; time.Sleep(150 * time.Millisecond) {
				if delay = time.Since(revoked); accepts(node) {
					last[i] = delay
				}
			}
		})
	}
	probes.Wait()
	w.locked(func() { w.history.lastAccepted = append(w.history.lastAccepted, slices.Max(last)) })
}

// insist asks node after node until one is able to answer.
func (w *workload) insist(t *testing.T, token string, request hubtest.Request, expected ...int) (body []byte) {
	for ; t.Context().Err() == nil; time.Sleep(100 * time.Millisecond) {
		if response, err := w.anyNode().As(token).Try(t, request); err == nil && response.Status != http.StatusServiceUnavailable {
			assert.Contains(t, expected, response.Status, response)
			return response.Body
		}
	}
	return nil
}
