package porttest

import (
	"context"
	"encoding/json"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/domain/proposal"
	"github.com/agenthub-go/agenthub/domain/stamp"
	"github.com/agenthub-go/agenthub/ports"
)

// awkwardJSON holds what a JSON column or a second encoding would rewrite.
var awkwardJSON = json.RawMessage(`{"z":"<&>'?\u0000\u00e9é","a":1.10,"b":12345678901234567890123}`)

func (f fixture) newProposal(t *testing.T, workspaceID string, content proposal.Content, lifetime time.Duration) proposal.Proposal {
	t.Helper()
	content.Intent = awkwardText
	p, err := proposal.New(workspaceID, stamp.NewID(), content, lifetime)
	require.NoError(t, err)
	f.write(t, func(ctx context.Context) error { return f.Proposals.Create(ctx, p) })
	return p
}

func testProposals(t *testing.T, f fixture) {
	home := f.newWorkspace(t)
	isStored := func(want proposal.Proposal) {
		t.Helper()
		stored, err := f.Proposals.Get(t.Context(), want.ID)
		require.NoError(t, err)
		assert.Equal(t, want, stored)
	}
	_, err := f.Proposals.Get(t.Context(), "missing")
	require.ErrorIs(t, err, proposal.ErrNotFound)
	isStored(f.newProposal(t, home.ID, proposal.Content{Context: awkwardJSON, Actions: []json.RawMessage{awkwardJSON, []byte("{}")}}, time.Hour))

	p := f.newProposal(t, home.ID, proposal.Content{}, time.Hour)
	isStored(p)
	p.Status, p.Actions, p.Reason = proposal.Applied, []json.RawMessage{}, awkwardText
	p.Command = proposal.Command{CorrelationID: "c", SessionID: awkwardText}
	p.PlannedBy, p.DecidedBy, p.AppliedBy, p.DecidedAt, p.AppliedAt = "p", "d", "a", stamp.Now(), stamp.Now().Add(time.Second)
	f.write(t, func(ctx context.Context) error { return f.Proposals.Update(ctx, p) })
	isStored(p)

	f.race(t, 6, func(ctx context.Context, _ int) error {
		locked, err := f.Proposals.Lock(ctx, p.ID)
		if err != nil {
			return err
		}
		locked.AppliedBy += "+"
		return f.Proposals.Update(ctx, locked)
	})
	p.AppliedBy += "++++++"
	isStored(p)
}

func testProposalLists(t *testing.T, f fixture) {
	home := f.newWorkspace(t)
	draft := f.newProposal(t, home.ID, proposal.Content{}, time.Hour)
	overdue := f.newProposal(t, home.ID, proposal.Content{}, time.Minute)
	rejected := f.newProposal(t, home.ID, proposal.Content{}, time.Minute)
	rejected.Status = proposal.Rejected
	f.write(t, func(ctx context.Context) error { return f.Proposals.Update(ctx, rejected) })
	f.newProposal(t, f.newWorkspace(t).ID, proposal.Content{}, time.Hour)

	for _, c := range []struct {
		statuses []proposal.Status
		page     ports.Page
		want     []proposal.Proposal
		total    int
	}{
		{nil, ports.Page{}, []proposal.Proposal{rejected, overdue, draft}, 3},
		{nil, ports.Page{Offset: 1, Limit: 1}, []proposal.Proposal{overdue}, 3},
		{[]proposal.Status{proposal.Draft}, ports.Page{}, []proposal.Proposal{draft}, 1},
		{[]proposal.Status{proposal.Expired, proposal.Rejected}, ports.Page{}, []proposal.Proposal{rejected, overdue}, 2},
	} {
		list, total, err := f.Proposals.List(t.Context(), ports.ProposalFilter{WorkspaceID: home.ID, Statuses: c.statuses, Now: overdue.ExpiresAt}, c.page)
		require.NoError(t, err)
		assert.Equal(t, c.want, list, c.statuses)
		assert.Equal(t, c.total, total, c.statuses)
	}
	ids, err := f.Proposals.Overdue(t.Context(), rejected.ExpiresAt, 10)
	require.NoError(t, err)
	assert.Equal(t, []string{overdue.ID}, ids)
}
