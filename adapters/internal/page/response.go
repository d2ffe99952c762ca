package page

import (
	"bytes"
	"fmt"
	"log/slog"
	"net/http"
	"time"

	"github.com/agenthub-go/agenthub/adapters/internal/wire"
	"github.com/agenthub-go/agenthub/domain/fault"
)

// Context is a request, the view that is being prepared for it, and the ways to answer it.
type Context struct {
	*View
	Writer http.ResponseWriter
}

// At sets the page's address, and with it the current entry of the navigation.
func (c *Context) At(segments ...string) *Context {
	c.Section, c.Home = segments[0], c.Link(segments...)
	return c
}

// Show answers with a whole page.
func (c *Context) Show(name, title string, data Data) error {
	c.Title = title
	if c.Scripted() {
		return c.Render(name, "layout", data)
	}
	if c.Workspace.ID != "" {
		c.Sidebar = c.site.Sidebar(c)
	}
	if c.Notice = c.site.Cookies.Read(c.HTTP, noticeCookie); c.Notice != "" {
		c.site.Cookies.Clear(c.Writer, noticeCookie)
	}
	return c.Render(name, "layout", data)
}

// Render answers with one part that a page's template defines. It sends nothing until the template has run to its end.
func (c *Context) Render(name, part string, data Data) error {
	load, known := c.site.templates[name]
	if !known {
		return fmt.Errorf("no template for the page %s", name)
	}
	parsed, err := load()
	if err != nil {
		return err
	}
	var html bytes.Buffer
	if err := parsed.ExecuteTemplate(&html, part, data); err != nil {
		return err
	}
	c.Writer.Header().Set("Content-Type", "text/html; charset=utf-8")
	if c.Failure != nil {
		c.Writer.WriteHeader(wire.Status(c.Failure.Kind))
	}
	_, _ = html.WriteTo(c.Writer) // fails only if the browser has gone
	return nil
}

// Redirect answers with 303.
func (c *Context) Redirect(to string) error {
	c.Writer.Header().Set("Location", to)
	c.Writer.WriteHeader(http.StatusSeeOther)
	return nil
}

// Acknowledge ends a form that has nothing to report. A browser without the script goes on to a page.
func (c *Context) Acknowledge(err error, to string) error {
	switch {
	case err != nil:
		return err
	case c.Scripted():
		c.Writer.WriteHeader(http.StatusNoContent)
		return nil
	default:
		return c.Redirect(to)
	}
}

// Finish ends a form: with its failure, or else by going on to a page that shows the notice.
func (c *Context) Finish(err error, to, notice string) error {
	if err != nil {
		return err
	}
	c.site.Cookies.Write(c.Writer, noticeCookie, notice, time.Minute)
	return c.Redirect(to)
}

// SetFailure puts a failure on the page that is shown next.
func (c *Context) SetFailure(err error) {
	c.Failure = wire.Failure(c.site.Logger, err, slog.String("requestId", c.Writer.Header().Get("X-Request-Id")))
}

// KeepInputError puts a mistake in the input, such as a bad filter, on the page, and returns any other error.
func (c *Context) KeepInputError(err error) error {
	if fault.Is(err, fault.Invalid) {
		c.SetFailure(err)
		return nil
	}
	return err
}

// ShowFailure answers with a page that holds only the failure.
func (c *Context) ShowFailure(err error) {
	c.SetFailure(err)
	c.Home = ""
	if err := c.Show("failure", http.StatusText(wire.Status(c.Failure.Kind)), c.View); err != nil {
		c.SetFailure(err)
		http.Error(c.Writer, c.Failure.Message, http.StatusInternalServerError)
	}
}
