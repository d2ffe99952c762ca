package cli

import (
	"context"
	"encoding/json"
	"fmt"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/agenthub-go/agenthub/adapters/client"
)

func proposalsCommand() *cobra.Command {
	return group("proposals", "List, read, approve and reject what agents propose", listProposals,
		showProposal(), approveProposal(), rejectProposal(), createProposal(), planProposal(), awaitProposal(), applyProposal(), approvalPolicyCommand())
}

func listProposals() *cobra.Command {
	var query client.ProposalQuery
	cmd := workspaceCommand("list", "List proposals, newest first", "agenthub proposals list --status validated",
		func(ctx context.Context, c *call, workspaceID string) error {
			query.WorkspaceID, query.Status = workspaceID, strings.ToUpper(query.Status)
			rows := view[client.Proposal]{
				[]string{"ID", "Status", "Proposed by", "Planned by", "Created", "Intent"},
				func(p client.Proposal) []string {
					return []string{p.ID, p.Status, c.agentName(ctx, p.ProposedBy), c.agentName(ctx, p.PlannedBy), formatTime(p.CreatedAt), truncate(p.Intent)}
				},
			}
			return rows.pagePrinter(c, "No proposals found. An agent makes one with 'agenthub proposals create INTENT'.")(c.hub.Proposals(ctx, query))
		})
	choiceFlag(cmd, &query.Status, "status", "only with this status", "draft", "validated", "approved", "applied", "rejected", "expired")
	pagingFlags(cmd, &query.Paging)
	return cmd
}

// describeProposal escapes control characters, which other views remove: an approver must see all that the digest covers.
func (c *call) describeProposal(ctx context.Context, proposal client.Proposal) string {
	summary := view[client.Proposal]{
		[]string{"ID", "Status", "Proposed by", "Planned by", "Decided by", "Reason", "Expires", "Digest"},
		func(p client.Proposal) []string {
			return []string{
				p.ID, p.Status, c.agentName(ctx, p.ProposedBy), c.agentName(ctx, p.PlannedBy), c.agentName(ctx, p.DecidedBy),
				p.Reason, formatTime(p.ExpiresAt), p.Digest,
			}
		},
	}
	sections := []string{"Intent:\n" + proposal.Intent}
	if len(proposal.Context) > 0 && string(proposal.Context) != "null" {
		sections = append(sections, "Context:\n"+unescapeHTML(proposal.Context))
	}
	for i, action := range proposal.Actions {
		sections = append(sections, fmt.Sprintf("Action %d:\n%s", i+1, unescapeHTML(action)))
	}
	return summary.describe(proposal) + strings.Join(each(each(sections, escapeInvisible), indent), "\n")
}

func (c *call) proposalPrinter(ctx context.Context) func(client.Proposal, error) error {
	return func(proposal client.Proposal, err error) error {
		if err != nil {
			return err
		}
		return c.result(proposal, c.describeProposal(ctx, proposal))
	}
}

func showProposal() *cobra.Command {
	return command("show PROPOSAL", "Show a proposal with its plan and digest", "agenthub proposals show $PROPOSAL",
		func(ctx context.Context, c *call) error {
			return c.proposalPrinter(ctx)(c.hub.Proposal(ctx, c.args[0], 0))
		})
}

func (c *call) reportStatusChange(proposal client.Proposal, err error) error {
	if err != nil {
		return err
	}
	return c.result(proposal, "The proposal "+proposal.ID+" is now "+proposal.Status+".")
}

