package login

import (
	"cmp"
	"context"
	"crypto/rand"
	"encoding/json"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"time"

	"golang.org/x/oauth2"
)

// RefusedError says why there is no login, in words for the person.
type RefusedError string

func (e RefusedError) Error() string { return string(e) }

// metadata is the part of RFC 8414 that a login needs.
type metadata struct {
	Issuer        string   `json:"issuer"`
	Authorization string   `json:"authorization_endpoint"`
	GrantTypes    []string `json:"grant_types_supported"`
}

// LogIn calls show with the address at which the person consents, waits for the browser, and saves the login in place of any earlier one.
func (s Saved) LogIn(ctx context.Context, show func(address string)) error {
	hub, err := s.discover(ctx)
	if err != nil {
		return err
	}
	listener, err := new(net.ListenConfig).Listen(ctx, "tcp", "127.0.0.1:0") // RFC 8252 section 8.3
	if err != nil {
		return err
	}
	config, state, verifier := s.config(), rand.Text(), oauth2.GenerateVerifier()
	config.Endpoint.AuthURL, config.RedirectURL = hub.Authorization, "http://"+listener.Addr().String()+"/callback"
	outcomes := make(chan error, 1)
	server := &http.Server{ReadHeaderTimeout: time.Minute, Handler: http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		answer := r.URL.Query()
		if answer.Get("state") != state {
			http.NotFound(w, r)
			return
		}
		outcome := s.finish(ctx, config, hub, answer, verifier)
		text := "You are logged in. You can close this tab."
		if outcome != nil {
			text = "You are not logged in. The terminal says why."
		}
		w.Header().Set("Content-Type", "text/plain; charset=utf-8")
		fmt.Fprintln(w, text)
		select {
		case outcomes <- outcome:
		default:
		}
	})}
	go func() { _ = server.Serve(listener) }() // it ends with Shutdown
	defer func() {
		ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), time.Second)
		defer cancel()
		_ = server.Shutdown(ctx) // lets the browser have its answer
	}()
	show(config.AuthCodeURL(state, oauth2.S256ChallengeOption(verifier), oauth2.SetAuthURLParam("resource", hub.Issuer)))
	select {
	case outcome := <-outcomes:
		return outcome
	case <-ctx.Done():
		return RefusedError("the login was not finished in the browser")
	}
}

func (s Saved) finish(ctx context.Context, config *oauth2.Config, hub metadata, answer url.Values, verifier string) error {
	switch {
	case answer.Get("iss") != hub.Issuer: // RFC 9207 section 2.4
		return RefusedError("the answer did not come from " + hub.Issuer)
	case answer.Has("error"):
		return RefusedError("the login was refused: " + cmp.Or(answer.Get("error_description"), "you denied it in the browser"))
	}
	token, err := config.Exchange(withClient(ctx), answer.Get("code"), oauth2.VerifierOption(verifier))
	if err != nil {
		return translate(err)
	}
	if earlier, err := s.read(); err == nil {
		_ = s.revoke(ctx, earlier) // if this fails, that grant is still listed, and expires
	}
	return s.write(token)
}

func (s Saved) discover(ctx context.Context) (hub metadata, err error) {
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, s.hubURL+"/.well-known/oauth-authorization-server", http.NoBody)
	if err != nil {
		return hub, err
	}
	response, err := httpClient.Do(request)
	if err != nil {
		return hub, err
	}
	defer response.Body.Close()
	if json.NewDecoder(io.LimitReader(response.Body, 1<<20)).Decode(&hub) != nil || !slices.Contains(hub.GrantTypes, "authorization_code") {
		return hub, RefusedError(s.hubURL + " has no browser login; set AGENTHUB_TOKEN")
	}
	// RFC 8414 section 3.3. Otherwise this server could send the person to another hub, and be given the code for that one.
	if !sameHub(hub.Issuer, s.hubURL) || !strings.HasPrefix(hub.Authorization, hub.Issuer+"/") {
		return hub, RefusedError("this hub calls itself " + hub.Issuer + "; log in with that address, or have an admin set AGENTHUB_PUBLIC_URL")
	}
	return hub, nil
}

var loopbackNames = strings.NewReplacer("://127.0.0.1:", "://localhost:", "://[::1]:", "://localhost:")

func sameHub(a, b string) bool {
	return strings.EqualFold(loopbackNames.Replace(a), loopbackNames.Replace(b))
}
