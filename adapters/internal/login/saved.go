// Package login logs the command line in through the browser (RFC 8252), and keeps its tokens in a private file.
package login

import (
	"context"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"time"

	"golang.org/x/oauth2"

	"github.com/agenthub-go/agenthub/adapters/client"
	"github.com/agenthub-go/agenthub/adapters/internal/userfile"
	"github.com/agenthub-go/agenthub/domain/grant"
)

// ErrEnded means that the hub no longer accepts the saved login.
var ErrEnded = errors.New("the login has ended")

var httpClient = &http.Client{
	Timeout: 30 * time.Second, CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
}

// Saved is the login for one hub. Its tokens go to no other address.
type Saved struct{ hubURL, path string }

// Of returns the login for a hub's URL, which has no trailing slash. It may not exist yet.
func Of(hubURL string) (Saved, error) {
	stateDir, err := userfile.StateDir()
	digest := sha256.Sum256([]byte(hubURL))
	return Saved{hubURL: hubURL, path: filepath.Join(stateDir, "logins", fmt.Sprintf("%x.json", digest[:12]))}, err
}

// Exists reports whether somebody has logged in.
func (s Saved) Exists() bool {
	_, err := os.Stat(s.path)
	return err == nil
}

// AccessToken returns another token than the stale one, after a refresh if need be. It reads the file each time, since another process may have refreshed.
func (s Saved) AccessToken(ctx context.Context, stale string) (token string, expiresAt time.Time, err error) {
	kept, err := s.read()
	if err != nil {
		return "", expiresAt, err
	}
	if kept.AccessToken == stale {
		kept.AccessToken = ""
	}
	fresh, err := s.config().TokenSource(withClient(ctx), kept).Token()
	if err != nil {
		return "", expiresAt, translate(err)
	}
	if fresh.AccessToken != kept.AccessToken {
		err = s.write(fresh)
	}
	return fresh.AccessToken, fresh.Expiry, err
}

// LogOut ends the grant (RFC 7009), and only then forgets it.
func (s Saved) LogOut(ctx context.Context) error {
	kept, err := s.read()
	if err == nil {
		err = s.revoke(ctx, kept)
	}
	if err != nil && !errors.Is(err, ErrEnded) {
		return err
	}
	return os.Remove(s.path)
}

func (s Saved) revoke(ctx context.Context, token *oauth2.Token) error {
	form := url.Values{"token": {token.RefreshToken}, "client_id": {grant.CommandLineID}}
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, s.hubURL+"/api/v1/token/revoke", strings.NewReader(form.Encode()))
	if err != nil {
		return err
	}
	request.Header.Set("Content-Type", "application/x-www-form-urlencoded")
	response, err := httpClient.Do(request)
	if err != nil {
		return err
	}
	defer response.Body.Close()
	if response.StatusCode != http.StatusOK {
		return &client.Error{Status: response.StatusCode, Message: "the hub did not end the login: " + response.Status}
	}
	return nil
}

func (s Saved) config() *oauth2.Config {
	return &oauth2.Config{ClientID: grant.CommandLineID, Endpoint: oauth2.Endpoint{TokenURL: s.hubURL + "/api/v1/token", AuthStyle: oauth2.AuthStyleInParams}}
}

func (s Saved) read() (*oauth2.Token, error) {
	content, err := os.ReadFile(s.path)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	var token oauth2.Token
	if json.Unmarshal(content, &token) != nil || token.RefreshToken == "" {
		return nil, ErrEnded
	}
	return &token, nil
}

func (s Saved) write(token *oauth2.Token) error {
	content, err := json.Marshal(token) //nolint:gosec // the file is private
	if err != nil {
		return err
	}
	return userfile.WritePrivate(s.path, content)
}

func withClient(ctx context.Context) context.Context {
	return context.WithValue(ctx, oauth2.HTTPClient, httpClient)
}

// translate gives the token endpoint's refusal the form of any other from the hub.
func translate(err error) error {
	refused, ok := errors.AsType[*oauth2.RetrieveError](err)
	if !ok {
		return err
	}
	if refused.ErrorCode == "invalid_grant" {
		return ErrEnded
	}
	hubError := &client.Error{Message: "the server answered " + refused.Response.Status + ", and not as a hub does"}
	_ = json.Unmarshal(refused.Body, hubError) // a proxy's page leaves that message
	hubError.Status = refused.Response.StatusCode
	return hubError
}
