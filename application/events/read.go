package events

import (
	"cmp"
	"context"
	"time"

	"github.com/agenthub-go/agenthub/application/internal/longpoll"
	"github.com/agenthub-go/agenthub/domain/event"
	"github.com/agenthub-go/agenthub/domain/fault"
	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/domain/stamp"
	"github.com/agenthub-go/agenthub/ports"
)

const (
	defaultLimit = 50
	maxLimit     = 100
	maxPageBytes = 2 << 20
)

// Query asks for a workspace's events.
type Query struct {
	WorkspaceID string
	// Cursor is a NextCursor or an event's id. Without one, reading starts at the oldest event kept.
	Cursor string
	// Types, if any, are the only event types wanted.
	Types []string
	// Limit is at most 100; 0 means 50.
	Limit int
	// Wait is how long to wait for an event if there is none, up to a minute.
	Wait time.Duration
}

// Page is a run of events, oldest first. Its cursor can always be read from, and skips nothing.
type Page struct {
	Events     []event.Event
	NextCursor string
	HasMore    bool
}

// Read returns the events after the cursor, the moment there is one. It stops waiting
// when the context ends. It needs a token with agent:command, or admin:read.
func (s *Service) Read(ctx context.Context, caller identity.Principal, query Query) (Page, error) {
	page, err := s.read(context.WithoutCancel(ctx), caller, query)
	if err != nil || len(page.Events) > 0 || query.Wait == 0 {
		return page, err
	}
	ctx, cancel := context.WithTimeout(ctx, longpoll.Bound(query.Wait))
	defer cancel()
	ctx, stop := s.authority.While(ctx, caller, identity.AgentCommand|identity.AdminRead)
	defer stop()
	err = s.journal.Await(ctx, cmp.Or(stamp.Canonical(query.WorkspaceID), caller.WorkspaceID), func(ctx context.Context) (bool, error) {
		query.Cursor = page.NextCursor
		page, err = s.read(ctx, caller, query)
		return len(page.Events) > 0, err
	})
	return page, err
}

func (s *Service) read(ctx context.Context, caller identity.Principal, query Query) (Page, error) {
	workspaceID, err := s.gate.AdmitOrAdmin(ctx, caller, query.WorkspaceID, identity.AdminRead)
	if err != nil {
		return Page{}, err
	}
	problems := fault.Fields{}
	types, limit := event.ParseFilter(problems, "eventType", query.Types), cmp.Or(query.Limit, defaultLimit)
	problems.Check(limit > 0 && limit <= maxLimit, "limit", "must be between 1 and 100")
	if err := cmp.Or(problems.Err(), longpoll.Check(query.Wait)); err != nil {
		return Page{}, err
	}
	after, err := s.position(ctx, workspaceID, stamp.Canonical(query.Cursor))
	if err != nil {
		return Page{}, err
	}
	// Everything up to last has committed, so the cursor may move past the events that the filter left out.
	last, err := s.store.Events.Last(ctx, workspaceID)
	if err != nil || after == last {
		return Page{NextCursor: event.Cursor(workspaceID, last)}, err
	}
	if after > last {
		return Page{}, event.ErrUnknownCursor
	}
	found, err := s.store.Events.Read(ctx, ports.EventQuery{WorkspaceID: workspaceID, After: after, Through: last, Types: types, Limit: limit + 1})
	if limit = min(limit, countThatFits(found)); len(found) > limit {
		return Page{Events: found[:limit], NextCursor: event.Cursor(workspaceID, found[limit-1].Seq), HasMore: true}, err
	}
	return Page{Events: found, NextCursor: event.Cursor(workspaceID, last)}, err
}

// countThatFits returns how many of the events fit in a page, which is at least the first.
func countThatFits(events []event.Event) int {
	size := 0
	for i, e := range events {
		if size += len(e.Payload); i > 0 && size > maxPageBytes {
			return i
		}
	}
	return len(events)
}

func (s *Service) position(ctx context.Context, workspaceID, cursor string) (seq int64, err error) {
	if seq, ok := event.ParseCursor(workspaceID, cursor); ok || cursor == "" {
		return seq, nil
	}
	if !stamp.IsID(cursor) {
		return 0, event.ErrUnknownCursor
	}
	named, found, err := s.store.Events.Get(ctx, cursor)
	if !found || named.WorkspaceID != workspaceID {
		return 0, cmp.Or(err, event.ErrUnknownCursor)
	}
	return named.Seq, nil
}
