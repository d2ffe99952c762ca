package console

import "github.com/agenthub-go/agenthub/domain/proposal"

// proposalViews are the tabs of the list. The first page is what waits for a decision.
var proposalViews = map[string][]proposal.Status{
	"":         {proposal.Draft, proposal.Validated},
	"approved": {proposal.Approved, proposal.Applied},
	"closed":   {proposal.Rejected, proposal.Expired},
}

func (s *Server) proposalList(v *visit) error {
	statuses, known := proposalViews[v.Typed("view")]
	if !known {
		return errNoPage
	}
	list, total, err := s.use.Proposals.List(v.ctx(), v.Caller, v.Workspace.ID, statuses, v.window())
	if err != nil {
		return err
	}
	return v.at("approvals").show("approvals", "Approvals", struct {
		*visit
		Proposals []proposal.Proposal
		Total     int
	}{v, list, total})
}

func (s *Server) proposalPage(v *visit) error {
	p, err := s.use.Proposals.Get(v.ctx(), v.Caller, v.r.PathValue("proposal"), 0)
	if err := v.within(p.WorkspaceID, err); err != nil {
		return err
	}
	return v.at("approvals", p.ID).show("approval", "Proposal", struct {
		*visit
		Proposal proposal.Proposal
	}{v, p})
}

// approve passes on the digest of what the page showed, so a plan attached since is not approved unread.
func (s *Server) approve(v *visit) error {
	p, err := s.use.Proposals.Approve(v.ctx(), v.Caller, v.r.PathValue("proposal"), v.Typed("digest"))
	return v.finish(err, v.Link("approvals", p.ID), "The proposal is approved.")
}

func (s *Server) reject(v *visit) error {
	p, err := s.use.Proposals.Reject(v.ctx(), v.Caller, v.r.PathValue("proposal"), v.Typed("reason"))
	return v.finish(err, v.Link("approvals", p.ID), "The proposal is rejected.")
}
