package audit_test

import (
	"slices"
	"strings"
	"testing"
	"time"
	"unicode/utf8"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/agenthub-go/agenthub/domain/audit"
	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/test/property"
)

var (
	key   = audit.Key("key")
	actor = identity.Principal{WorkspaceID: "home", AgentID: "ada", CredentialID: "token"}
)

func TestEveryActionIsFoundByBothNames(t *testing.T) {
	for _, action := range audit.Actions() {
		for _, name := range []string{string(action), action.Type()} {
			parsed, ok := audit.ParseAction(name)
			assert.True(t, ok)
			assert.Equal(t, action, parsed)
		}
	}
	_, ok := audit.ParseAction("agent_created")
	assert.False(t, ok)
}

func TestAnEventNamesItsActor(t *testing.T) {
	e := key.NewEvent(actor, audit.Entry{Action: audit.AuthFailed, Failed: true, Metadata: audit.Metadata{"actorCredentialId": "forged"}})
	assert.Equal(t, []string{"home", "ada", "failure"}, []string{e.WorkspaceID, e.ActorID, string(e.Outcome)})
	assert.JSONEq(t, `{"actorCredentialId":"token"}`, e.Metadata)
	assert.Equal(t, "other", key.NewEvent(actor, audit.Entry{WorkspaceID: "other"}).WorkspaceID)
}

func TestAnyUserAgentCanBeStored(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		header := strings.Repeat(string(rapid.SliceOf(rapid.Byte()).Draw(t, "bytes")), 100)
		stored := key.NewEvent(identity.Principal{Origin: identity.Origin{UserAgent: header}}, audit.Entry{}).Origin.UserAgent
		assert.True(t, utf8.ValidString(stored))
		assert.NotContains(t, stored, "\x00")
		assert.LessOrEqual(t, utf8.RuneCountInString(stored), 256)
	})
}

func TestTheSignatureCoversEveryField(t *testing.T) {
	original := key.NewEvent(actor, audit.Entry{Action: audit.RoomCreated, AgentID: "bob"})
	require.NoError(t, key.CheckEvent(original))
	require.Error(t, audit.Key("another key").CheckEvent(original))
	for name, edit := range map[string]func(*audit.Event){
		"id":         func(e *audit.Event) { e.ID += "x" },
		"workspace":  func(e *audit.Event) { e.WorkspaceID += "x" },
		"agent":      func(e *audit.Event) { e.AgentID += "x" },
		"actor":      func(e *audit.Event) { e.ActorID += "x" },
		"action":     func(e *audit.Event) { e.Action = audit.RoomDeleted },
		"outcome":    func(e *audit.Event) { e.Outcome = audit.Failure },
		"address":    func(e *audit.Event) { e.Origin.Address += "x" },
		"user agent": func(e *audit.Event) { e.Origin.UserAgent += "x" },
		"metadata":   func(e *audit.Event) { e.Metadata = "{}" },
		"hash":       func(e *audit.Event) { e.PayloadHash += "x" },
		"time":       func(e *audit.Event) { e.At = e.At.Add(time.Millisecond) },
		"moved text": func(e *audit.Event) { e.AgentID, e.ActorID = "bo", "bada" },
	} {
		edited := original
		edit(&edited)
		assert.ErrorAs(t, key.CheckEvent(edited), new(audit.TamperedError), name)
	}
}

// sealAfter returns new events that follow a seal, and their seal.
func sealAfter(previous audit.Seal, count int) ([]audit.Event, audit.Seal) {
	events, links := make([]audit.Event, count), make([]audit.Link, count)
	for i := range events {
		events[i] = key.NewEvent(actor, audit.Entry{Action: audit.MessageSent})
		events[i].Position = previous.Last + int64(2*i+1) // positions may skip values
		links[i] = audit.Link{Position: events[i].Position, At: events[i].At, Signature: events[i].Signature}
	}
	return events, key.NextSeal(previous, links)
}

func TestASealDetectsAnyChangeToItsEvents(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		count := rapid.IntRange(1, 8).Draw(t, "count")
		i := rapid.IntRange(0, count-1).Draw(t, "index")
		_, previous := sealAfter(audit.Seal{}, 2)
		events, seal := sealAfter(previous, count)
		require.NoError(t, key.CheckSeal(previous, seal, events))

		others, _ := sealAfter(previous, count)
		moved := events[i]
		moved.Position++
		for name, changed := range map[string][]audit.Event{
			"removed":  slices.Delete(slices.Clone(events), i, i+1),
			"inserted": slices.Insert(slices.Clone(events), i, others[i]),
			"replaced": slices.Replace(slices.Clone(events), i, i+1, others[i]),
			"moved":    slices.Replace(slices.Clone(events), i, i+1, moved),
		} {
			require.Error(t, key.CheckSeal(previous, seal, changed), name)
		}
		_, otherPrevious := sealAfter(audit.Seal{}, 2)
		require.Error(t, key.CheckSeal(otherPrevious, seal, events), "the seal before it was replaced")
		require.Error(t, key.CheckSeal(audit.Seal{}, seal, events), "the seal before it was removed")
	})
}

func TestAPrunedMarkFitsOnlyItsSeal(t *testing.T) {
	_, first := sealAfter(audit.Seal{}, 1)
	_, second := sealAfter(first, 1)
	assert.False(t, key.IsPruned(first))
	assert.True(t, key.IsPruned(key.MarkPruned(first)))
	second.Pruned = key.MarkPruned(first).Pruned
	assert.False(t, key.IsPruned(second))
}
