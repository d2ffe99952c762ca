// Package sqlstore implements the storage ports once, on bun, for every SQL
// database. Packages sqlite and postgres open a Store with what differs.
package sqlstore

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"time"

	"github.com/uptrace/bun"

	"github.com/agenthub-go/agenthub/domain/fault"
	"github.com/agenthub-go/agenthub/ports"
)

// patience bounds a read or a transaction, so that a database which has gone silent gives an error.
const patience = 10 * time.Second

var (
	errNoTransaction     = errors.New("sqlstore: a write or lock outside a transaction")
	errNestedTransaction = errors.New("sqlstore: a transaction inside a transaction")
)

// Store is an open database.
//
// bun puts arguments into the SQL text, so queries must never be logged.
type Store struct {
	writer  *bun.DB
	reader  *bun.DB
	dialect Dialect
}

// New returns a store that runs transactions on writer and other reads on reader, which may be the same.
func New(writer, reader *bun.DB, dialect Dialect) *Store {
	return &Store{writer: writer, reader: reader, dialect: dialect}
}

// Storage returns the store as the ports that it implements.
func (s *Store) Storage() ports.Storage {
	return ports.Storage{
		Transactor: s,

		Facts:   facts{s},
		Notices: notices{s},

		Workspaces:   workspaces{s},
		KillSwitches: killSwitches{s},

		Agents:      agents{s},
		Credentials: credentials{s},
		Revocations: revocations{s},
		SigningKeys: signingKeys{s},
		TokenUsage:  tokenUsage{s},

		Rooms:    rooms{s},
		Members:  members{s},
		Messages: messages{s},
		Search:   search{s},

		Audit:           auditLog{s},
		AuditChain:      auditChain{s},
		AuditForwarding: auditForwarding{s},

		Events: eventLog{s},
	}
}

// Close releases the connections.
func (s *Store) Close() error { return errors.Join(s.reader.Close(), s.writer.Close()) }

type txKey struct{ store *Store }

func (s *Store) InTx(ctx context.Context, work func(ctx context.Context) error) error {
	if s.inTx(ctx) {
		return errNestedTransaction
	}
	// A caller that hangs up must not leave a commit half known.
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), patience)
	defer cancel()
	tx, err := s.writer.BeginTx(ctx, nil)
	if err != nil {
		return s.translate(err)
	}
	defer func() { _ = tx.Rollback() }()
	if err := work(context.WithValue(ctx, txKey{s}, tx)); err != nil {
		return err
	}
	return s.translate(tx.Commit())
}

func (s *Store) inTx(ctx context.Context) bool { return ctx.Value(txKey{s}) != nil }

// db returns the context's transaction, or else the readers.
func (s *Store) db(ctx context.Context) bun.IDB {
	if tx, ok := ctx.Value(txKey{s}).(bun.Tx); ok {
		return tx
	}
	return s.reader
}

// translate tells a database that is away from a query that is wrong.
func (s *Store) translate(err error) error {
	switch {
	case err == nil:
		return nil
	case errors.Is(err, context.DeadlineExceeded), errors.Is(err, context.Canceled),
		errors.Is(err, sql.ErrTxDone), s.dialect.Unavailable(err):
		return fault.ErrUnavailable.Because(err)
	default:
		return fmt.Errorf("%s: %w", s.dialect.Name(), err)
	}
}
