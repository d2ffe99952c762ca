package proposals

import (
	"embed"

	"github.com/agenthub-go/agenthub/adapters/internal/page"
	"github.com/agenthub-go/agenthub/application/proposals"
	"github.com/agenthub-go/agenthub/domain/proposal"
	"github.com/agenthub-go/agenthub/ports"
)

//go:embed templates
var templates embed.FS

type pages struct{ service *proposals.Service }

func (h pages) section() page.Section {
	return page.Section{
		Link:      page.Link{Name: "approvals", Label: "Approvals", Icon: "M2 8a6 6 0 1 0 12 0A6 6 0 1 0 2 8M5.5 8l2 2 3-4"},
		Templates: templates,
		Summarize: h.summarize,
		Routes: []page.Route{
			page.Get("/approvals", h.proposalList),
			page.Get("/approvals/{proposal}", h.proposalPage),
			page.Post("/approvals/{proposal}/approve", h.approve, h.proposalPage),
			page.Post("/approvals/{proposal}/reject", h.reject, h.proposalPage),
		},
	}
}

// proposalViews are the tabs of the list. The first page is what waits for a decision.
var proposalViews = map[string][]proposal.Status{
	"":         {proposal.Draft, proposal.Validated},
	"approved": {proposal.Approved, proposal.Applied},
	"closed":   {proposal.Rejected, proposal.Expired},
}

func (h pages) proposalList(c *page.Context) error {
	statuses, known := proposalViews[c.Typed("view")]
	if !known {
		return page.ErrNotFound
	}
	list, total, err := h.service.List(c.Ctx(), c.Caller, c.Workspace.ID, statuses, c.Window())
	if err != nil {
		return err
	}
	return c.At("approvals").Show("approvals", "Approvals", struct {
		*page.View
		Proposals []proposal.Proposal
		Total     int
	}{c.View, list, total})
}

func (h pages) proposalPage(c *page.Context) error {
	p, err := h.service.Get(c.Ctx(), c.Caller, c.Param("proposal"), 0)
	if err := c.CheckWorkspace(p.WorkspaceID, err); err != nil {
		return err
	}
	return c.At("approvals", p.ID).Show("approval", "Proposal", struct {
		*page.View
		Proposal proposal.Proposal
	}{c.View, p})
}

// approve passes on the digest of what the page showed, so a plan attached since is not approved unread.
func (h pages) approve(c *page.Context) error {
	p, err := h.service.Approve(c.Ctx(), c.Caller, c.Param("proposal"), c.Typed("digest"))
	return c.Finish(err, c.Link("approvals", p.ID), "The proposal is approved.")
}

func (h pages) reject(c *page.Context) error {
	p, err := h.service.Reject(c.Ctx(), c.Caller, c.Param("proposal"), c.Typed("reason"))
	return c.Finish(err, c.Link("approvals", p.ID), "The proposal is rejected.")
}

func (h pages) summarize(c *page.Context) (page.Summary, error) {
	if !c.Admin() {
		return page.Summary{}, nil
	}
	waiting, total, err := h.service.List(c.Ctx(), c.Caller, c.Workspace.ID, proposalViews[""], ports.Page{Limit: page.SummaryItems})
	summary := page.Summary{Label: "Waiting approvals", Count: total, Link: c.Link("approvals")}
	for _, p := range waiting {
		summary.Items = append(summary.Items, page.Item{
			Title: p.Intent, Note: "Proposed by " + c.NameOf(p.ProposedBy), At: p.CreatedAt,
			Link: c.Link("approvals", p.ID), Status: "waiting",
		})
	}
	if total > len(waiting) {
		summary.More = "All approvals"
	}
	return summary, err
}
