// Package grant models browser login: the OAuth clients that ask, and what a person grants them.
package grant

import (
	"cmp"
	"crypto/rand"
	"fmt"
	"net/url"
	"slices"
	"strings"
	"time"

	"github.com/agenthub-go/agenthub/domain/fault"
	"github.com/agenthub-go/agenthub/domain/stamp"
)

const (
	maxNameLength = 128
	maxRedirects  = 10
	maxURLLength  = 512

	unusedClientLifetime = 24 * time.Hour
	// usedClientLifetime outlasts every grant, so that a client can log in again under the id that it has kept.
	usedClientLifetime = 2 * Lifetime

	// CommandLineID is the client_id of "agenthub login", the one client that acts as whoever consents.
	CommandLineID = "agenthub-cli"
)

// Failures about clients. The first two are those of RFC 7591 section 3.2.2.
var (
	ErrInvalidRedirect = fault.New(fault.Invalid, "INVALID_REDIRECT_URI", "The redirect URI is not valid")
	ErrInvalidClient   = fault.New(fault.Invalid, "INVALID_CLIENT_METADATA", "The client's metadata is not valid")
	ErrClientNotFound  = fault.New(fault.Invalid, "UNKNOWN_CLIENT",
		"The hub does not know this client, or its registration has expired. Remove the hub from the client and add it again")
)

// Client is a program that people can grant access. It has no secret, and anyone may have chosen its name.
type Client struct {
	ID           string
	Name         string
	RedirectURIs []string
	// Used is set once somebody has granted it access.
	Used bool
	// ExpiresAt is zero for a client that is not stored.
	ExpiresAt time.Time
}

// CommandLine returns the client of "agenthub login".
func CommandLine() Client {
	return Client{ID: CommandLineID, Name: "AgentHub command line", RedirectURIs: []string{"http://127.0.0.1/callback"}}
}

// NewClient validates a dynamic registration (RFC 7591 section 3.1).
func NewClient(name string, redirectURIs []string) (Client, error) {
	client, err := DescribedClient(strings.ToLower(rand.Text()), cmp.Or(strings.TrimSpace(name), "Unnamed client"), redirectURIs)
	client.ExpiresAt = stamp.Now().Add(unusedClientLifetime)
	return client, err
}

// DescribedClient validates what a client says of itself. MCP allows only https and loopback
// redirects, so those with an app's own scheme are left out (RFC 7591 section 3.2.1).
func DescribedClient(id, name string, redirectURIs []string) (Client, error) {
	name = strings.Join(strings.Fields(name), " ") // line breaks could push the redirect's host off the consent page
	problems := fault.Fields{}
	if problems.CheckText("client_name", name, maxNameLength); len(problems) > 0 {
		return Client{}, ErrInvalidClient.Saying("client_name %s", problems["client_name"])
	}
	web := slices.DeleteFunc(slices.Clone(redirectURIs), func(uri string) bool { return !strings.HasPrefix(uri, "http") })
	if len(web) == 0 || len(web) > maxRedirects {
		return Client{}, ErrInvalidRedirect.Saying("redirect_uris must hold 1 to %d URIs that are https, or http on a loopback address", maxRedirects)
	}
	for _, uri := range web {
		if reason := checkRedirect(uri); reason != "" {
			return Client{}, ErrInvalidRedirect.Saying("Each of redirect_uris %s", reason)
		}
	}
	return Client{ID: id, Name: name, RedirectURIs: web}, nil
}

// AfterUse returns the client as it is stored once somebody has granted it access.
func (c Client) AfterUse() Client {
	c.Used, c.ExpiresAt = true, stamp.Now().Add(usedClientLifetime)
	return c
}

// Redirect returns where an authorization request is answered. The URI must be a registered one to the
// letter (RFC 9700 section 2.1), but for the port of a loopback address (RFC 8252 section 7.3).
func (c Client) Redirect(requested string) (string, error) {
	if requested == "" && len(c.RedirectURIs) == 1 { // RFC 6749 section 3.1.2.3
		return c.RedirectURIs[0], nil
	}
	matches := func(registered string) bool { return withoutLoopbackPort(registered) == withoutLoopbackPort(requested) }
	if checkRedirect(requested) != "" || !slices.ContainsFunc(c.RedirectURIs, matches) {
		return "", ErrInvalidRedirect.Saying("The redirect_uri is not one that the client registered. Remove the hub from the client and add it again")
	}
	return requested, nil
}

// IsDocumentURL reports whether a client_id has the form that names a client ID metadata document (section 3 of that draft).
func IsDocumentURL(clientID string) bool {
	uri, ok := parsePlain(clientID)
	isDots := func(segment string) bool { return segment == "." || segment == ".." }
	return ok && uri.Scheme == "https" && len(uri.Path) > 1 && !slices.ContainsFunc(strings.Split(uri.Path, "/"), isDots)
}

// Host returns the host and port of a valid redirect URI or document URL, and "" for other text.
func Host(address string) string {
	if uri, ok := parsePlain(address); ok {
		return uri.Host
	}
	return ""
}

// IsLoopback reports whether a redirect URI leads to the machine of the browser.
func IsLoopback(address string) bool {
	uri, ok := parsePlain(address)
	return ok && slices.Contains([]string{"localhost", "127.0.0.1", "::1"}, uri.Hostname())
}

func checkRedirect(address string) (reason string) {
	uri, ok := parsePlain(address)
	switch {
	case !ok: // RFC 6749 section 3.1.2
		return fmt.Sprintf("must be an absolute URI of at most %d ASCII characters, without a user or a fragment", maxURLLength)
	case uri.Scheme == "https", uri.Scheme == "http" && IsLoopback(address):
		return ""
	default:
		return "must be https, or http on localhost, 127.0.0.1 or [::1]"
	}
}

// parsePlain takes only a URL whose host a browser, the hub and the reader of the consent page all read alike.
func parsePlain(address string) (*url.URL, bool) {
	odd := func(char rune) bool { return char <= ' ' || char > '~' || char == '\\' || char == '#' }
	uri, err := url.Parse(address)
	if err != nil || len(address) > maxURLLength || strings.ContainsFunc(address, odd) {
		return nil, false
	}
	return uri, uri.Hostname() != "" && uri.User == nil && !strings.ContainsFunc(uri.Host, odd)
}

func withoutLoopbackPort(address string) string {
	uri, ok := parsePlain(address)
	if !ok || uri.Port() == "" || !IsLoopback(address) {
		return address
	}
	return strings.Replace(address, uri.Host, strings.TrimSuffix(uri.Host, ":"+uri.Port()), 1)
}
