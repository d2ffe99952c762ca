package operating_test

import (
	"html"
	"io"
	"net/http"
	"net/http/cookiejar"
	"net/url"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/test/internal/hubtest"
)

// browser keeps cookies, follows redirects and sends Origin with a form. It runs no script.
type browser struct {
	t      *testing.T
	client *http.Client
	// at and page are the address and text of the last answer.
	at     *url.URL
	page   string
	header http.Header
}

func newBrowser(t *testing.T, start string) *browser {
	t.Helper()
	jar, err := cookiejar.New(nil)
	require.NoError(t, err)
	at, err := url.Parse(start)
	require.NoError(t, err)
	return &browser{t: t, client: &http.Client{Jar: jar}, at: at}
}

func (b *browser) send(method, link, body string, header http.Header) int {
	b.t.Helper()
	target, err := b.at.Parse(link)
	require.NoError(b.t, err)
	request, err := http.NewRequestWithContext(b.t.Context(), method, target.String(), strings.NewReader(body))
	require.NoError(b.t, err)
	request.Header = header
	response, err := b.client.Do(request)
	require.NoError(b.t, err)
	defer response.Body.Close()
	page, err := io.ReadAll(response.Body)
	require.NoError(b.t, err)
	b.at, b.page, b.header = response.Request.URL, string(page), response.Header
	return response.StatusCode
}

func (b *browser) open(link string) int {
	b.t.Helper()
	return b.send(http.MethodGet, link, "", http.Header{})
}

// submit sends the page's form whose action ends as given, with the page's hidden csrf and next.
func (b *browser) submit(actionEnd string, fields url.Values) int {
	b.t.Helper()
	action := regexp.MustCompile(`method="post" action="([^"]*` + actionEnd + `)"`).FindStringSubmatch(b.page)
	require.NotNil(b.t, action, "no form for %s in %s", actionEnd, b.page)
	for _, hidden := range regexp.MustCompile(`name="(csrf|next)" value="([^"]*)"`).FindAllStringSubmatch(b.page, -1) {
		fields.Set(hidden[1], html.UnescapeString(hidden[2]))
	}
	return b.send(http.MethodPost, action[1], fields.Encode(),
		http.Header{"Content-Type": {"application/x-www-form-urlencoded"}, "Origin": {"http://" + b.at.Host}})
}

func (b *browser) signIn(link string) {
	b.t.Helper()
	require.Equal(b.t, http.StatusOK, b.open(link))
	require.Equal(b.t, http.StatusOK, b.submit("/sign-in", url.Values{"token": {hubtest.AdminToken}}), b.page)
}
