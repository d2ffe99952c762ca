package sqlstore

import (
	"context"
	"math"
	"time"

	"github.com/uptrace/bun"

	"github.com/agenthub-go/agenthub/domain/audit"
	"github.com/agenthub-go/agenthub/ports"
)

const (
	tallyPeriod = int64(10 * time.Minute / time.Millisecond)
	allAgents   = "*"
)

// matchCount is the number of matching events, and a time range (Unix ms, inclusive) that contains them all.
type matchCount struct {
	Events   int
	From, To int64
}

// countMatches adds three counts in one statement, and so from one snapshot: the stored totals
// (audit_tallies) of the periods that are fully inside the filter's time range, the unsealed events of
// those periods, and the events of the partial periods at both ends.
func (s auditLog) countMatches(ctx context.Context, filter ports.AuditFilter) (matchCount, error) {
	from, to := int64(toMillis(filter.From.Add(time.Millisecond-1))), math.MaxInt64/tallyPeriod*tallyPeriod-1
	if filter.From.IsZero() {
		from = 0
	}
	if !filter.To.IsZero() {
		to = filter.To.UnixMilli()
	}
	// The whole periods run from wholeFrom up to, but not including, wholeEnd.
	wholeFrom := min((from+tallyPeriod-1)/tallyPeriod*tallyPeriod, to+1)
	wholeEnd := max((to+1)/tallyPeriod*tallyPeriod, wholeFrom)

	db, agentID := s.db(ctx), filter.AgentID
	if agentID == "" {
		agentID = allAgents
	}
	whole := db.NewSelect().Table("audit_tallies").
		ColumnExpr("sum(events) AS events, min(period) AS first, max(period) + ? AS last", tallyPeriod-1).
		Where("workspace_id = ? AND agent_id = ? AND period >= ? AND period < ?", filter.WorkspaceID, agentID, wholeFrom, wholeEnd)
	whereSet(whole, "action", filter.Action)
	whereSet(whole, "outcome", filter.Outcome)
	count := func(table string, from, to int64) *bun.SelectQuery {
		return matchEvents(db.NewSelect().TableExpr(table).ColumnExpr("count(*), min(occurred_at), max(occurred_at)"), filter, from, to)
	}
	var tally matchCount
	// MATERIALIZED, and a bound on both sides, make both planners find the unsealed events by pos, not by the filter.
	err := s.scan(ctx, db.NewRaw(`
		WITH unsealed AS MATERIALIZED (
			SELECT workspace_id, agent_id, action, outcome, occurred_at FROM audit_events
			WHERE pos > coalesce((SELECT last_pos FROM audit_seals ORDER BY number DESC LIMIT 1), 0) AND pos < ?
		)
		SELECT CAST(coalesce(sum(events), 0) AS BIGINT), coalesce(min(first), 0), coalesce(max(last), 0)
		FROM (? UNION ALL ? UNION ALL ? UNION ALL ?) AS counts`, int64(math.MaxInt64),
		whole, count("unsealed", wholeFrom, wholeEnd-1), count("audit_events", from, wholeFrom-1), count("audit_events", wholeEnd, to),
	), &tally.Events, &tally.From, &tally.To)
	return tally, err
}

// matchEvents applies the filter, with from and to in place of its times. SQLite has no statistics to choose
// an index by, so adding an empty string to a column stops it from using any index but the most selective one.
func matchEvents(query *bun.SelectQuery, filter ports.AuditFilter, from, to int64) *bun.SelectQuery {
	bulk := filter.Action == audit.MessageSent || filter.Action == audit.TokenIssued
	workspace, agent, action := "workspace_id", "agent_id", "action"
	switch {
	case filter.Outcome == audit.Failure:
		agent, action = "agent_id || ''", "action || ''"
	case filter.AgentID != "" && (filter.Action == "" || bulk):
		workspace = "workspace_id || ''"
	default:
		agent = "agent_id || ''"
	}
	query.Where("? = ? AND occurred_at BETWEEN ? AND ?", bun.Safe(workspace), filter.WorkspaceID, from, to)
	if filter.AgentID != "" {
		query.Where("? = ?", bun.Safe(agent), filter.AgentID)
	}
	if filter.Action != "" {
		query.Where("? = ?", bun.Safe(action), filter.Action)
	}
	whereSet(query, "outcome", filter.Outcome)
	return query
}

// addTallies adds (sign 1) or subtracts (sign -1) the events with after < pos <= last to or from the stored totals.
func (s *Store) addTallies(ctx context.Context, after, last int64, sign int) error {
	return s.exec(ctx, s.db(ctx).NewRaw(`
		WITH counted AS MATERIALIZED (
			SELECT workspace_id, agent_id, occurred_at / ?0 * ?0 AS period, action, outcome, count(*) * ?1 AS events
			FROM audit_events WHERE pos > ?2 AND pos <= ?3 GROUP BY 1, 2, 3, 4, 5
		)
		INSERT INTO audit_tallies (workspace_id, agent_id, period, action, outcome, events)
		SELECT * FROM counted WHERE agent_id <> ?4
		UNION ALL SELECT workspace_id, ?4, period, action, outcome, sum(events) FROM counted GROUP BY 1, 3, 4, 5
		ON CONFLICT (workspace_id, agent_id, period, action, outcome) DO UPDATE SET events = audit_tallies.events + excluded.events`,
		tallyPeriod, sign, after, last, allAgents))
}
