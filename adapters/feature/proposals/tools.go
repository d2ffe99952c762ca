package proposals

import (
	"encoding/json"

	"github.com/agenthub-go/agenthub/adapters/internal/input"
	"github.com/agenthub-go/agenthub/adapters/module/tool"
	"github.com/agenthub-go/agenthub/application/proposals"
	"github.com/agenthub-go/agenthub/domain/proposal"
	"github.com/agenthub-go/agenthub/domain/stamp"
)

var proposalIDProperty = tool.Text("The id that propose returned.")

type tools struct{ service *proposals.Service }

func (t tools) set() tool.Set {
	return tool.Set{
		Tools:        t.all(),
		Instructions: "Before an action that needs an admin's consent: propose, wait with get_proposal, and act only after apply_proposal succeeds.",
		Advice: map[string]string{
			"PROPOSAL_NOT_FOUND": "Use the proposalId that propose returned.",
			"PROPOSAL_CONFLICT":  "Do not carry out its actions; get_proposal shows its status and what to do next.",
		},
	}
}

func (t tools) all() []tool.Tool {
	return []tool.Tool{
		{
			Name: "propose", Run: tool.Typed(t.propose), Required: []string{"intent"},
			Description: "Ask an admin to approve something before you do it. The hub records the decision and executes nothing. " +
				"Then wait with get_proposal.",
			Properties: tool.Properties{
				"intent":  tool.Text("What you want to do and why, for the admin to read."),
				"actions": tool.List("object", "The exact steps, as JSON objects of any shape. They cannot be changed later."),
			},
		},
		{
			Name: "get_proposal", ReadOnly: true, Run: tool.Typed(t.getProposal), Required: []string{"proposalId"},
			Description: "Show a proposal and what to do next. With waitSeconds it returns the moment an admin decides.",
			Properties:  tool.Properties{"proposalId": proposalIDProperty, "waitSeconds": tool.WaitSeconds(), "answerPart": tool.AnswerPart()},
		},
		{
			Name: "apply_proposal", Run: tool.Typed(t.applyProposal), Required: []string{"proposalId"},
			Description: "Claim an APPROVED proposal just before you carry it out. It succeeds exactly once: if it fails, do not act.",
			Properties:  tool.Properties{"proposalId": proposalIDProperty},
		},
	}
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

// summaryJSON has names where REST has ids, and leaves out what is unset.
type summaryJSON struct {
	ID         string            `json:"proposalId"`
	Status     proposal.Status   `json:"status"`
	Intent     string            `json:"intent"`
	Context    json.RawMessage   `json:"context,omitempty"`
	Actions    []json.RawMessage `json:"actions,omitempty"`
	Digest     string            `json:"digest"`
	ProposedBy string            `json:"proposedBy"`
	PlannedBy  string            `json:"plannedBy,omitempty"`
	DecidedBy  string            `json:"decidedBy,omitempty"`
	Reason     string            `json:"reason,omitempty"`
	ExpiresAt  string            `json:"expiresAt"`
	Next       string            `json:"next"`
}

func summarize(c *tool.Call, p proposal.Proposal) summaryJSON {
	return summaryJSON{
		ID: p.ID, Status: p.Status, Intent: p.Intent, Context: p.Context, Actions: p.Actions, Digest: p.Digest(),
		ProposedBy: c.NameOf(p.ProposedBy), PlannedBy: c.NameOf(p.PlannedBy), DecidedBy: c.NameOf(p.DecidedBy), Reason: p.Reason,
		ExpiresAt: stamp.Format(p.ExpiresAt), Next: nextByStatus[p.Status],
	}
}

type proposeArguments struct {
	Intent  string            `json:"intent"`
	Actions []json.RawMessage `json:"actions"`
}

func (t tools) propose(c *tool.Call, a proposeArguments) (summaryJSON, error) {
	p, err := t.service.Propose(c.Context, c.Caller, "", proposal.Content{Intent: a.Intent, Actions: a.Actions})
	return summarize(c, p), err
}

type proposalArguments struct {
	ID   string        `json:"proposalId"  validate:"required"`
	Wait input.Seconds `json:"waitSeconds" validate:"max=60"`
}

func (t tools) getProposal(c *tool.Call, a proposalArguments) (summaryJSON, error) {
	p, err := t.service.Get(c.Waiting, c.Caller, a.ID, a.Wait.Duration)
	return summarize(c, p), err
}

func (t tools) applyProposal(c *tool.Call, a proposalArguments) (summaryJSON, error) {
	p, err := t.service.Apply(c.Context, c.Caller, a.ID)
	claimed := summarize(c, p)
	claimed.Next = "It is yours. Carry out exactly what was approved, once."
	return claimed, err
}
