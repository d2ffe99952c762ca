package console

import (
	"net/http"
	"net/url"
	"path"
	"strings"
	"time"

	"github.com/agenthub-go/agenthub/domain/fault"
	"github.com/agenthub-go/agenthub/domain/identity"
)

const signInPath = root + "/sign-in"

func (s *Server) Identify(r *http.Request, origin identity.Origin) (identity.Principal, error) {
	if r.Method == http.MethodPost {
		if err := s.acceptForm(r); err != nil {
			return identity.Principal{}, err
		}
		if r.URL.Path == signInPath {
			return s.use.Authority.AuthenticateAPIToken(r.Context(), strings.TrimSpace(r.PostForm.Get("token")), origin)
		}
	}
	return s.use.Tokens.SignedIn(r.Context(), s.cookies.read(r, sessionCookie), origin)
}

func (s *Server) signInPage(v *visit) error {
	switch {
	case v.refusal == nil:
		return v.redirect(destination(v.Typed("next")))
	case fault.Is(v.refusal, fault.Unauthenticated):
		return v.show("sign-in", "Sign in", v)
	default:
		return v.refusal
	}
}

func (s *Server) signIn(v *visit) error {
	err := v.refusal
	if err == nil {
		err = s.openSession(v)
	}
	switch {
	case err == nil:
		return v.redirect(destination(v.Typed("next")))
	case fault.Is(err, fault.Unauthenticated):
		err = identity.ErrUnauthenticated.Saying("That is not a live API token. Check that you pasted all of it")
	}
	v.note(err)
	return v.show("sign-in", "Sign in", v)
}

func (s *Server) openSession(v *visit) error {
	session, err := s.use.Tokens.SignIn(v.ctx(), v.Caller)
	if err == nil {
		s.cookies.write(v.w, sessionCookie, session.JWT, time.Until(session.ExpiresAt))
	}
	return err
}

func (s *Server) signOut(v *visit) error {
	err := s.use.Tokens.Revoke(v.ctx(), v.Caller, v.session)
	if err == nil {
		s.cookies.clear(v.w, sessionCookie)
	}
	return v.finish(err, signInPath, "You are signed out.")
}

// askToSignIn remembers a page, to go on to it afterwards.
func (v *visit) askToSignIn() error {
	if v.r.Method != http.MethodGet || v.r.URL.Path == root {
		return v.redirect(signInPath)
	}
	return v.redirect(signInPath + "?" + url.Values{"next": {v.r.URL.RequestURI()}}.Encode())
}

// destination keeps a sign-in link from leading anywhere but to a page of the console.
func destination(next string) string {
	target, err := url.Parse(next)
	if err != nil || !strings.HasPrefix(next, root+"/w/") || path.Clean(target.Path) != target.Path {
		return root
	}
	return target.RequestURI()
}
