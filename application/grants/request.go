package grants

import (
	"cmp"
	"context"
	"strings"

	"github.com/agenthub-go/agenthub/domain/audit"
	"github.com/agenthub-go/agenthub/domain/fault"
	"github.com/agenthub-go/agenthub/domain/grant"
	"github.com/agenthub-go/agenthub/domain/identity"
)

// ErrResponseType refuses every flow but the authorization code's (RFC 9700 section 2.1.2).
var ErrResponseType = fault.New(fault.Invalid, "UNSUPPORTED_RESPONSE_TYPE", "response_type must be code")

// Request is an authorization request (RFC 6749 section 4.1.1).
type Request struct {
	ResponseType    string
	ClientID        string
	RedirectURI     string
	Scope           string
	Challenge       string
	ChallengeMethod string
	Resources       []string
}

// Consent is a request that has been checked, as a person is asked about it.
type Consent struct {
	Client grant.Client
	// RedirectURI is set, also beside a failure, once it is known to be the client's. Before that, no answer may go there.
	RedirectURI string
	Resource    string
	Scopes      identity.Scopes
}

// ActsAsCaller reports whether the client acts as whoever consents, and not as an agent that they choose.
func (c Consent) ActsAsCaller() bool { return c.Client.ID == grant.CommandLineID }

// Review checks a request for somebody who is signed in to the console. A refusal is audited.
func (s *Service) Review(ctx context.Context, caller identity.Principal, request Request) (Consent, error) {
	consent, err := s.review(ctx, caller, request)
	if fault.Is(err, fault.Invalid) || fault.Is(err, fault.Forbidden) {
		err = s.auditRefusal(caller, fault.From(err).Code, err)
	}
	return consent, err
}

// Deny records that the caller refused a request.
func (s *Service) Deny(ctx context.Context, caller identity.Principal, request Request) (Consent, error) {
	consent, err := s.Review(ctx, caller, request)
	if err != nil {
		return consent, err
	}
	return consent, s.auditRefusal(caller, "ACCESS_DENIED", nil)
}

func (s *Service) review(ctx context.Context, caller identity.Principal, request Request) (consent Consent, err error) {
	if caller, err = s.authority.Require(ctx, caller, 0); err != nil {
		return Consent{}, err
	}
	if err := checkMayConsent(caller, request.ClientID); err != nil {
		return Consent{}, err
	}
	if consent.Client, err = s.client(ctx, request.ClientID); err != nil {
		return Consent{}, err
	}
	if consent.RedirectURI, err = consent.Client.Redirect(request.RedirectURI); err != nil {
		return Consent{}, err
	}
	if request.ResponseType != "" && request.ResponseType != "code" {
		return consent, ErrResponseType
	}
	problems := fault.Fields{}
	problems.Check(request.ResponseType != "", "response_type", "is required")
	// RFC 9700 section 2.1.1.
	problems.Check(grant.IsChallenge(request.Challenge), "code_challenge", "is required, as 43 characters of base64url")
	problems.Check(request.ChallengeMethod == "S256", "code_challenge_method", "must be S256")
	if err := problems.Err(); err != nil {
		return consent, err
	}
	if consent.Resource, err = s.resource(consent, request.Resources); err != nil {
		return consent, err
	}
	consent.Scopes, err = grantedScopes(caller, consent, request.Scope)
	return consent, err
}

// checkMayConsent keeps an ordinary agent from making more agents for itself.
func checkMayConsent(caller identity.Principal, clientID string) error {
	switch {
	case !caller.Browser:
		return identity.ErrForbidden.Saying("Only somebody who is signed in to the console can connect a client")
	case clientID == grant.CommandLineID:
		return nil
	case caller.Person:
		return caller.Need(identity.MessagesWrite)
	case caller.IsAdmin():
		return caller.Need(identity.AdminWrite)
	default:
		return identity.ErrForbidden.Saying("Only a person or an admin can connect a client. Sign out of the console, and sign in as yourself")
	}
}

// resource applies RFC 8707 section 2.1.
func (s *Service) resource(consent Consent, named []string) (string, error) {
	usual := s.settings.Issuer + "/mcp"
	if consent.ActsAsCaller() {
		usual = s.settings.Issuer
	}
	if len(named) == 0 {
		return usual, nil
	}
	// The command line's token may have management scopes, which none for /mcp does.
	if len(named) > 1 || !s.authority.MeansHub(named[0]) || consent.ActsAsCaller() && s.authority.MeansMCP(named[0]) {
		return "", identity.ErrInvalidTarget.Saying("resource must be %s. If that is not the hub's address, an admin must set AGENTHUB_PUBLIC_URL", usual)
	}
	return named[0], nil
}

// grantedScopes gives what is asked for as far as it may (RFC 6749 section 3.3), since clients ask for all that they have heard of.
func grantedScopes(caller identity.Principal, consent Consent, asked string) (identity.Scopes, error) {
	most := caller.Scopes()
	if !consent.ActsAsCaller() {
		most &= identity.RoleAgent.TokenScopes()
	}
	wanted, _ := identity.ParseScopes(asked)
	if scopes := cmp.Or(wanted, most) & most; scopes != 0 {
		return scopes, nil
	}
	return 0, identity.ErrInvalidScope.Saying("scope must hold some of these: %s", most)
}

func (s *Service) auditRefusal(attempt identity.Principal, code string, cause error) error {
	return s.authority.AuditFailedLogin(attempt, audit.Metadata{"kind": string(identity.BrowserGrant), "reason": strings.ToLower(code)}, cause)
}
