package console

import (
	"net/http"
	"net/url"
	"path"
	"strings"
	"time"

	"github.com/agenthub-go/agenthub/adapters/internal/page"
	"github.com/agenthub-go/agenthub/domain/fault"
	"github.com/agenthub-go/agenthub/domain/identity"
)

const signInPath = page.Root + "/sign-in"

func (s *Server) Identify(r *http.Request, origin identity.Origin) (identity.Principal, error) {
	if r.Method == http.MethodPost {
		if err := s.acceptForm(r); err != nil {
			return identity.Principal{}, err
		}
		if r.URL.Path == signInPath {
			return s.use.Authority.AuthenticateAPIToken(r.Context(), strings.TrimSpace(r.PostForm.Get("token")), origin)
		}
	}
	return s.use.Tokens.SignedIn(r.Context(), s.site.Cookies.Read(r, page.SessionCookie), origin)
}

func (s *Server) signInPage(c *page.Context) error {
	switch {
	case c.Refusal == nil:
		return c.Redirect(c.HubLink(destination(c.Typed("next"))))
	case fault.Is(c.Refusal, fault.Unauthenticated):
		return c.Show("sign-in", "Sign in", c.View)
	default:
		return c.Refusal
	}
}

func (s *Server) signIn(c *page.Context) error {
	err := c.Refusal
	if err == nil {
		err = s.openSession(c)
	}
	switch {
	case err == nil:
		return c.Redirect(c.HubLink(destination(c.Typed("next"))))
	case fault.Is(err, fault.Unauthenticated):
		err = identity.ErrUnauthenticated.Saying("That is not a live API token. Check that you pasted all of it")
	}
	c.SetFailure(err)
	return c.Show("sign-in", "Sign in", c.View)
}

func (s *Server) openSession(c *page.Context) error {
	session, err := s.use.Tokens.SignIn(c.Ctx(), c.Caller)
	if err == nil {
		s.site.Cookies.Write(c.Writer, page.SessionCookie, session.JWT, time.Until(session.ExpiresAt))
	}
	return err
}

func (s *Server) signOut(c *page.Context) error {
	err := s.use.Tokens.Revoke(c.Ctx(), c.Caller, c.Session)
	if err == nil {
		s.site.Cookies.Clear(c.Writer, page.SessionCookie)
	}
	return c.Finish(err, c.HubLink(signInPath), "You are signed out.")
}

// askToSignIn remembers a page, to go on to it afterwards.
func askToSignIn(c *page.Context) error {
	if c.HTTP.Method != http.MethodGet || c.HTTP.URL.Path == page.Root {
		return c.Redirect(c.HubLink(signInPath))
	}
	return c.Redirect(c.HubLink(signInPath) + "?" + url.Values{"next": {c.HTTP.URL.RequestURI()}}.Encode())
}

// destination keeps a sign-in link from leading anywhere but to a page of the console.
func destination(next string) string {
	target, err := url.Parse(next)
	if err != nil || !strings.HasPrefix(next, page.Root+"/w/") || path.Clean(target.Path) != target.Path {
		return page.Root
	}
	return target.RequestURI()
}
