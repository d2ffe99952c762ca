package oidc

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"io"
	"net/http"
	"regexp"
	"slices"
	"time"

	"github.com/coreos/go-oidc/v3/oidc"
	"golang.org/x/oauth2"

	"github.com/agenthub-go/agenthub/domain/fault"
	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/ports"
)

const exchangeTimeout = 10 * time.Second

// oauthErrorCode is all of an issuer's refusal that is shown.
var oauthErrorCode = regexp.MustCompile(`^[a-z_]{1,40}$`)

// Client is the hub as its single sign-on's issuer knows it.
type Client struct {
	Issuer, ID string
	// Secret is empty for a public client.
	Secret      string
	RedirectURL string
}

type signOn struct {
	client  Client
	issuers ports.Issuers
	http    *http.Client
}

// NewSignOn returns the provider for an issuer that the operator chose, whose metadata and keys it gets from issuers.
func NewSignOn(client Client, issuers ports.Issuers) ports.SignOnProvider {
	stay := func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }
	return signOn{client: client, issuers: issuers, http: &http.Client{Timeout: exchangeTimeout, CheckRedirect: stay}}
}

func (s signOn) Issuer() string { return s.client.Issuer }

func (s signOn) LoginURL(ctx context.Context, attempt identity.SignOnAttempt) (string, error) {
	endpoints, err := s.issuers.Endpoints(ctx, s.client.Issuer)
	if err == nil && endpoints.Authorization == "" {
		err = ports.ErrIssuerUnavailable.Saying("The issuer has no authorization endpoint. An admin must check AGENTHUB_OIDC_ISSUER")
	}
	return s.config(endpoints).AuthCodeURL(attempt.State, oidc.Nonce(attempt.Nonce), oauth2.S256ChallengeOption(attempt.Verifier)), err
}

func (s signOn) config(endpoints ports.IssuerEndpoints) *oauth2.Config {
	endpoint := oauth2.Endpoint{AuthURL: endpoints.Authorization, TokenURL: endpoints.Token}
	if s.client.Secret == "" {
		endpoint.AuthStyle = oauth2.AuthStyleInParams
	}
	return &oauth2.Config{
		ClientID: s.client.ID, ClientSecret: s.client.Secret, RedirectURL: s.client.RedirectURL,
		Endpoint: endpoint, Scopes: []string{oidc.ScopeOpenID, "email", "profile"},
	}
}

func (s signOn) Account(ctx context.Context, attempt identity.SignOnAttempt, code string) (identity.Account, error) {
	endpoints, err := s.issuers.Endpoints(ctx, s.client.Issuer)
	if err != nil {
		return identity.Account{}, err
	}
	token, err := s.config(endpoints).Exchange(oidc.ClientContext(ctx, s.http), code, oauth2.VerifierOption(attempt.Verifier))
	if refused, ok := errors.AsType[*oauth2.RetrieveError](err); ok && oauthErrorCode.MatchString(refused.ErrorCode) {
		return identity.Account{}, identity.ErrSignInRefused.Saying(
			"Your identity provider refused the hub (%s). Start again; if it repeats, an admin must check the hub's client id and secret", refused.ErrorCode)
	}
	if err != nil {
		return identity.Account{}, ports.ErrIssuerUnavailable.Saying("Your identity provider did not answer the hub. Try again shortly")
	}
	idToken, _ := token.Extra("id_token").(string)
	claims, err := s.verify(ctx, idToken, attempt.Nonce)
	if err != nil {
		return identity.Account{}, err
	}
	account := claims.Account()
	if !account.EmailVerified && endpoints.UserInfo != "" {
		// OpenID Connect Core section 5.4 puts the e-mail there. Only a first login needs it, so a failure is left for that to report.
		if info := s.userInfo(ctx, endpoints.UserInfo, token).Account(); info.Subject == account.Subject && info.Email != "" { // section 5.3.2
			return info, nil
		}
	}
	return account, nil
}

// verify follows OpenID Connect Core section 3.1.3.7.
func (s signOn) verify(ctx context.Context, idToken, nonce string) (identity.Assertion, error) {
	claims, err := s.issuers.Verify(ctx, s.client.Issuer, idToken)
	party, _ := claims.Claim("azp")
	sentNonce, _ := claims.Claim("nonce")
	var reason string
	switch {
	case errors.Is(err, identity.ErrInvalidGrant):
		reason = fault.From(err).Message
	case err != nil:
		return claims, err
	case !slices.Contains(claims.Audience, s.client.ID), cmp.Or(party, s.client.ID) != s.client.ID, party == "" && len(claims.Audience) > 1:
		reason = "It is for another client"
	case sentNonce != nonce:
		reason = "It is from another sign-in"
	default:
		return claims, nil
	}
	return claims, identity.ErrSignInRefused.Saying("The ID token of your identity provider is not valid. %s. Start again, or tell an admin", reason)
}

func (s signOn) userInfo(ctx context.Context, url string, token *oauth2.Token) (info identity.Assertion) {
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, url, http.NoBody)
	if err != nil {
		return info
	}
	token.SetAuthHeader(request)
	response, err := s.http.Do(request)
	if err != nil {
		return info
	}
	defer response.Body.Close()
	if response.StatusCode == http.StatusOK && json.NewDecoder(io.LimitReader(response.Body, maxDocumentBytes)).Decode(&info.Claims) == nil {
		info.Subject, _ = info.Claim("sub")
	}
	return info
}
