package access

import (
	"net/http"
	"testing"

	"github.com/agenthub-go/agenthub/test/internal/hubtest"
)

var proposalRows = rows{
	"GET /api/v1/proposals": listOf("/api/v1/proposals"),
	"POST /api/v1/proposals": func(_ testing.TB, w *World) hubtest.Request {
		return send("/api/v1/proposals", `{"intent":"Tidy up","workspaceId":?}`, w.ID)
	},
	"GET /api/v1/proposals/{id}":           onProposal("", ""),
	"POST /api/v1/proposals/{id}/validate": onProposal("/validate", `{"actions":[{"do":"tidy"}]}`),
	"POST /api/v1/proposals/{id}/reject":   onProposal("/reject", `{"reason":"Not now"}`),
	"POST /api/v1/proposals/{id}/approve": func(t testing.TB, w *World) hubtest.Request {
		draft := w.propose(t)
		return send(draft.path("/approve"), `{"digest":?}`, draft.Digest)
	},
	"POST /api/v1/proposals/{id}/apply": func(t testing.TB, w *World) hubtest.Request {
		draft := w.propose(t)
		w.Admin.Post(t, draft.path("/approve"), `{"digest":?}`, draft.Digest).Is(http.StatusOK)
		return at(draft.path("/apply"))
	},
}

type proposal struct{ ProposalID, Digest string }

func (p proposal) path(suffix string) string { return "/api/v1/proposals/" + p.ProposalID + suffix }

func (w *World) propose(t testing.TB) proposal {
	return created[proposal](w.Agent.Post(t, "/api/v1/proposals", `{"intent":?}`, w.Phrase))
}

func onProposal(suffix, body string) row {
	return func(t testing.TB, w *World) hubtest.Request { return send(w.propose(t).path(suffix), body) }
}
