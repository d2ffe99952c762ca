package mcp

import (
	"encoding/json"

	"github.com/agenthub-go/agenthub/adapters/internal/input"
	"github.com/agenthub-go/agenthub/domain/proposal"
	"github.com/agenthub-go/agenthub/domain/stamp"
)

var proposalIDProperty = text("The id that propose returned.")

var proposalTools = []tool{
	{
		name: "propose", run: typed((*call).propose), required: []string{"intent"},
		description: "Ask an admin to approve something before you do it. The hub records the decision and executes nothing. " +
			"Then wait with get_proposal.",
		properties: properties{
			"intent":  text("What you want to do and why, for the admin to read."),
			"actions": listOf("object", "The exact steps, as JSON objects of any shape. They cannot be changed later."),
		},
	},
	{
		name: "get_proposal", readOnly: true, run: typed((*call).getProposal), required: []string{"proposalId"},
		description: "Show a proposal and what to do next. With waitSeconds it returns the moment an admin decides.",
		properties:  properties{"proposalId": proposalIDProperty, "waitSeconds": waitSeconds},
	},
	{
		name: "apply_proposal", run: typed((*call).applyProposal), required: []string{"proposalId"},
		description: "Claim an APPROVED proposal just before you carry it out. It succeeds exactly once: if it fails, do not act.",
		properties:  properties{"proposalId": proposalIDProperty},
	},
}

const awaitDecision = "Do not act yet. Call get_proposal with waitSeconds until an admin decides."

var nextByStatus = map[proposal.Status]string{
	proposal.Draft:     awaitDecision,
	proposal.Validated: awaitDecision,
	proposal.Approved:  "Call apply_proposal, and act only if that succeeds.",
	proposal.Applied:   "It has been claimed. Do not carry it out again.",
	proposal.Rejected:  "Do not act. Tell your user that it was rejected.",
	proposal.Expired:   "Do not act. Propose again if it is still needed.",
}

type proposalJSON struct {
	ID         string            `json:"proposalId"`
	Status     proposal.Status   `json:"status"`
	Intent     string            `json:"intent"`
	Context    json.RawMessage   `json:"context,omitempty"`
	Actions    []json.RawMessage `json:"actions,omitempty"`
	Digest     string            `json:"digest"`
	ProposedBy string            `json:"proposedBy"`
	DecidedBy  string            `json:"decidedBy,omitempty"`
	Reason     string            `json:"reason,omitempty"`
	ExpiresAt  string            `json:"expiresAt"`
	Next       string            `json:"next"`
}

func (c *call) newProposalJSON(p proposal.Proposal, err error) (proposalJSON, error) {
	if err != nil {
		return proposalJSON{}, err
	}
	return proposalJSON{
		ID: p.ID, Status: p.Status, Intent: p.Intent, Context: p.Context, Actions: p.Actions, Digest: p.Digest(),
		ProposedBy: c.nameOf(p.ProposedBy), DecidedBy: c.nameOf(p.DecidedBy), Reason: p.Reason,
		ExpiresAt: stamp.Format(p.ExpiresAt), Next: nextByStatus[p.Status],
	}, nil
}

type proposeArguments struct {
	Intent  string            `json:"intent"`
	Actions []json.RawMessage `json:"actions"`
}

func (c *call) propose(a proposeArguments) (proposalJSON, error) {
	return c.newProposalJSON(c.proposals.Propose(c.ctx, c.caller, "", proposal.Content{Intent: a.Intent, Actions: a.Actions}))
}

type proposalArguments struct {
	ID   string        `json:"proposalId"  validate:"required"`
	Wait input.Seconds `json:"waitSeconds" validate:"max=60"`
}

func (c *call) getProposal(a proposalArguments) (proposalJSON, error) {
	return c.newProposalJSON(c.proposals.Get(c.waiting, c.caller, a.ID, a.Wait.Duration))
}

func (c *call) applyProposal(a proposalArguments) (proposalJSON, error) {
	claimed, err := c.newProposalJSON(c.proposals.Apply(c.ctx, c.caller, a.ID))
	claimed.Next = "It is yours. Carry out exactly what was approved, once."
	return claimed, err
}
