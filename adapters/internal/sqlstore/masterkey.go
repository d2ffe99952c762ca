package sqlstore

import (
	"cmp"
	"context"
	"encoding/hex"
	"errors"
	"fmt"

	"github.com/uptrace/bun"
)

// sealedColumns lists, by table, where secrets are kept that a Vault sealed under their row's id.
var sealedColumns = map[string]string{"signing_keys": "sealed", "webhooks": "sealed_secret"}

type masterKey struct{ *Store }

func (s masterKey) Rotate(ctx context.Context, fingerprint string, earlierKeys []byte, reseal func([]byte, string) ([]byte, error)) error {
	if running, err := nodeRuns(ctx, s.db(ctx)); err != nil || running {
		return cmp.Or(s.translate(err), errors.New("a node is running on this database; stop every node first"))
	}
	for table, column := range sealedColumns {
		var rows []struct {
			ID     string
			Sealed []byte
		}
		if err := s.scanInTx(ctx, s.db(ctx).NewRaw("SELECT id, ? AS sealed FROM ?", bun.Ident(column), bun.Ident(table)), &rows); err != nil {
			return err
		}
		for _, row := range rows {
			sealed, err := reseal(row.Sealed, row.ID)
			if err != nil {
				return fmt.Errorf("%s %s: %w", table, row.ID, err)
			}
			if err := s.exec(ctx, s.db(ctx).NewRaw("UPDATE ? SET ? = ? WHERE id = ?", bun.Ident(table), bun.Ident(column), sealed, row.ID)); err != nil {
				return err
			}
		}
	}
	if err := facts(s).replace(ctx, "earlier keys", hex.EncodeToString(earlierKeys)); err != nil {
		return err
	}
	return facts(s).replace(ctx, "master key", fingerprint)
}

func (s masterKey) EarlierKeys(ctx context.Context) ([]byte, error) {
	var stored string
	if err := s.scan(ctx, s.db(ctx).NewRaw("SELECT value FROM facts WHERE name = 'earlier keys'"), &stored); err != nil {
		return nil, orMissing(err, nil)
	}
	return hex.DecodeString(stored)
}
