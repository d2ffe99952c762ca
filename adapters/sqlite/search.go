package sqlite

import (
	"context"
	"strings"

	"github.com/uptrace/bun"

	"github.com/agenthub-go/agenthub/adapters/internal/searchtext"
)

func (dialect) DropWords(ctx context.Context, tx bun.IDB, positions []int64) error {
	_, err := tx.NewRaw("DELETE FROM message_terms WHERE rowid IN (?0); DELETE FROM message_words WHERE rowid IN (?0)", bun.List(positions)).Exec(ctx)
	return err
}

func (dialect) MatchTerms(query *bun.SelectQuery, _ string, terms []searchtext.Term, before int64) *bun.SelectQuery {
	quoted := make([]string, len(terms))
	for i, term := range terms {
		if quoted[i] = `"` + term.Text + `"`; term.Prefix {
			quoted[i] += "*"
		}
	}
	return match(query, "message_terms", strings.Join(quoted, " "), before)
}

func (dialect) MatchWords(query *bun.SelectQuery, words []string, before int64) *bun.SelectQuery {
	return match(query, "message_words", `"`+strings.Join(words, `" "`)+`"`, before)
}

func match(query *bun.SelectQuery, index bun.Ident, expression string, before int64) *bun.SelectQuery {
	return query.TableExpr("? CROSS JOIN messages AS m", index).
		Where("?0 MATCH ?1 AND ?0.rowid < ?2 AND m.pos = ?0.rowid", index, expression, before).
		OrderExpr("?.rowid DESC", index)
}
