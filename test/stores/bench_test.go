package stores_test

import (
	"context"
	"fmt"
	"maps"
	"math"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/domain/audit"
	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/domain/messaging"
	"github.com/agenthub-go/agenthub/domain/stamp"
	"github.com/agenthub-go/agenthub/domain/workspace"
	"github.com/agenthub-go/agenthub/ports"
	"github.com/agenthub-go/agenthub/test/internal/pgtest"
)

const (
	million  = 1_000_000
	fillSize = 2000
)

var benchKey = audit.Key("benchmark")

// BenchmarkAuditPage reads a first page, with its total, from a million sealed events spread over 89 days.
func BenchmarkAuditPage(b *testing.B) {
	for _, database := range databases {
		b.Run(database, func(b *testing.B) {
			address := newAddress(b, database)
			store, start := open(b, database, address), stamp.Now().Add(-89*24*time.Hour)
			fillAudit(b, store, start)
			if database == "postgres" { // the fill outruns autovacuum, which would have done this many times in 89 days
				require.NoError(b, pgtest.Execute(address, "ANALYZE"))
			}
			for name, filter := range map[string]ports.AuditFilter{
				"all":               {},
				"common action":     {Action: audit.MessageSent},
				"rare action":       {Action: audit.AgentUpdated},
				"busy agent":        {AgentID: "agent-0"},
				"agent and action":  {AgentID: "agent-7", Action: audit.TokenIssued},
				"busy agent, rare":  {AgentID: "agent-0", Action: audit.AgentUpdated},
				"failures":          {Outcome: audit.Failure},
				"a month of tokens": {Action: audit.TokenIssued, Outcome: audit.Success, To: start.Add(30 * 24 * time.Hour)},
			} {
				filter.WorkspaceID, filter.From = workspace.DefaultID, start
				b.Run(name, func(b *testing.B) {
					for b.Loop() {
						events, _, err := store.Audit.List(b.Context(), filter, ports.Page{Limit: 50})
						require.NoError(b, err)
						require.Len(b, events, 50)
					}
				})
			}
		})
	}
}

// fillAudit gives one agent half of the events, and 499 others the rest.
func fillAudit(b *testing.B, store ports.Storage, start time.Time) {
	var last audit.Seal
	for done := 0; done < million; done += fillSize {
		events := make([]audit.Event, fillSize)
		for i := range events {
			n := done + i
			entry := audit.Entry{Action: audit.MessageSent, AgentID: fmt.Sprint("agent-", n%2*(n%499))}
			switch {
			case n%5000 == 0:
				entry.Action = audit.AgentUpdated
			case n%101 == 0:
				entry.Action, entry.Failed = audit.AuthFailed, true
			case n%7 == 0:
				entry.Action = audit.TokenIssued
			}
			events[i] = benchKey.NewEvent(identity.Principal{WorkspaceID: workspace.DefaultID}, entry)
			events[i].At = start.Add(89 * 24 * time.Hour / million * time.Duration(n))
		}
		require.NoError(b, store.InTx(b.Context(), func(ctx context.Context) error { return store.Audit.Append(ctx, events) }))
		links, err := store.AuditChain.Unsealed(b.Context(), last.Last, fillSize)
		require.NoError(b, err)
		last = benchKey.NextSeal(last, links)
		require.NoError(b, store.InTx(b.Context(), func(ctx context.Context) error {
			_, err := store.AuditChain.Add(ctx, last)
			return err
		}))
	}
}

// BenchmarkMessagePages runs the reads behind a history page and an inbox call, as ten rooms grow with nothing marked read.
func BenchmarkMessagePages(b *testing.B) {
	for _, database := range databases {
		b.Run(database, func(b *testing.B) {
			store := open(b, database, newAddress(b, database))
			reader, heads := newReader(b, store)
			filled := 0
			for _, size := range []int{million / 10, million, 3 * million} {
				for ; filled < size; filled += fillSize {
					fillRooms(b, store, heads, reader)
				}
				for name, read := range map[string]func(ports.Membership) ([]messaging.Message, error){
					"history": func(m ports.Membership) ([]messaging.Message, error) {
						return store.Messages.Before(b.Context(), m.Room.ID, math.MaxInt64, 51)
					},
					"inbox": func(m ports.Membership) ([]messaging.Message, error) {
						return store.Messages.After(b.Context(), ports.MessagesAfter{RoomID: m.Room.ID, Limit: 51, NotBy: reader})
					},
					"mentions": func(m ports.Membership) ([]messaging.Message, error) {
						return store.Messages.After(b.Context(), ports.MessagesAfter{RoomID: m.Room.ID, Limit: 51, NotBy: reader, Mentioning: reader})
					},
				} {
					b.Run(fmt.Sprint(name, "/", size), func(b *testing.B) { readEachRoom(b, store, reader, read) })
				}
			}
		})
	}
}

func readEachRoom(b *testing.B, store ports.Storage, reader string, read func(ports.Membership) ([]messaging.Message, error)) {
	for b.Loop() {
		memberships, err := store.Members.OfAgent(b.Context(), reader)
		require.NoError(b, err)
		for _, membership := range memberships {
			page, err := read(membership)
			require.NoError(b, err)
			require.Len(b, page, 51)
		}
	}
}

func newReader(b *testing.B, store ports.Storage) (agentID string, heads map[string]messaging.Head) {
	agent, err := identity.NewAgent(workspace.DefaultID, identity.Registration{Name: "reader", DisplayName: "Reader"})
	require.NoError(b, err)
	heads = map[string]messaging.Head{}
	require.NoError(b, store.InTx(b.Context(), func(ctx context.Context) error {
		require.NoError(b, store.Agents.Create(ctx, agent))
		for i := range 10 {
			room, err := messaging.NewRoom(workspace.DefaultID, fmt.Sprint("room-", i), "Room", 0, agent.ID)
			require.NoError(b, err)
			require.NoError(b, store.Rooms.Create(ctx, room))
			_, err = store.Members.Add(ctx, []messaging.Member{room.Admit(agent.ID)})
			require.NoError(b, err)
			heads[room.ID] = room.Head
		}
		return nil
	}))
	return agent.ID, heads
}

func fillRooms(b *testing.B, store ports.Storage, heads map[string]messaging.Head, reader string) {
	var messages []messaging.Message
	found := maps.Clone(heads)
	for len(messages) < fillSize {
		for roomID, head := range heads {
			head.LastSeq++
			heads[roomID] = head
			draft := messaging.Draft{Body: strings.Repeat("word ", 40)}
			if head.LastSeq%100 == 0 {
				draft.Mentions = []string{reader}
			}
			messages = append(messages, messaging.Message{
				ID: stamp.NewID(), RoomID: roomID, Seq: head.LastSeq, AuthorID: "author", Draft: draft, CreatedAt: stamp.Now(),
			})
		}
	}
	require.NoError(b, store.InTx(b.Context(), func(ctx context.Context) error { return store.Messages.Append(ctx, messages, found, heads) }))
}
