package grants

import (
	"errors"
	"net/url"
	"regexp"
	"strings"

	"github.com/agenthub-go/agenthub/adapters/internal/input"
	"github.com/agenthub-go/agenthub/adapters/internal/oauth"
	"github.com/agenthub-go/agenthub/adapters/internal/page"
	"github.com/agenthub-go/agenthub/application/grants"
	"github.com/agenthub-go/agenthub/domain/fault"
	"github.com/agenthub-go/agenthub/domain/grant"
	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/domain/workspace"
)

// requestQuery is in the address of the consent page, and so of its form.
type requestQuery struct {
	ResponseType    string   `json:"response_type"`
	ClientID        string   `json:"client_id"`
	RedirectURI     string   `json:"redirect_uri"`
	Scope           string   `json:"scope"`
	Challenge       string   `json:"code_challenge"`
	ChallengeMethod string   `json:"code_challenge_method"`
	Resources       []string `json:"resource"`
}

// readRequest also takes the page out of the console's frame, which has nothing to do with the question.
func readRequest(c *page.Context) (grants.Request, error) {
	c.Workspace = workspace.Workspace{}
	var query requestQuery
	err := input.Query(c.HTTP.URL.Query(), &query)
	return grants.Request(query), err
}

type consentPage struct {
	*page.View
	grants.Consent
	Action, Host string
	// Publisher is the host of the client's metadata document, if it has one.
	Publisher string
	Local     bool
	Agents    []identity.Agent
	// SuggestedID is set if the caller has an agent of that name already.
	SuggestedName, SuggestedID string
}

func (h pages) ask(c *page.Context) error {
	request, err := readRequest(c)
	if err != nil {
		return err
	}
	consent, err := h.service.Review(c.Ctx(), c.Caller, request)
	if err != nil {
		return h.report(c, consent, err)
	}
	agents, err := h.service.Choices(c.Ctx(), c.Caller)
	if err != nil {
		return err
	}
	data := consentPage{
		View: c.View, Consent: consent, Action: c.HubLink(c.HTTP.URL.RequestURI()), Agents: agents,
		Host: grant.Host(consent.RedirectURI), Publisher: grant.Host(consent.Client.ID), Local: grant.IsLoopback(consent.RedirectURI),
		SuggestedName: suggestName(c.NameOf(c.Caller.AgentID), consent.Client.Name),
	}
	for _, agent := range agents {
		if agent.Name == data.SuggestedName {
			data.SuggestedID = agent.ID
		}
	}
	c.LetFormsLeave()
	return c.Show("consent", "Connect a client", data)
}

func (h pages) decide(c *page.Context) error {
	request, err := readRequest(c)
	if err != nil {
		return err
	}
	if c.Typed("decision") != "allow" {
		consent, err := h.service.Deny(c.Ctx(), c.Caller, request)
		if err != nil {
			return err
		}
		return c.Redirect(h.answer(c, consent, url.Values{"error": {"access_denied"}}))
	}
	choice := grants.Choice{AgentID: c.Typed("agent"), NewName: strings.TrimSpace(c.Typed("name"))}
	consent, code, err := h.service.Approve(c.Ctx(), c.Caller, request, choice)
	if err != nil {
		return err
	}
	return c.Redirect(h.answer(c, consent, url.Values{"code": {code}})) // 303, as RFC 9700 section 4.12 asks
}

// report tells the client of its mistake (RFC 6749 section 4.1.2.1). Anyone can register a
// site, so the browser goes there only if the person follows a link (RFC 9700 section 4.11.2).
func (h pages) report(c *page.Context, consent grants.Consent, err error) error {
	if consent.RedirectURI == "" || !fault.Is(err, fault.Invalid) {
		return err
	}
	code, description := oauth.Describe(fault.From(err))
	if errors.Is(err, grants.ErrResponseType) {
		code = "unsupported_response_type"
	}
	back := h.answer(c, consent, url.Values{"error": {code}, "error_description": {description}})
	if grant.IsLoopback(consent.RedirectURI) {
		return c.Redirect(back)
	}
	c.SetFailure(err)
	return c.Show("consent-refused", "The client's request is not valid", struct {
		*page.View
		Back, Host string
	}{c.View, back, grant.Host(consent.RedirectURI)})
}

// answer adds the state and the issuer (RFC 9207), and keeps the redirect's own query (RFC 6749 section 3.1.2).
func (h pages) answer(c *page.Context, consent grants.Consent, values url.Values) string {
	values.Set("iss", h.service.Issuer())
	if state := c.HTTP.URL.Query().Get("state"); state != "" {
		values.Set("state", state)
	}
	if strings.Contains(consent.RedirectURI, "?") {
		return consent.RedirectURI + "&" + values.Encode()
	}
	return consent.RedirectURI + "?" + values.Encode()
}

var notInName = regexp.MustCompile(`[^a-z0-9]+`)

// suggestName gives ada-claude-code for Ada's "Claude Code".
func suggestName(person, client string) string {
	const longest = 40
	name := notInName.ReplaceAllString(strings.ToLower(person+" "+client), "-")
	return strings.Trim(name[:min(len(name), longest)], "-")
}
