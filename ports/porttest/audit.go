package porttest

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/domain/audit"
	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/ports"
)

var auditKey = audit.Key("conformance")

func newAuditEvent(entry audit.Entry) audit.Event {
	entry.Metadata = audit.Metadata{"text": awkwardText}
	return auditKey.NewEvent(identity.Principal{WorkspaceID: "home", Origin: identity.Origin{Address: "::1", UserAgent: awkwardText}}, entry)
}

// sealNext seals up to limit events, and returns the newest seal.
func (f fixture) sealNext(t *testing.T, limit int) audit.Seal {
	t.Helper()
	last, err := f.AuditChain.Last(t.Context())
	if err != nil { // not require, since several goroutines call this
		t.Error(err)
		return last
	}
	links, err := f.AuditChain.Unsealed(t.Context(), last.Last, limit)
	if assert.NoError(t, err) && len(links) > 0 {
		last = auditKey.NextSeal(last, links)
		assert.NoError(t, f.InTx(t.Context(), func(ctx context.Context) error {
			_, err := f.AuditChain.Add(ctx, last)
			return err
		}))
	}
	return last
}

// testAuditLog compares seeded random queries with a plain scan, over events that are pruned, sealed and unsealed.
func testAuditLog(t *testing.T, f fixture) {
	random, start := rand.New(rand.NewPCG(1, 2)), time.Date(2026, 5, 2, 10, 0, 0, 0, time.UTC)
	pick := func(choices ...string) string { return choices[random.IntN(len(choices))] }
	moment := func() time.Time { // on and around round times, where counting by periods would go wrong
		return start.Add(time.Duration(random.IntN(12))*5*time.Minute + time.Duration(random.IntN(3)-1)*time.Millisecond)
	}
	events := make([]audit.Event, 300)
	for i := range events {
		events[i] = newAuditEvent(audit.Entry{
			WorkspaceID: pick("home", "home", "other"), AgentID: pick("a", "b", ""), Failed: random.IntN(4) == 0,
			Action: audit.Action(pick("message.sent", "agent.created")),
		})
		events[i].At = moment()
	}
	f.write(t, func(ctx context.Context) error { return f.Audit.Append(ctx, events) })
	pruned := f.sealNext(t, 50)
	f.sealNext(t, 150)
	f.write(t, func(ctx context.Context) error { return f.AuditChain.Prune(ctx, auditKey.MarkPruned(pruned)) })

	stored, err := f.Audit.Between(t.Context(), 0, math.MaxInt64, len(events))
	require.NoError(t, err)
	require.Len(t, stored, 250)
	for i, e := range stored {
		events[50+i].Position = e.Position
	}
	require.Equal(t, events[50:], stored)
	found, err := f.Audit.Get(t.Context(), stored[7].ID)
	require.NoError(t, err)
	assert.Equal(t, stored[7], found)
	_, err = f.Audit.Get(t.Context(), events[0].ID)
	require.ErrorIs(t, err, audit.ErrEventNotFound)

	slices.Reverse(stored)
	slices.SortStableFunc(stored, func(a, b audit.Event) int { return b.At.Compare(a.At) })
	for range 120 {
		filter := ports.AuditFilter{
			WorkspaceID: "home", AgentID: pick("", "a"), Action: audit.Action(pick("", "message.sent", "agent.created")),
			Outcome: audit.Outcome(pick("", "success", "failure")),
			From:    []time.Time{{}, moment()}[random.IntN(2)], To: []time.Time{{}, moment()}[random.IntN(2)],
		}
		want := slices.DeleteFunc(slices.Clone(stored), func(e audit.Event) bool { return !matches(filter, e) })
		page := ports.Page{Offset: min(random.IntN(8), len(want)), Limit: 5}
		listed, total, err := f.Audit.List(t.Context(), filter, page)
		require.NoError(t, err)
		require.Equal(t, len(want), total, "%+v", filter)
		require.Equal(t, want[page.Offset:min(page.Offset+page.Limit, len(want))], listed, "%+v", filter)
	}
}

func matches(filter ports.AuditFilter, e audit.Event) bool {
	return e.WorkspaceID == filter.WorkspaceID && (filter.AgentID == "" || e.AgentID == filter.AgentID) &&
		(filter.Action == "" || e.Action == filter.Action) && (filter.Outcome == "" || e.Outcome == filter.Outcome) &&
		!e.At.Before(filter.From) && (filter.To.IsZero() || !e.At.After(filter.To))
}

// testAuditChain seals while others write, slowly, and while others seal.
func testAuditChain(t *testing.T, f fixture) {
	const writers, each = 4, 8
	var group sync.WaitGroup
	for i := range writers {
		group.Go(func() {
			for range each {
				err := f.InTx(t.Context(), func(ctx context.Context) error {
					defer time.Sleep(time.Duration(i) * 3 * time.Millisecond) // commit out of order
					return f.Audit.Append(ctx, []audit.Event{newAuditEvent(audit.Entry{Action: audit.TokenIssued})})
				})
				if assert.NoError(t, err) {
					f.sealNext(t, 100)
				}
			}
		})
	}
	group.Wait()
	head := f.sealNext(t, 100)

	seals, err := f.AuditChain.After(t.Context(), 0, 100)
	require.NoError(t, err)
	previous, sealed := audit.Seal{}, 0
	for _, seal := range seals {
		events, err := f.Audit.Between(t.Context(), seal.After, seal.Last, 100)
		require.NoError(t, err)
		require.NoError(t, auditKey.CheckSeal(previous, seal, events))
		previous, sealed = seal, sealed+seal.Events
	}
	assert.Equal(t, writers*each, sealed)
	_, total, err := f.Audit.List(t.Context(), ports.AuditFilter{WorkspaceID: "home"}, ports.Page{Limit: 1})
	require.NoError(t, err)
	assert.Equal(t, writers*each, total)

	head = auditKey.MarkPruned(head)
	f.write(t, func(ctx context.Context) error { return f.AuditChain.Prune(ctx, head) })
	assert.False(t, written(t, f, func(ctx context.Context) (bool, error) { return f.AuditChain.Add(ctx, seals[0]) }), "a pruned seal stays gone")
	seals, err = f.AuditChain.After(t.Context(), 0, 100)
	require.NoError(t, err)
	assert.Equal(t, []audit.Seal{head}, seals)
	f.write(t, func(ctx context.Context) error {
		return f.Audit.Append(ctx, []audit.Event{newAuditEvent(audit.Entry{Action: audit.TokenIssued})})
	})
	assert.Equal(t, head.Number+1, f.sealNext(t, 100).Number, "positions are not reused once the log is empty")
}

func testAuditForwarding(t *testing.T, f fixture) {
	for _, step := range []struct {
		holder   string
		duration time.Duration
		taken    int64
		held     bool
		position int64
	}{
		{"a", time.Hour, 0, true, 0}, {"b", time.Hour, 9, false, 0}, {"a", -time.Second, 5, true, 5}, {"b", time.Hour, 3, true, 5},
	} {
		assert.Equal(t, step.held, written(t, f, func(ctx context.Context) (bool, error) {
			return f.AuditForwarding.Hold(ctx, step.holder, time.Now().Add(step.duration), step.taken)
		}), "%+v", step)
		position, err := f.AuditForwarding.Position(t.Context())
		require.NoError(t, err)
		assert.Equal(t, step.position, position)
	}
}
