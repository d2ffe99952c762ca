package browser_test

import (
	"html"
	"io"
	"maps"
	"net/http"
	"net/http/cookiejar"
	"net/url"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/test/internal/hubtest"
)

const (
	signInPath    = "/console/sign-in"
	sessionCookie = "agenthub_console"
)

// visitor uses the console without a browser. It keeps cookies and follows no redirect.
type visitor struct {
	t      *testing.T
	url    string
	client *http.Client
	header http.Header
}

type answer struct {
	status  int
	header  http.Header
	cookies []*http.Cookie
	body    string
}

func newVisitor(t *testing.T, hub *hubtest.Hub) visitor {
	jar, err := cookiejar.New(nil)
	require.NoError(t, err)
	stay := func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }
	return visitor{t: t, url: hub.URL, client: &http.Client{Jar: jar, CheckRedirect: stay, Timeout: hubtest.Patience}}
}

func signedIn(t *testing.T, hub *hubtest.Hub, token string) visitor {
	t.Helper()
	v := newVisitor(t, hub)
	require.Equal(t, http.StatusSeeOther, v.signIn(token).status)
	return v
}

func (v visitor) signIn(token string) answer { return v.post(signInPath, url.Values{"token": {token}}) }

func (v visitor) with(name, value string) visitor {
	v.header = http.Header{name: {value}}
	return v
}

func (v visitor) get(path string) answer { return v.do(http.MethodGet, path, "") }

func (v visitor) post(path string, fields url.Values) answer {
	return v.do(http.MethodPost, path, fields.Encode())
}

func (v visitor) do(method, path, body string) answer {
	v.t.Helper()
	got, err := v.try(method, path, body)
	require.NoError(v.t, err)
	return got
}

func (v visitor) try(method, path, body string) (answer, error) {
	request, err := http.NewRequestWithContext(v.t.Context(), method, v.url+path, strings.NewReader(body))
	if err != nil {
		return answer{}, err
	}
	request.Header.Set("Content-Type", "application/x-www-form-urlencoded")
	maps.Copy(request.Header, v.header)
	response, err := v.client.Do(request)
	if err != nil {
		return answer{}, err
	}
	defer response.Body.Close()
	text, err := io.ReadAll(response.Body)
	return answer{status: response.StatusCode, header: response.Header, cookies: response.Cookies(), body: string(text)}, err
}

// page requires a page, and returns its HTML.
func (v visitor) page(path string) string {
	v.t.Helper()
	got := v.get(path)
	require.Equal(v.t, http.StatusOK, got.status, path)
	return got.body
}

func (a answer) location() string { return a.header.Get("Location") }

func (a answer) asksToSignIn() bool { return strings.HasPrefix(a.location(), signInPath) }

var (
	formPattern   = regexp.MustCompile(`(?s)<form [^>]*method="post" action="([^"]*)">(.*?)</form>`)
	hiddenPattern = regexp.MustCompile(`<input type="hidden" name="(\w+)" value="([^"]*)">`)
)

// forms returns the hidden fields of every form on the pages, by the form's action.
func (v visitor) forms(prefix string, pages ...string) map[string]url.Values {
	v.t.Helper()
	forms := map[string]url.Values{}
	for _, page := range pages {
		for _, form := range formPattern.FindAllStringSubmatch(v.page(prefix+page), -1) {
			fields := url.Values{}
			for _, field := range hiddenPattern.FindAllStringSubmatch(form[2], -1) {
				fields.Set(field[1], html.UnescapeString(field[2]))
			}
			forms[html.UnescapeString(form[1])] = fields
		}
	}
	return forms
}

// submit posts fields, given as names and values in turn, with this sign-in's CSRF token.
func (v visitor) submit(action string, fields ...string) answer {
	v.t.Helper()
	return v.do(http.MethodPost, action, hubtest.Query(append(fields, "csrf", v.csrf())...))
}

func (v visitor) csrf() string {
	v.t.Helper()
	return v.forms(v.get("/console").location(), "/rooms")["/console/sign-out"].Get("csrf")
}
