package locks

import (
	"embed"
	"strings"

	"github.com/agenthub-go/agenthub/adapters/internal/page"
	"github.com/agenthub-go/agenthub/application/locks"
)

//go:embed templates
var templates embed.FS

const locksOnPage = 50

type pages struct{ service *locks.Service }

func (h pages) section() page.Section {
	return page.Section{
		Link:       page.Link{Name: "locks", Label: "Locks", Icon: "M3.5 7.5h9v6h-9zM5.5 7.5V5a2.5 2.5 0 0 1 5 0v2.5"},
		Templates:  templates,
		AgentPanel: h.heldBy,
		Routes: []page.Route{
			page.Get("/locks", h.lockList),
			page.Post("/locks/{lock}/release", h.release, h.lockList),
		},
	}
}

func (h pages) lockList(c *page.Context) error {
	found, err := h.service.List(c.Ctx(), c.Caller, locks.Query{
		WorkspaceID: c.Workspace.ID, Path: c.Typed("path"), Cursor: c.Typed("cursor"), Limit: locksOnPage,
	})
	if err := c.KeepInputError(err); err != nil {
		return err
	}
	return c.At("locks").Show("locks", "Locks", struct {
		*page.View
		locks.Page
	}{c.View, found})
}

func (h pages) release(c *page.Context) error {
	return c.Finish(h.service.Release(c.Ctx(), c.Caller, c.Param("lock")), c.Link("locks"), "The lock is released.")
}

func (h pages) heldBy(c *page.Context, agentID string) (page.Panel, error) {
	found, err := h.service.List(c.Ctx(), c.Caller, locks.Query{WorkspaceID: c.Workspace.ID, Holder: agentID, Limit: 2 * page.SummaryItems})
	panel := page.Panel{Title: "Locks", Empty: "It holds no lock."}
	for _, l := range found.Locks {
		item := page.Item{Title: strings.Join(l.Paths, "  "), Note: l.Reason, Link: c.Link("locks"), Status: "exclusive"}
		if l.Shared {
			item.Status = "shared"
		}
		panel.Items = append(panel.Items, item)
	}
	if found.NextCursor != "" {
		panel.More = "It holds more than these."
	}
	return panel, err
}
