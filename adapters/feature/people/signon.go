package people

import (
	"encoding/json"
	"net/url"
	"time"

	"github.com/agenthub-go/agenthub/adapters/internal/page"
	"github.com/agenthub-go/agenthub/application/people"
	"github.com/agenthub-go/agenthub/domain/identity"
)

const (
	signOnPath   = "/sso"
	callbackPath = signOnPath + "/callback"
	// CallbackPath follows the hub's public URL in the redirect URI that the issuer must know.
	CallbackPath = page.Root + callbackPath

	attemptCookie = "agenthub_sso"
)

// pending is what the browser keeps, encrypted, while it is at the issuer.
type pending struct {
	Attempt identity.SignOnAttempt `json:"attempt"`
	Next    string                 `json:"next"`
}

func (h pages) startSignOn(c *page.Context) error {
	attempt, loginURL, err := h.service.StartSignOn(c.Ctx())
	if err != nil {
		return c.ShowSignIn(err)
	}
	kept, err := json.Marshal(pending{Attempt: attempt, Next: page.Destination(c.Typed("next"))})
	if err != nil {
		return err
	}
	c.Cookies().Write(c.Writer, attemptCookie, string(kept), time.Until(attempt.ExpiresAt))
	return c.Redirect(loginURL)
}

func (h pages) finishSignOn(c *page.Context) error {
	var kept pending
	_ = json.Unmarshal([]byte(c.Cookies().Read(c.HTTP, attemptCookie)), &kept) // without it, the attempt counts as expired
	c.Cookies().Clear(c.Writer, attemptCookie)
	answer := people.Answer{State: c.Typed("state"), Code: c.Typed("code"), Issuer: c.Typed("iss"), Failed: c.Typed("error") != ""}
	session, err := h.service.FinishSignOn(c.Ctx(), kept.Attempt, answer, c.Caller.Origin)
	if err != nil {
		c.Values = url.Values{"next": {kept.Next}}
		return c.ShowSignIn(err)
	}
	return c.Enter(session, kept.Next)
}
