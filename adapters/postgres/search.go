package postgres

import (
	"context"
	"strings"

	"github.com/uptrace/bun"

	"github.com/agenthub-go/agenthub/adapters/internal/searchtext"
)

func (dialect) DropWords(ctx context.Context, tx bun.IDB, positions []int64) error {
	_, err := tx.NewRaw("DELETE FROM message_terms WHERE pos IN (?0); DELETE FROM message_words WHERE pos IN (?0)", bun.List(positions)).Exec(ctx)
	return err
}

func (dialect) MatchTerms(query *bun.SelectQuery, workspaceID string, terms []searchtext.Term, before int64) *bun.SelectQuery {
	quoted := make([]string, len(terms))
	for i, term := range terms {
		if quoted[i] = "'" + term.Text + "'"; term.Prefix {
			quoted[i] += ":*"
		}
	}
	return query.TableExpr("message_terms AS m").
		Where("m.workspace_id = ? AND m.pos < ? AND m.terms @@ ?::tsquery", workspaceID, before, strings.Join(quoted, " & ")).
		OrderExpr("m.pos DESC")
}

func (dialect) MatchWords(query *bun.SelectQuery, words []string, before int64) *bun.SelectQuery {
	return query.TableExpr("messages AS m JOIN message_words ON message_words.pos = m.pos").
		Where("m.pos < ? AND message_words.words @@ ?::tsquery", before, "'"+strings.Join(words, "' & '")+"'").
		OrderExpr("m.pos DESC")
}