func approveProposal() *cobra.Command {
	var digest string
	cmd := command("approve PROPOSAL", "Approve a proposal as you read it", "agenthub proposals approve $PROPOSAL\nagenthub proposals approve $PROPOSAL --digest $DIGEST",
		func(ctx context.Context, c *call) error {
			if digest == "" && !c.interactive() {
				return &failure{exitUsage, "missing --digest, which proves that you read what you approve",
					"'agenthub proposals show " + c.args[0] + "' prints the plan and its digest."}
			}
			if digest == "" {
				proposal, err := c.hub.Proposal(ctx, c.args[0], 0)
				if err != nil {
					return err
				}
				fmt.Fprintln(c.stderr, c.describeProposal(ctx, proposal))
				if err := c.ask("Approve this?"); err != nil {
					return err
				}
				digest = proposal.Digest
			}
			return c.reportStatusChange(c.hub.ApproveProposal(ctx, c.args[0], digest))
		})
	cmd.Flags().StringVar(&digest, "digest", "", "the digest of what you read; without it, the proposal is shown and you are asked")
	return cmd
}

func rejectProposal() *cobra.Command {
	return command("reject PROPOSAL [REASON...]", "Reject a proposal", `agenthub proposals reject $PROPOSAL "Not on a Friday"`,
		func(ctx context.Context, c *call) error {
			return c.reportStatusChange(c.hub.RejectProposal(ctx, c.args[0], strings.Join(c.args[1:], " ")))
		})
}

func (c *call) readActions(path string) (actions []json.RawMessage, err error) {
	text, err := c.readText(path)
	if err == nil && json.Unmarshal([]byte(text), &actions) != nil {
		return nil, usageError(`the actions must be a JSON array of objects, like [{"type": "deploy"}]`)
	}
	return actions, err
}

func createProposal() *cobra.Command {
	var actionsPath string
	cmd := workspaceCommand("create INTENT...", "Ask for approval", `agenthub proposals create "Deploy 1.4" --actions plan.json`,
		func(ctx context.Context, c *call, workspaceID string) (err error) {
			proposal := client.NewProposal{WorkspaceID: workspaceID, Intent: strings.Join(c.args, " ")}
			if actionsPath != "" {
				if proposal.Actions, err = c.readActions(actionsPath); err != nil {
					return err
				}
			}
			return c.reportStatusChange(c.hub.Propose(ctx, proposal))
		})
	cmd.Flags().StringVar(&actionsPath, "actions", "", "a file with the plan as a JSON array, or - for standard input")
	return cmd
}

func planProposal() *cobra.Command {
	cmd := command("validate PROPOSAL FILE", "Attach a plan to a draft, from a JSON file or - for standard input", "agenthub proposals validate $PROPOSAL plan.json",
		func(ctx context.Context, c *call) error {
			actions, err := c.readActions(c.args[1])
			if err != nil {
				return err
			}
			return c.reportStatusChange(c.hub.ValidateProposal(ctx, c.args[0], actions))
		})
	cmd.ValidArgsFunction = nil // The shell completes file names.
	return cmd
}

func awaitProposal() *cobra.Command {
	timeout := 24 * time.Hour
	cmd := command("wait PROPOSAL", "Wait for a decision, and succeed only if it is approved", "agenthub proposals wait $PROPOSAL && agenthub proposals apply $PROPOSAL",
		func(ctx context.Context, c *call) error {
			for giveUp := time.Now().Add(timeout); ; {
				proposal, err := c.hub.Proposal(ctx, c.args[0], min(time.Until(giveUp), time.Minute))
				switch {
				case err != nil, proposal.Status == "APPROVED":
					return c.reportStatusChange(proposal, err)
				case proposal.Status != "DRAFT" && proposal.Status != "VALIDATED":
					return &failure{exitConflict, "the proposal is " + proposal.Status, "'agenthub proposals show " + proposal.ID + "' has the details."}
				case time.Now().After(giveUp):
					return &failure{exitUndecided, "nobody has decided yet", "Wait again, or ask an admin to run 'agenthub proposals approve " + proposal.ID + "'."}
				}
			}
		})
	cmd.Flags().Var(spanFlag{&timeout}, "timeout", "how long to wait")
	return cmd
}

func applyProposal() *cobra.Command {
	return command("apply PROPOSAL", "Claim an approved proposal, which succeeds only once", "agenthub proposals apply $PROPOSAL",
		func(ctx context.Context, c *call) error {
			return c.reportStatusChange(c.hub.ApplyProposal(ctx, c.args[0]))
		})
}
