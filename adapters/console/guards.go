package console

import (
	"crypto/subtle"
	"net/http"
	"net/url"
	"strings"
	"unicode/utf8"

	"github.com/agenthub-go/agenthub/adapters/internal/input"
	"github.com/agenthub-go/agenthub/adapters/internal/page"
	"github.com/agenthub-go/agenthub/domain/fault"
	"github.com/agenthub-go/agenthub/domain/identity"
)

var (
	errForeignForm = identity.ErrForbidden.Saying("This form did not come from the console, or is from an earlier sign-in. Reload the page and try again")
)

// acceptForm refuses a form that another site sent, and reads any other into r.PostForm.
func (s *Server) acceptForm(r *http.Request) error {
	if s.origins.Check(r) != nil {
		return errForeignForm
	}
	if strings.HasPrefix(r.Header.Get("Content-Type"), "multipart/form-data") && strings.HasSuffix(r.URL.Path, "/upload") {
		r.PostForm = r.URL.Query() // an upload, whose handler streams the body once the caller is known
		return nil
	}
	body, err := input.Bytes(r)
	if err != nil {
		return err
	}
	// Browsers send every line break as CR LF, whatever was typed.
	if r.PostForm, err = url.ParseQuery(strings.ReplaceAll(string(body), "%0D%0A", "%0A")); err != nil {
		return fault.Field("payload", "is not a valid form")
	}
	return nil
}

// anyone lets in a browser with or without a session, but no form from another site and nobody over a rate limit.
func anyone(handle page.Handler) page.Handler {
	return func(c *page.Context) error {
		if c.Refusal != nil && !fault.Is(c.Refusal, fault.Unauthenticated) {
			return c.Refusal
		}
		return handle(c)
	}
}

// signedIn lets in whoever is signed in, to a workspace that it sees. What it may do there is for the use cases to say.
func (s *Server) signedIn(handle page.Handler) page.Handler {
	return func(c *page.Context) (err error) {
		if fault.Is(c.Refusal, fault.Unauthenticated) {
			return askToSignIn(c)
		}
		if c.Refusal != nil {
			return c.Refusal
		}
		if c.HTTP.Method == http.MethodPost && subtle.ConstantTimeCompare([]byte(c.Typed("csrf")), []byte(c.CSRF())) != 1 {
			return errForeignForm
		}
		if c.Workspace, err = s.use.Authority.Workspace(c.Ctx(), c.Caller, c.Param("workspace")); err != nil {
			return err
		}
		if err := checkText(c.Values); err != nil {
			return err
		}
		return handle(c)
	}
}

// checkText keeps bytes that no store accepts, and no browser sends, out of every field.
func checkText(fields url.Values) error {
	problems := fault.Fields{}
	for name := range fields {
		text := fields.Get(name)
		problems.Check(utf8.ValidString(text) && !strings.ContainsRune(text, 0), name, "must be valid UTF-8 without a NUL character")
	}
	return problems.Err()
}

// form runs an action. Its page is shown again after a failure, with what was
// typed, and after a success that has a secret to show, which no redirect may carry.
func (s *Server) form(act, show page.Handler) page.Handler {
	return s.signedIn(func(c *page.Context) error {
		if err := act(c); err != nil {
			c.SetFailure(err)
		} else if c.Secret == nil {
			return nil
		} else {
			clear(c.Values)
		}
		return show(c)
	})
}
