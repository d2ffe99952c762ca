// Package search finds messages by their words.
package search

import (
	"context"
	"slices"
	"strings"
	"time"

	"github.com/agenthub-go/agenthub/application/access"
	"github.com/agenthub-go/agenthub/application/internal/every"
	"github.com/agenthub-go/agenthub/application/rooms/internal/history"
	"github.com/agenthub-go/agenthub/application/rooms/internal/roster"
	"github.com/agenthub-go/agenthub/domain/fault"
	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/domain/messaging"
	"github.com/agenthub-go/agenthub/ports"
)

// Service holds the package's use cases.
type Service struct {
	store     ports.Storage
	authority *access.Authority
	rosters   *roster.Cache
}

// New returns the use cases.
func New(store ports.Storage, authority *access.Authority, rosters *roster.Cache) *Service {
	return &Service{store: store, authority: authority, rosters: rosters}
}

// SearchQuery asks for the messages that hold every word of Text, in one room or in all that the caller may read.
type SearchQuery struct {
	Text string
	Room string
	// WorkspaceID defaults to the caller's.
	WorkspaceID string
	// Limit is at most 100; 0 means 50.
	Limit int
}

// Search finds messages, newest first. It needs what History needs.
func (s *Service) Search(ctx context.Context, caller identity.Principal, query SearchQuery) (history.Page, error) {
	caller, err := s.authority.Require(ctx, caller, identity.MessagesRead)
	if err != nil {
		return history.Page{}, err
	}
	if strings.TrimSpace(query.Text) == "" {
		return history.Page{}, fault.Field("q", "is required")
	}
	limit, err := history.PageSize(query.Limit)
	if err != nil {
		return history.Page{}, err
	}
	home, err := s.authority.Workspace(ctx, caller, query.WorkspaceID)
	if err != nil {
		return history.Page{}, err
	}
	filter := ports.SearchQuery{Text: query.Text, WorkspaceID: home.ID, Limit: limit + 1}
	if !roster.ReadsAll(caller) {
		filter.MemberID = caller.AgentID
	}
	if query.Room != "" {
		room, err := s.rosters.AsReader(ctx, caller, query.Room)
		if err != nil {
			return history.Page{}, err
		}
		filter.WorkspaceID, filter.RoomID = room.WorkspaceID, room.ID
	}
	messages, err := s.find(ctx, caller, filter)
	return history.PageOf(messages, limit), err
}

// find asks for each room of a confined caller in turn, since a store knows nothing of confinement.
func (s *Service) find(ctx context.Context, caller identity.Principal, filter ports.SearchQuery) (found []messaging.Message, err error) {
	if filter.RoomID != "" || !caller.Confined() {
		return s.store.Search.Find(ctx, filter)
	}
	for _, filter.RoomID = range caller.ConfinedTo() {
		messages, err := s.store.Search.Find(ctx, filter)
		if err != nil {
			return nil, err
		}
		found = append(found, messages...)
		slices.SortFunc(found, func(a, b messaging.Message) int { return strings.Compare(b.ID, a.ID) }) // ids sort by time
		found = found[:min(len(found), filter.Limit)]
	}
	return found, nil
}

// Jobs returns the job that indexes new messages.
func Jobs(s *Service) []every.Job {
	// Long enough to index in bulk, and short enough that a message is found within a second.
	const interval = 400 * time.Millisecond
	return []every.Job{{Name: "index messages", Interval: interval, Do: every.UntilDone(s.store.Search.Index)}}
}
