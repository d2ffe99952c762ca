package people

import (
	"context"
	"crypto/subtle"
	"errors"
	"strings"
	"time"

	"github.com/agenthub-go/agenthub/application/internal/lifecycle"
	"github.com/agenthub-go/agenthub/application/journal"
	"github.com/agenthub-go/agenthub/application/tokens"
	"github.com/agenthub-go/agenthub/domain/audit"
	"github.com/agenthub-go/agenthub/domain/fault"
	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/ports"
)

// Answer is what the browser brings back from the issuer.
type Answer struct {
	State, Code, Issuer string
	// Failed is set if the issuer sent an error in place of a code.
	Failed bool
}

// reasonError is the cause of a refused login, as the audit log names it.
type reasonError string

func (r reasonError) Error() string { return string(r) }

func refusal(reason reasonError, format string, args ...any) error {
	return identity.ErrSignInRefused.Saying(format, args...).Because(reason)
}

// HasSignOn reports whether single sign-on is set up. Without it, StartSignOn and FinishSignOn must not be called.
func (s *Service) HasSignOn() bool { return s.settings.Provider != nil }

// StartSignOn returns an attempt, which only this browser may keep, and where to send the browser.
func (s *Service) StartSignOn(ctx context.Context) (identity.SignOnAttempt, string, error) {
	attempt := identity.NewSignOnAttempt()
	url, err := s.settings.Provider.LoginURL(ctx, attempt)
	return attempt, url, err
}

// FinishSignOn returns a console session for whoever the issuer says has signed in. A refusal is audited.
func (s *Service) FinishSignOn(ctx context.Context, attempt identity.SignOnAttempt, answer Answer, origin identity.Origin) (tokens.Token, error) {
	var person identity.Agent
	var session tokens.Token
	account, err := s.account(ctx, attempt, answer)
	if err == nil {
		person, err = s.personOf(ctx, account, origin)
	}
	if err == nil {
		session, err = s.signIn(ctx, person, account, origin)
	}
	if err == nil || fault.Is(err, fault.Internal) || errors.Is(err, fault.ErrUnavailable) {
		return session, err
	}
	metadata := audit.Metadata{"kind": string(identity.SingleSignOn), "reason": strings.ToLower(fault.From(err).Code)}
	if reason, ok := errors.AsType[reasonError](err); ok {
		metadata["reason"] = string(reason)
	}
	if account.Subject != "" {
		metadata["subject"], metadata["email"] = account.Subject, account.Email
	}
	return tokens.Token{}, s.authority.AuditFailedLogin(identity.Principal{WorkspaceID: person.WorkspaceID, AgentID: person.ID, Origin: origin}, metadata, err)
}

func (s *Service) account(ctx context.Context, attempt identity.SignOnAttempt, answer Answer) (identity.Account, error) {
	switch {
	case !time.Now().Before(attempt.ExpiresAt), subtle.ConstantTimeCompare([]byte(answer.State), []byte(attempt.State)) != 1: // RFC 6749 section 10.12
		return identity.Account{}, refusal("unknown_attempt", "This sign-in was not started in this browser, or took too long. Start again")
	case answer.Issuer != "" && answer.Issuer != s.settings.Provider.Issuer(): // RFC 9207 section 2.4
		return identity.Account{}, refusal("wrong_issuer", "The answer came from another issuer than AGENTHUB_OIDC_ISSUER. Tell an admin")
	case answer.Failed, answer.Code == "":
		return identity.Account{}, refusal("refused_by_issuer", "Your identity provider did not sign you in. Try again, or ask its admin for access")
	default:
		return s.settings.Provider.Account(ctx, attempt, answer.Code)
	}
}

func (s *Service) signIn(ctx context.Context, person identity.Agent, account identity.Account, origin identity.Origin) (tokens.Token, error) {
	// The person's single sign-on credential stands where an API token would: sessions and grants end with it.
	caller := identity.Principal{Via: identity.ViaAPIToken, WorkspaceID: person.WorkspaceID, AgentID: person.ID, Granted: identity.AdminScopes, Origin: origin}
	err := s.change(ctx, person, func(ctx context.Context, change *journal.Change, current identity.Agent) (err error) {
		if current.Status != identity.Active {
			return refusal(reasonError("agent_"+current.Status), "Your account here is %s. Ask an admin of the hub", current.Status)
		}
		if err := s.link(ctx, change, caller, current, account); err != nil {
			return err
		}
		caller.CredentialID, err = s.signOnCredential(ctx, change, caller, current)
		return err
	})
	if err != nil {
		return tokens.Token{}, err
	}
	return s.tokens.SignIn(ctx, caller)
}

func (s *Service) signOnCredential(ctx context.Context, change *journal.Change, caller identity.Principal, person identity.Agent) (string, error) {
	live, _, err := s.store.Credentials.List(ctx, signOnCredentials(person), ports.Page{Limit: 1})
	if len(live) > 0 {
		return live[0].ID, nil
	}
	if err != nil {
		return "", err
	}
	credential, err := identity.NewCredential(identity.SingleSignOn, person.WorkspaceID, person.ID, caller, time.Time{})
	if err != nil {
		return "", err
	}
	lifecycle.AuditCredential(change, caller, audit.CredentialGenerated, credential)
	_, err = s.store.Credentials.Create(ctx, credential)
	return credential.ID, err
}
