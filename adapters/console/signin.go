package console

import (
	"cmp"
	"net/http"
	"net/url"
	"strings"

	"github.com/agenthub-go/agenthub/adapters/internal/page"
	"github.com/agenthub-go/agenthub/application/tokens"
	"github.com/agenthub-go/agenthub/domain/fault"
	"github.com/agenthub-go/agenthub/domain/identity"
)

func (s *Server) Identify(r *http.Request, origin identity.Origin) (identity.Principal, error) {
	if r.Method == http.MethodPost {
		if err := s.acceptForm(r); err != nil {
			return identity.Principal{}, err
		}
		if r.URL.Path == page.SignInPath {
			return s.use.Authority.AuthenticateAPIToken(r.Context(), strings.TrimSpace(r.PostForm.Get("token")), origin)
		}
	}
	return s.use.Tokens.SignedIn(r.Context(), s.site.Cookies.Read(r, page.SessionCookie), origin)
}

// addRootRoutes serves a section's routes that are outside any workspace.
func (s *Server) addRootRoutes(section page.Section) {
	for _, r := range section.RootRoutes {
		if r.Submit == nil {
			s.handle("GET "+page.Root+r.Path, s.signedIn(r.Show))
		} else {
			s.handle("POST "+page.Root+r.Path, s.form(r.Submit, r.Show))
		}
	}
	for _, r := range section.OpenRoutes {
		if r.Submit == nil {
			s.handle("GET "+page.Root+r.Path, anyone(r.Show))
		} else {
			s.handle("POST "+page.Root+r.Path, anyone(r.Submit))
		}
	}
	s.site.SignOnPath = cmp.Or(section.SignOnPath, s.site.SignOnPath)
}

func signInPage(c *page.Context) error {
	if c.Refusal == nil {
		return c.Redirect(c.HubLink(page.Destination(c.Typed("next"))))
	}
	return c.ShowSignIn(nil)
}

func (s *Server) signIn(c *page.Context) error {
	var session tokens.Token
	err := c.Refusal
	if err == nil {
		session, err = s.use.Tokens.SignIn(c.Ctx(), c.Caller)
	}
	switch {
	case err == nil:
		return c.Enter(session, c.Typed("next"))
	case fault.Is(err, fault.Unauthenticated):
		err = identity.ErrUnauthenticated.Saying("That is not a live API token. Check that you pasted all of it")
	}
	return c.ShowSignIn(err)
}

func (s *Server) signOut(c *page.Context) error {
	err := s.use.Tokens.Revoke(c.Ctx(), c.Caller, c.Session)
	if err == nil {
		s.site.Cookies.Clear(c.Writer, page.SessionCookie)
	}
	return c.Finish(err, c.HubLink(page.SignInPath), "You are signed out.")
}

// askToSignIn remembers a page, to go on to it afterwards.
func askToSignIn(c *page.Context) error {
	if c.HTTP.Method != http.MethodGet || c.HTTP.URL.Path == page.Root {
		return c.Redirect(c.HubLink(page.SignInPath))
	}
	return c.Redirect(c.HubLink(page.SignInPath) + "?" + url.Values{"next": {c.HTTP.URL.RequestURI()}}.Encode())
}
