package doctor

import (
	"context"
	"crypto/tls"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"strings"
	"time"

	"github.com/gorilla/websocket"
)

// PublicURL checks a running hub as its clients see it, through whatever proxy is in front.
type PublicURL struct {
	URL string
	// Token is an admin's. Without it, the checks of long polls and events are skipped.
	Token string
	TLS   *tls.Config
	// Exposed says that the URL is for other machines.
	Exposed bool
	// Wait is how long the long poll asks to wait.
	Wait time.Duration
}

// Check reports each finding as it is made.
func (p PublicURL) Check(ctx context.Context, report func(Finding)) {
	asked := time.Now()
	ready, err := p.get(ctx, "/readyz")
	reached := p.reached(ctx, ready, err)
	if report(reached); reached.Status != OK {
		return
	}
	if theirs, err := http.ParseTime(ready.header.Get("Date")); err == nil && p.Exposed {
		report(Clock("the server at the public URL", asked, theirs))
	}
	if metrics, err := p.get(ctx, "/metrics"); err == nil && metrics.status == http.StatusOK && p.Exposed {
		report(Warning.Finding("metrics", "anyone can read "+p.URL+"/metrics", "Set AGENTHUB_METRICS_TOKEN, or block that path in the proxy."))
	}
	report(p.upgrade(ctx))
	report(p.events(ctx))
	report(p.longPoll(ctx))
}

func (p PublicURL) reached(ctx context.Context, ready answer, err error) Finding {
	const check = "public URL"
	if _, untrusted := errors.AsType[*tls.CertificateVerificationError](err); untrusted {
		return Failed.Finding(check, err.Error(), "Serve a current certificate for that name, with its chain. For a private CA, set AGENTHUB_CA_FILE.")
	}
	if err != nil {
		return Failed.Finding(check, err.Error(), "Start the hub and its proxy, or set AGENTHUB_PUBLIC_URL to where clients reach it.")
	}
	if ready.status != http.StatusOK {
		return Failed.Finding(check, p.URL+"/readyz "+ready.String(),
			"If the hub is not ready, its log says why. A proxy must reach the hub, and strip any prefix of AGENTHUB_PUBLIC_URL.")
	}
	var metadata struct {
		Issuer string `json:"issuer"`
	}
	described, err := p.get(ctx, "/.well-known/oauth-authorization-server")
	if err != nil || json.Unmarshal(described.body, &metadata) != nil || metadata.Issuer != p.URL {
		return Failed.Finding(check, fmt.Sprintf("the server at %s gives %.200q as its OAuth issuer", p.URL, metadata.Issuer),
			"Start every node with this AGENTHUB_PUBLIC_URL, and have the proxy pass on /.well-known/.")
	}
	return OK.Finding(check, "the hub at "+p.URL+" is ready", "")
}

func (p PublicURL) upgrade(ctx context.Context) Finding {
	dialer := websocket.Dialer{Proxy: http.ProxyFromEnvironment, TLSClientConfig: p.TLS.Clone(), HandshakeTimeout: patience}
	conn, response, err := dialer.DialContext(ctx, "ws"+strings.TrimPrefix(p.URL, "http")+"/socket.io/?EIO=4&transport=websocket", nil)
	if response != nil {
		defer response.Body.Close()
	}
	if err != nil {
		detail := "no WebSocket opens: " + err.Error()
		if response != nil {
			detail += ", " + response.Status
		}
		return Failed.Finding("upgrade", detail, "Have the proxy pass on the Upgrade and Connection headers, over HTTP/1.1.")
	}
	_ = conn.Close()
	return OK.Finding("upgrade", "a WebSocket opens", "")
}

// answer is a whole response.
type answer struct {
	status int
	header http.Header
	body   []byte
}

func (a answer) String() string {
	var refusal struct {
		Message string `json:"message"`
	}
	if json.Unmarshal(a.body, &refusal) != nil {
		refusal.Message = http.StatusText(a.status)
	}
	return fmt.Sprintf("answered %d: %.200s", a.status, refusal.Message)
}

func (p PublicURL) get(ctx context.Context, path string) (answer, error) {
	ctx, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	response, err := p.send(ctx, http.MethodGet, path, "", http.Header{})
	if err != nil {
		return answer{}, err
	}
	defer response.Body.Close()
	return readAnswer(response)
}

func readAnswer(response *http.Response) (answer, error) {
	body, err := io.ReadAll(io.LimitReader(response.Body, 1<<16))
	return answer{response.StatusCode, response.Header, body}, err
}

// send follows no redirect, so the token goes nowhere else.
func (p PublicURL) send(ctx context.Context, method, path, body string, header http.Header) (*http.Response, error) {
	request, err := http.NewRequestWithContext(ctx, method, p.URL+path, strings.NewReader(body))
	if err != nil {
		return nil, err
	}
	request.Header = header
	response, err := (&http.Transport{Proxy: http.ProxyFromEnvironment, TLSClientConfig: p.TLS, DisableKeepAlives: true}).RoundTrip(request)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", p.URL, err)
	}
	return response, nil
}
