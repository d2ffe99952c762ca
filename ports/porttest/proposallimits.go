package porttest

import (
	"context"
	"encoding/json"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/domain/proposal"
	"github.com/agenthub-go/agenthub/domain/stamp"
	"github.com/agenthub-go/agenthub/ports"
)

// ProposalLimits checks the optional port of that name. open is as for Storage.
func ProposalLimits(t *testing.T, open func(t *testing.T) ports.Storage) {
	f := fixture{open(t)}
	home, now := f.newWorkspace(t).ID, stamp.Now()
	create := func(ctx context.Context, proposer string, status proposal.Status, content proposal.Content) error {
		return f.Proposals.Create(ctx, proposal.Proposal{
			ID: stamp.NewID(), WorkspaceID: home, Status: status, Content: content, ProposedBy: proposer,
			CreatedAt: now, UpdatedAt: now, ExpiresAt: now.Add(time.Hour),
		})
	}
	countOpen := func(proposer string, at time.Time) int {
		return written(t, f, func(ctx context.Context) (int, error) { return f.ProposalLimits.CountOpen(ctx, home, proposer, at) })
	}
	largest := func(statuses ...proposal.Status) int {
		size, err := f.ProposalLimits.Largest(t.Context(), ports.ProposalFilter{WorkspaceID: home, Statuses: statuses, Now: now})
		require.NoError(t, err)
		return size
	}
	require.Zero(t, largest())

	f.race(t, 8, func(ctx context.Context, _ int) error {
		if count, err := f.ProposalLimits.CountOpen(ctx, home, "ada", now); err != nil || count >= 3 {
			return err
		}
		return create(ctx, "ada", proposal.Draft, proposal.Content{Intent: "é"})
	})
	f.write(t, func(ctx context.Context) error {
		return create(ctx, "ada", proposal.Rejected, proposal.Content{Intent: "ab", Context: json.RawMessage(`true`), Actions: []json.RawMessage{[]byte(`{}`)}})
	})
	require.Equal(t, []int{3, 0, 0}, []int{countOpen("ada", now), countOpen("bob", now), countOpen("ada", now.Add(time.Hour))})
	require.Equal(t, []int{10, 2}, []int{largest(), largest(proposal.Draft)})

	for _, step := range []struct {
		before time.Time
		left   int
	}{{now, 4}, {now.Add(2 * time.Hour), 3}} {
		for more := true; more; {
			more = written(t, f, func(ctx context.Context) (bool, error) { return f.ProposalLimits.Prune(ctx, step.before) })
		}
		_, total, err := f.Proposals.List(t.Context(), ports.ProposalFilter{WorkspaceID: home}, ports.Page{})
		require.NoError(t, err)
		require.Equal(t, step.left, total)
	}
}
