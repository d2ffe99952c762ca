package sqlstore

import (
	"context"
	"database/sql"
	"database/sql/driver"
	"encoding/json"
	"strings"
	"time"

	"github.com/uptrace/bun"

	"github.com/agenthub-go/agenthub/domain/proposal"
	"github.com/agenthub-go/agenthub/ports"
)

// isOpen is spelled as in the index proposals_by_expiry, so that both databases use it.
const isOpen = "status IN ('DRAFT', 'VALIDATED', 'APPROVED')"

type proposalRow struct {
	bun.BaseModel `bun:"table:proposals"`

	ID            string `bun:",pk"`
	WorkspaceID   string
	Status        proposal.Status
	Intent        string
	Context       string `bun:",nullzero"`
	Actions       rawList
	CorrelationID string
	SessionID     string
	ProposedBy    string
	PlannedBy     string
	DecidedBy     string
	AppliedBy     string
	Reason        string
	CreatedAt     millis
	UpdatedAt     millis
	ExpiresAt     millis
	DecidedAt     millis
	AppliedAt     millis
}

func newProposalRow(p proposal.Proposal) *proposalRow {
	return &proposalRow{
		ID: p.ID, WorkspaceID: p.WorkspaceID, Status: p.Status, Intent: p.Intent, Context: string(p.Context), Actions: p.Actions,
		CorrelationID: p.CorrelationID, SessionID: p.SessionID,
		ProposedBy: p.ProposedBy, PlannedBy: p.PlannedBy, DecidedBy: p.DecidedBy, AppliedBy: p.AppliedBy, Reason: p.Reason,
		CreatedAt: toMillis(p.CreatedAt), UpdatedAt: toMillis(p.UpdatedAt), ExpiresAt: toMillis(p.ExpiresAt),
		DecidedAt: toMillis(p.DecidedAt), AppliedAt: toMillis(p.AppliedAt),
	}
}

func (r proposalRow) proposal() proposal.Proposal {
	p := proposal.Proposal{
		ID: r.ID, WorkspaceID: r.WorkspaceID, Status: r.Status, Content: proposal.Content{Intent: r.Intent, Actions: r.Actions},
		Command:    proposal.Command{CorrelationID: r.CorrelationID, SessionID: r.SessionID},
		ProposedBy: r.ProposedBy, PlannedBy: r.PlannedBy, DecidedBy: r.DecidedBy, AppliedBy: r.AppliedBy, Reason: r.Reason,
		CreatedAt: r.CreatedAt.time(), UpdatedAt: r.UpdatedAt.time(), ExpiresAt: r.ExpiresAt.time(),
		DecidedAt: r.DecidedAt.time(), AppliedAt: r.AppliedAt.time(),
	}
	if r.Context != "" {
		p.Context = json.RawMessage(r.Context)
	}
	return p
}

// rawList is stored as a JSON array, with NULL for nil. json.Marshal would escape some characters, and so change a digest.
type rawList []json.RawMessage

func (l rawList) Value() (driver.Value, error) {
	items := convert(l, func(item json.RawMessage) string { return string(item) })
	return sql.NullString{String: "[" + strings.Join(items, ",") + "]", Valid: l != nil}.Value()
}

func (l *rawList) Scan(source any) error { return scanJSON(source, (*[]json.RawMessage)(l)) }

type proposals struct{ *Store }

func (s proposals) Create(ctx context.Context, p proposal.Proposal) error {
	return s.exec(ctx, s.db(ctx).NewInsert().Model(newProposalRow(p)).Returning("NULL"))
}

func (s proposals) Get(ctx context.Context, id string) (proposal.Proposal, error) {
	var row proposalRow
	err := s.scan(ctx, s.db(ctx).NewSelect().Model(&row).Where("id = ?", id))
	return row.proposal(), orMissing(err, proposal.ErrNotFound)
}

func (s proposals) Lock(ctx context.Context, id string) (proposal.Proposal, error) {
	var row proposalRow
	err := s.scanInTx(ctx, s.dialect.ForUpdate(s.db(ctx).NewSelect().Model(&row).Where("id = ?", id)))
	return row.proposal(), orMissing(err, proposal.ErrNotFound)
}

func (s proposals) Update(ctx context.Context, p proposal.Proposal) error {
	return s.exec(ctx, s.db(ctx).NewUpdate().Model(newProposalRow(p)).WherePK())
}

func (s proposals) List(ctx context.Context, filter ports.ProposalFilter, page ports.Page) ([]proposal.Proposal, int, error) {
	var rows []proposalRow
	total, err := s.scanPage(ctx, matchProposals(s.db(ctx).NewSelect().Model(&rows), filter).Order("id DESC"), page)
	return convert(rows, proposalRow.proposal), total, err
}

func matchProposals(query *bun.SelectQuery, filter ports.ProposalFilter) *bun.SelectQuery {
	if len(filter.Statuses) > 0 {
		query.Where("CASE WHEN "+isOpen+" AND expires_at <= ? THEN ? ELSE status END IN (?)",
			toMillis(filter.Now), proposal.Expired, bun.List(filter.Statuses))
	}
	return query.Where("workspace_id = ?", filter.WorkspaceID)
}

func (s proposals) Overdue(ctx context.Context, now time.Time, limit int) (ids []string, err error) {
	err = s.scan(ctx, s.db(ctx).NewRaw(
		"SELECT id FROM proposals WHERE "+isOpen+" AND expires_at <= ? ORDER BY expires_at LIMIT ?", toMillis(now), limit), &ids)
	return ids, err
}
