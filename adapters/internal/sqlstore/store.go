// Package sqlstore implements the storage ports once, on bun, for every SQL
// database. Packages sqlite and postgres open a Store with what differs.
package sqlstore

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"sync"
	"sync/atomic"
	"time"

	"github.com/uptrace/bun"

	"github.com/agenthub-go/agenthub/domain/fault"
	"github.com/agenthub-go/agenthub/ports"
)

// queryTimeout limits a read or a transaction, so that a database that does not answer causes an error.
const queryTimeout = 10 * time.Second

// Store is an open database.
//
// bun puts arguments into the SQL text, so queries must never be logged.
type Store struct {
	writer  *bun.DB
	reader  *bun.DB
	dialect Dialect
	// prepared holds a *sql.Stmt on reader for each query text of selectByID.
	prepared sync.Map
	// outOfSpace is set when a write fails for lack of space, until space.Check can write again.
	outOfSpace atomic.Bool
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

		Workspaces:    workspaces{s},
		Registrations: registrations{s},
		KillSwitches:  killSwitches{s},

		Agents:      agents{s},
		Credentials: credentials{s},
		Revocations: revocations{s},
		SigningKeys: signingKeys{s},
		TokenUsage:  tokenUsage{s},

		Trusts:           trusts{s},
		Delegations:      delegations{s},
		CredentialLimits: credentialLimits{s},
		ProposalLimits:   proposalLimits{s},

		Rooms:    rooms{s},
		Members:  members{s},
		Messages: messages{s}, UniqueSendKeys: true,
		Search:   search{s},
		Presence: presence{s},

		Audit:           auditLog{s},
		AuditChain:      auditChain{s},
		AuditForwarding: auditForwarding{s},

		Events:     eventLog{s},
		Proposals:  proposals{s},
		Webhooks:   webhooks{s},
		Deliveries: deliveries{s},

		Tasks:         tasks{s},
		People:        people{s},
		Grants:        grants{s},
		Locks:         locks{s},
		Inboxes:       inboxes{s},
		Activities:    activities{s},
		OwnedRooms:    ownedRooms{s},
		RateLimits:    rateLimits{s},
		Space:         space{s},
		MasterKey:     masterKey{s},
		Files:         files{s},
		FileContents:  &fileContents{Store: s},
		MessageExtras: messageExtras{s},
		Retention:     retention{s},
	}
}

// Close releases the connections.
func (s *Store) Close() error {
	return errors.Join(s.reader.Close(), s.dialect.Close(s.writer.DB), s.writer.Close())
}

// translate maps connection errors and timeouts to fault.ErrUnavailable. Other errors become internal errors.
func (s *Store) translate(err error) error {
	if err != nil && s.dialect.OutOfSpace(err) {
		s.outOfSpace.Store(true)
	}
	switch {
	case err == nil:
		return nil
	case errors.Is(err, context.DeadlineExceeded), errors.Is(err, context.Canceled),
		errors.Is(err, sql.ErrConnDone), s.dialect.Unavailable(err):
		return fault.ErrUnavailable.Because(err)
	default:
		return fmt.Errorf("%s: %w", s.dialect.Name(), err)
	}
}
