// Package page is what the console's pages are built with: the request, the data that
// templates see, the response, and the layout and controls that all pages share.
package page

import (
	"io/fs"
	"time"

	"github.com/agenthub-go/agenthub/domain/fault"
)

// Root is the path under which the hub serves the console. A link also needs the Site's Prefix.
const Root = "/console"

// ErrNotFound is the failure of an address that shows nothing.
var ErrNotFound = fault.New(fault.NotFound, "NOT_FOUND", "There is no such page")

// Handler answers a request, or returns the failure to show instead.
type Handler func(c *Context) error

// Section is the part of the console that one feature adds.
type Section struct {
	// Link is the section's entry in the navigation. Without a Label it has none.
	Link Link
	// AgentLink, if it has a Label, leads from an agent's page to /agents/{agent}/NAME.
	AgentLink Link
	Routes    []Route
	// RootRoutes have paths below /console, outside any workspace. So have OpenRoutes, which are for signing
	// in: they need no session, and a form among them runs Submit alone.
	RootRoutes, OpenRoutes []Route
	// SignOnPath, if set, is the one of OpenRoutes that the sign-in page offers as single sign-on.
	SignOnPath string
	// Templates holds templates/NAME.html for each page. Each defines "content", and may use
	// what the files in templates/shared define. A name is unique in the whole console.
	Templates fs.FS
	// Summarize, if set, adds to the overview. It runs for everyone, and every few seconds for the sidebar's count.
	Summarize func(c *Context) (Summary, error)
	// AgentPanel, if set, adds to an agent's page.
	AgentPanel func(c *Context, agentID string) (Panel, error)
}

// Link is an entry of the navigation.
type Link struct {
	// Name is the first path segment below the workspace.
	Name  string
	Label string
	// Icon is the data of an SVG path, drawn as lines in a square of 16.
	Icon string
	// AdminOnly puts the entry among those that only admins see.
	AdminOnly bool
	// PeopleOnly keeps an AgentLink off the page of an agent that is no person.
	PeopleOnly bool
}

// Route is a page or a form. Its path is below /console/w/{workspace}, in the syntax of http.ServeMux.
type Route struct {
	Path string
	Show Handler
	// Submit is set for a form. Show is then the page that holds the form, shown again after a failure.
	Submit Handler
}

// Get returns the route of a page.
func Get(path string, show Handler) Route { return Route{Path: path, Show: show} }

// Post returns the route of a form on a page.
func Post(path string, submit, show Handler) Route {
	return Route{Path: path, Show: show, Submit: submit}
}

// SummaryItems is how many items of one kind the overview lists.
const SummaryItems = 6

// Summary is a section's part of the overview: one figure, and what needs the caller.
type Summary struct {
	// Label names the figure. Without it there is none.
	Label string
	Count int
	// Link leads to the whole list.
	Link string
	// Alarm marks a count that should be zero.
	Alarm bool
	Items []Item
	// More, if set, is the text of a link to the items that did not fit.
	More string
}

// Panel is a section's part of an agent's page.
type Panel struct {
	Title string
	Items []Item
	// Empty is shown in place of no items, and More below a list that was cut short.
	Empty, More string
}

// Item is an entry of a Summary or a Panel.
type Item struct {
	Title, Note, Link string
	// At is optional.
	At time.Time
	// Status is the text of its badge.
	Status string
}
