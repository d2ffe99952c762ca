package page

import (
	"net/url"
	"path"
	"strings"
	"time"

	"github.com/agenthub-go/agenthub/application/tokens"
)

const (
	// SignInPath is the page with the sign-in form.
	SignInPath = Root + "/sign-in"
	// AuthorizePath is the OAuth authorization endpoint. It is here because only the console gets the session's cookie.
	AuthorizePath = Root + "/authorize"
)

// Enter signs the browser in, and sends it on to next if that is a page of the console.
func (c *Context) Enter(session tokens.Token, next string) error {
	c.site.Cookies.Write(c.Writer, SessionCookie, session.JWT, time.Until(session.ExpiresAt))
	return c.Redirect(c.HubLink(Destination(next)))
}

// ShowSignIn answers with the sign-in form, and says why unless the failure is nil.
func (c *Context) ShowSignIn(failure error) error {
	if failure != nil {
		c.SetFailure(failure)
	}
	if strings.HasPrefix(Destination(c.Typed("next")), AuthorizePath) {
		c.LetFormsLeave()
	}
	return c.Show("sign-in", "Sign in", c.View)
}

// LetFormsLeave lets the page's forms end in a redirect to another site, which form-action would block.
// Naming the site would not do: a policy cannot name an IPv6 address, nor know where that site redirects.
func (c *Context) LetFormsLeave() {
	header := c.Writer.Header()
	header.Set("Content-Security-Policy", strings.Replace(header.Get("Content-Security-Policy"), "form-action 'self'; ", "", 1))
}

// HasPeople reports whether the hub's store can hold people.
func (v *View) HasPeople() bool { return v.site.Authority.HasPeople() }

// Cookies returns the site's encrypted cookies.
func (c *Context) Cookies() Cookies { return c.site.Cookies }

// SignOnLink returns where single sign-on starts, or "" if the hub has none. It is at the public URL, since the issuer sends the browser back there.
func (v *View) SignOnLink() string {
	if v.site.SignOnPath == "" {
		return ""
	}
	return v.site.PublicURL + Root + v.site.SignOnPath + "?" + url.Values{"next": {Destination(v.Typed("next"))}}.Encode()
}

// Destination keeps a sign-in link from leading anywhere but to a page of the console.
func Destination(next string) string {
	target, err := url.Parse(next)
	inside := strings.HasPrefix(next, Root+"/w/") || strings.HasPrefix(next, AuthorizePath+"?")
	if err != nil || !inside || path.Clean(target.Path) != target.Path {
		return Root
	}
	return target.RequestURI()
}
