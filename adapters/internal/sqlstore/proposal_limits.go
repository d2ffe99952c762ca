package sqlstore

import (
	"context"
	"time"

	"github.com/agenthub-go/agenthub/ports"
)

type proposalLimits struct{ *Store }

func (s proposalLimits) CountOpen(ctx context.Context, workspaceID, proposedBy string, now time.Time) (count int, err error) {
	if _, err := s.addToCounter(ctx, "open proposals "+workspaceID, 0); err != nil { // only for its lock
		return 0, err
	}
	err = s.scanInTx(ctx, s.db(ctx).NewRaw("SELECT count(*) FROM proposals WHERE workspace_id = ? AND proposed_by = ? AND "+isOpen+" AND expires_at > ?",
		workspaceID, proposedBy, toMillis(now)), &count)
	return count, err
}

// Largest uses octet_length, which neither database reads a long value for.
func (s proposalLimits) Largest(ctx context.Context, filter ports.ProposalFilter) (size int, err error) {
	query := s.db(ctx).NewSelect().Table("proposals").ColumnExpr(
		"coalesce(max(octet_length(intent) + coalesce(octet_length(context), 0) + coalesce(octet_length(actions), 0) + octet_length(reason)), 0)")
	err = s.scan(ctx, matchProposals(query, filter), &size)
	return size, err
}

func (s proposalLimits) Prune(ctx context.Context, before time.Time) (bool, error) {
	const batch = 20 // each may hold megabytes
	count, err := s.execCount(ctx, s.db(ctx).NewRaw(`
		DELETE FROM proposals WHERE id IN (
			SELECT id FROM proposals WHERE status IN ('APPLIED', 'REJECTED', 'EXPIRED') AND updated_at < ? ORDER BY updated_at LIMIT ?)`,
		toMillis(before), batch))
	return count == batch, err
}
