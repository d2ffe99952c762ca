package console

import (
	"context"
	"errors"
	"net/http"
	"net/url"
	"strings"
	"time"

	"github.com/agenthub-go/agenthub/adapters/internal/input"
	"github.com/agenthub-go/agenthub/adapters/internal/wire"
	"github.com/agenthub-go/agenthub/domain/fault"
	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/domain/workspace"
)

// visit is one request. Every page's data embeds it, so templates can use what it exports.
type visit struct {
	Caller identity.Principal
	// Workspace is the one in the address. It is unset until the visitor has been let in.
	Workspace workspace.Workspace
	Title     string
	// Section is the part of the navigation that the page belongs to, and Home the page's own address.
	Section string
	Home    string
	Notice  string
	Failure *fault.Error
	Secret  *secret

	server  *Server
	w       http.ResponseWriter
	r       *http.Request
	refusal error
	session string
	typed   url.Values
	names   map[string]string
}

// secret is shown once, with a way to use it.
type secret struct{ Kind, Value, Advice, Snippet string }

func (s *Server) newVisit(w http.ResponseWriter, r *http.Request) *visit {
	arrival := wire.ArrivalFrom(r.Context())
	v := &visit{
		Caller: arrival.Caller, refusal: arrival.Refusal, server: s, w: w, r: r,
		session: s.cookies.read(r, sessionCookie), typed: r.URL.Query(), names: map[string]string{},
	}
	if r.Method == http.MethodPost {
		v.typed = r.PostForm
	}
	return v
}

func (v *visit) ctx() context.Context { return v.r.Context() }

// read decodes the form of a POST, or the query of a GET.
func read[T any](v *visit) (fields T, err error) {
	err = input.Query(v.typed, &fields)
	return fields, err
}

// within keeps an operator from seeing an object under the name of another workspace than its own.
func (v *visit) within(workspaceID string, err error) error {
	if err == nil && workspaceID != v.Workspace.ID {
		return errNoPage
	}
	return err
}

func (v *visit) redirect(to string) error {
	v.w.Header().Set("Location", to)
	v.w.WriteHeader(http.StatusSeeOther)
	return nil
}

// finish ends a form: with its failure, or else by going on to a page that shows the notice.
func (v *visit) finish(err error, to, notice string) error {
	if err != nil {
		return err
	}
	v.server.cookies.write(v.w, noticeCookie, notice, time.Minute)
	return v.redirect(to)
}

// Typed returns what was sent in a field.
func (v *visit) Typed(name string) string { return v.typed.Get(name) }

// CSRF is known only to the pages of this sign-in, since the session never leaves the hub unsealed.
func (v *visit) CSRF() string { return identity.HashSecret("csrf " + v.session) }

// ReadOnly reports whether the token is too narrow to change anything.
func (v *visit) ReadOnly() bool { return !v.Caller.Scopes().Has(identity.AdminWrite) }

// PublicURL is where agents reach the hub.
func (v *visit) PublicURL() string { return v.server.settings.PublicURL }

// Link returns the address of a page in the present workspace.
func (v *visit) Link(segments ...string) string { return v.LinkIn(v.Workspace.ID, segments...) }

// LinkIn is Link for any workspace.
func (v *visit) LinkIn(workspaceID string, segments ...string) string {
	var link strings.Builder
	link.WriteString(root + "/w/" + url.PathEscape(workspaceID))
	for _, segment := range segments {
		link.WriteString("/" + url.PathEscape(segment))
	}
	return link.String()
}

// Stopped reports whether a kill switch, the workspace's or the hub's, holds the workspace's agents.
func (v *visit) Stopped() bool {
	return errors.Is(v.server.use.Authority.Running(v.ctx(), v.Workspace.ID), workspace.ErrKilled)
}

// NameOf returns an agent's name. For a token, or an agent that the visitor cannot see, it returns the id.
func (v *visit) NameOf(id string) string {
	if _, known := v.names[id]; !known {
		v.names[id] = id
		if agent, err := v.server.use.Agents.Get(v.ctx(), v.Caller, id); err == nil && agent.ID == id {
			v.names[id] = agent.Name
		}
	}
	return v.names[id]
}
