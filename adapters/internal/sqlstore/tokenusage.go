package sqlstore

import "context"

type tokenUsage struct{ *Store }

func (s tokenUsage) Take(ctx context.Context, agentID, month string, wanted, limit int) (int, error) {
	var issued int
	// The update changes nothing; it locks the row.
	err := s.scanInTx(ctx, s.db(ctx).NewRaw(`
		INSERT INTO token_usage (agent_id, month, issued) VALUES (?, ?, 0)
		ON CONFLICT (agent_id, month) DO UPDATE SET issued = token_usage.issued
		RETURNING issued`, agentID, month), &issued)
	taken := min(wanted, limit-issued)
	if err != nil || taken <= 0 {
		return 0, err
	}
	return taken, s.exec(ctx, s.db(ctx).NewRaw(
		"UPDATE token_usage SET issued = issued + ? WHERE agent_id = ? AND month = ?", taken, agentID, month))
}
