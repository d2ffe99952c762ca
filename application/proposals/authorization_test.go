package proposals_test

import (
	"context"
	"testing"
	"time"

	"github.com/agenthub-go/agenthub/application/access"
	"github.com/agenthub-go/agenthub/application/internal/apptest"
	"github.com/agenthub-go/agenthub/application/proposals"
	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/domain/proposal"
	"github.com/agenthub-go/agenthub/domain/stamp"
	"github.com/agenthub-go/agenthub/ports"
)

type oneProposal struct {
	ports.Proposals
	stored proposal.Proposal
}

func (m oneProposal) Get(context.Context, string) (proposal.Proposal, error)  { return m.stored, nil }
func (m oneProposal) Lock(context.Context, string) (proposal.Proposal, error) { return m.stored, nil }
func (oneProposal) Update(context.Context, proposal.Proposal) error           { return nil }

func serviceWith(w *apptest.World, status proposal.Status, proposer identity.Principal) (*proposals.Service, proposal.Proposal) {
	p := proposal.Proposal{ID: stamp.NewID(), WorkspaceID: apptest.Home, Status: status, ProposedBy: proposer.AgentID, ExpiresAt: time.Now().Add(time.Hour)}
	w.Store.Proposals = oneProposal{stored: p}
	return proposals.New(proposals.Settings{}, w.Store, w.Authority, access.NewPublicGate(w.Authority, false), w.Journal, w.Logger), p
}

func TestWhoMayApproveAnAdminsProposal(t *testing.T) {
	apptest.Check(t, func(ctx context.Context, w *apptest.World, caller identity.Principal) error {
		service, p := serviceWith(w, proposal.Draft, apptest.Admin)
		_, err := service.Approve(ctx, caller, p.ID, p.Digest())
		return err
	}, map[string]apptest.Case{
		"an operator":               {Caller: apptest.Operator},
		"without admin:write":       {Caller: apptest.Without(apptest.Operator, identity.AdminWrite), Want: identity.ErrInsufficientScope},
		"the proposer":              {Caller: apptest.Admin, Want: identity.ErrForbidden},
		"an agent":                  {Caller: apptest.Ada, Want: identity.ErrForbidden},
		"another workspace's admin": {Caller: apptest.OtherAdmin, Want: proposal.ErrNotFound},
	})
}

func TestWhoMayReject(t *testing.T) {
	apptest.Check(t, func(ctx context.Context, w *apptest.World, caller identity.Principal) error {
		service, p := serviceWith(w, proposal.Draft, apptest.Ada)
		_, err := service.Reject(ctx, caller, p.ID, "")
		return err
	}, map[string]apptest.Case{
		"the proposer":              {Caller: apptest.Ada},
		"an admin":                  {Caller: apptest.Admin},
		"without admin:write":       {Caller: apptest.Without(apptest.Admin, identity.AdminWrite), Want: identity.ErrInsufficientScope},
		"another agent":             {Caller: apptest.Bob, Want: identity.ErrForbidden},
		"another workspace's admin": {Caller: apptest.OtherAdmin, Want: proposal.ErrNotFound},
	})
}

func TestWhoMayApply(t *testing.T) {
	apptest.Check(t, func(ctx context.Context, w *apptest.World, caller identity.Principal) error {
		service, p := serviceWith(w, proposal.Approved, apptest.Ada)
		_, err := service.Apply(ctx, caller, p.ID)
		return err
	}, map[string]apptest.Case{
		"the proposer":            {Caller: apptest.Ada},
		"without proposals:write": {Caller: apptest.Without(apptest.Ada, identity.ProposalsWrite), Want: identity.ErrInsufficientScope},
		"another agent":           {Caller: apptest.Bob, Want: identity.ErrForbidden},
		"an admin":                {Caller: apptest.Admin, Want: identity.ErrForbidden},
	})
}
