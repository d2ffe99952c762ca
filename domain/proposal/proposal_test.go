package proposal_test

import (
	"encoding/json"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/agenthub-go/agenthub/domain/fault"
	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/domain/proposal"
	"github.com/agenthub-go/agenthub/domain/stamp"
	"github.com/agenthub-go/agenthub/test/property"
)

func actions(texts ...string) []json.RawMessage {
	list := []json.RawMessage{}
	for _, text := range texts {
		list = append(list, json.RawMessage(text))
	}
	return list
}

func TestNewRejectsUnclearContent(t *testing.T) {
	for problem, content := range map[string]proposal.Content{
		"intent must not be blank":                 {Intent: " \n"},
		"context must be valid JSON":               {Intent: "go", Context: []byte(`{`)},
		"context must not have the same key twice": {Intent: "go", Context: []byte(`[{"a":{"b":1,"\u0062":2}}]`)},
		"actions must not have the same key twice": {Intent: "go", Actions: actions(`{"run":"a","run":"b"}`)},
		"entry 1 is not one":                       {Intent: "go", Actions: actions(`{}`, `[]`)},
	} {
		_, err := proposal.New("home", "ada", content, time.Hour)
		assert.ErrorContains(t, err, problem)
	}
}

func TestNewKeepsJSONAsWritten(t *testing.T) {
	content := proposal.Content{Intent: "go", Context: []byte("null"), Actions: actions(`{ "b": 1e999, "a": {"b": "<é>"} }`)}
	p, err := proposal.New("home", "ada", content, time.Hour)
	require.NoError(t, err)
	assert.Equal(t, proposal.Content{Intent: "go", Actions: actions(`{"b":1e999,"a":{"b":"<é>"}}`)}, p.Content)
	assert.Equal(t, proposal.Validated, p.Status)
}

func TestDifferentContentHasADifferentDigest(t *testing.T) {
	seen := map[string]bool{}
	for _, content := range []proposal.Content{
		{Intent: "a12"},
		{Intent: "a1", Context: []byte("2")},
		{Intent: "a", Context: []byte("12")},
		{Intent: "a"},
		{Intent: "a", Actions: actions()},
		{Intent: "a", Actions: actions("{}")},
		{Intent: "a", Context: []byte("{}")},
		{Intent: "a", Actions: actions("{}", `{"a":1}`)},
		{Intent: "a", Actions: actions(`{"a":1}`, "{}")},
	} {
		assert.False(t, seen[content.Digest()], "%+v", content)
		seen[content.Digest()] = true
	}
}

func TestApprovalNeedsTheCurrentDigest(t *testing.T) {
	draft, err := proposal.New("home", "ada", proposal.Content{Intent: "go"}, time.Hour)
	require.NoError(t, err)
	planned, err := draft.Validate("bob", actions(), draft.CreatedAt)
	require.NoError(t, err)
	for digest, want := range map[string]error{
		"": fault.ErrValidation, draft.Digest(): proposal.ErrStale, " " + strings.ToUpper(planned.Digest()): nil,
	} {
		_, err := planned.Approve("admin", digest, draft.CreatedAt)
		assert.ErrorIs(t, err, want)
	}
}

// Each step must succeed exactly when the rules allow it, whatever came before.
func TestAnySequenceOfStepsFollowsTheRules(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		p, err := proposal.New("home", "ada", proposal.Content{Intent: "go"}, time.Hour)
		require.NoError(t, err)
		for range 8 {
			who, now := rapid.SampledFrom([]string{"ada", "bob", "eve"}).Draw(t, "who"), p.CreatedAt
			if rapid.IntRange(0, 5).Draw(t, "late") == 5 {
				now = p.ExpiresAt
			}
			author, undecided := who == "ada" || who == p.PlannedBy, p.Status == proposal.Draft || p.Status == proposal.Validated
			var next proposal.Proposal
			var allowed bool
			target := rapid.SampledFrom([]proposal.Status{proposal.Approved, proposal.Applied, proposal.Validated, proposal.Rejected}).Draw(t, "step")
			switch target {
			case proposal.Validated:
				next, err = p.Validate(who, actions("{}"), now)
				allowed = p.Status == proposal.Draft
			case proposal.Approved:
				next, err = p.Approve(who, p.Digest(), now)
				allowed = undecided && !author
			case proposal.Applied:
				next, err = p.Apply(who, now)
				allowed = p.Status == proposal.Approved && author
			default:
				next, err = p.Reject(who, "", now)
				allowed = undecided
			}
			require.Equal(t, allowed && now.Before(p.ExpiresAt), err == nil, "%s to %s: %v", p.Status, target, err)
			if err == nil {
				require.Equal(t, target, next.Status)
				p = next
			}
		}
	})
}

func TestOnlyAnOpenProposalExpires(t *testing.T) {
	now := stamp.Now()
	for status, want := range map[proposal.Status]proposal.Status{
		proposal.Draft: proposal.Expired, proposal.Validated: proposal.Expired, proposal.Approved: proposal.Expired,
		proposal.Applied: proposal.Applied, proposal.Rejected: proposal.Rejected,
	} {
		p := proposal.Proposal{Status: status, ExpiresAt: now}
		assert.Equal(t, status, p.At(now.Add(-1)).Status)
		assert.Equal(t, want, p.At(now).Status)
	}
}

func TestAnyAgentMayApplyACommandThatNobodyPlanned(t *testing.T) {
	now := stamp.Now()
	command := proposal.Proposal{Status: proposal.Approved, ProposedBy: "token", Command: proposal.Command{CorrelationID: "1"}, ExpiresAt: now.Add(time.Hour)}
	_, err := command.Apply("eve", now)
	require.NoError(t, err)
	command.PlannedBy = "bob"
	_, err = command.Apply("eve", now)
	require.ErrorIs(t, err, identity.ErrForbidden)
}
