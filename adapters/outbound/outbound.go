// Package outbound is the hub's one HTTP client for URLs that users chose. It
// reaches only public addresses over https, and the ranges that it was told to allow.
package outbound

import (
	"bytes"
	"context"
	"crypto/tls"
	"errors"
	"net"
	"net/http"
	"net/netip"
	"strings"
	"syscall"
	"time"

	"github.com/agenthub-go/agenthub/ports"
)

// client implements ports.Outbound and ports.OutboundGetter.
type client struct {
	guard  guard
	lookup func(ctx context.Context, network, name string) ([]netip.Addr, error)
	// Each scheme has its own transport, since a dialler is not told the scheme. Used without an
	// http.Client, a transport follows no redirect. These transports use no proxy.
	transports map[string]*http.Transport
}

// New returns a client that may also reach the allowed ranges, even over plain http.
func New(allowed []netip.Prefix) ports.Outbound {
	g := guard(allowed)
	return &client{
		guard: g, lookup: net.DefaultResolver.LookupNetIP,
		transports: map[string]*http.Transport{"http": newTransport(g, false), "https": newTransport(g, true)},
	}
}

func newTransport(g guard, encrypted bool) *http.Transport {
	dialer := &net.Dialer{
		Timeout: 10 * time.Second,
		// Control sees the address that is really dialled, so DNS cannot change between the check and the connection.
		Control: func(_, address string, _ syscall.RawConn) error {
			peer, err := netip.ParseAddrPort(address)
			if err != nil {
				return errNotPublic
			}
			return g.checkAddress(peer.Addr(), encrypted)
		},
	}
	return &http.Transport{
		DialContext: dialer.DialContext, ForceAttemptHTTP2: true, TLSHandshakeTimeout: 10 * time.Second,
		MaxIdleConns: 256, MaxIdleConnsPerHost: 16, MaxResponseHeaderBytes: 64 << 10,
		// Node and uvicorn close idle connections after five seconds. Close ours first, because a failed POST is not retried.
		IdleConnTimeout: 4 * time.Second,
		// A server that compresses may buffer a stream's events.
		DisableCompression: true,
	}
}

func (c *client) Post(ctx context.Context, request ports.OutboundRequest) (ports.OutboundResponse, error) {
	return c.send(ctx, http.MethodPost, request)
}

func (c *client) Get(ctx context.Context, url string) (ports.OutboundResponse, error) {
	// Kubernetes serves its keys only as the second type.
	header := map[string]string{"Accept": "application/json, application/jwk-set+json"}
	return c.send(ctx, http.MethodGet, ports.OutboundRequest{URL: url, Header: header})
}

func (c *client) send(ctx context.Context, method string, request ports.OutboundRequest) (ports.OutboundResponse, error) {
	target, err := parse(request.URL)
	if err != nil {
		return ports.OutboundResponse{}, describeFailure(ctx, err)
	}
	call, err := http.NewRequestWithContext(ctx, method, request.URL, bytes.NewReader(request.Body))
	if err != nil {
		return ports.OutboundResponse{}, ports.ErrUnreachable
	}
	call.Header.Set("User-Agent", "AgentHub")
	for name, value := range request.Header {
		call.Header.Set(name, value)
	}
	response, err := c.transports[target.Scheme].RoundTrip(call) //nolint:bodyclose // the caller closes it
	if err != nil {
		return ports.OutboundResponse{}, describeFailure(ctx, err)
	}
	header := make(map[string]string, len(response.Header))
	for name, values := range response.Header {
		header[name] = strings.Join(values, ", ") // RFC 9110 section 5.3
	}
	return ports.OutboundResponse{Status: response.StatusCode, Header: header, Body: response.Body}, nil
}

// describeFailure returns an error whose message has no address and no text from the other server.
func describeFailure(ctx context.Context, cause error) error {
	var (
		refused     urlError
		lookup      *net.DNSError
		certificate *tls.CertificateVerificationError
		failure     = ports.ErrUnreachable.Because(cause)
	)
	switch {
	case errors.Is(context.Cause(ctx), context.DeadlineExceeded):
		return ports.ErrNoAnswer.Because(cause)
	case errors.As(cause, &refused):
		return failure.Saying("the URL %s", refused)
	case errors.As(cause, &lookup):
		return failure.Saying("the endpoint's host name does not resolve")
	case errors.As(cause, &certificate):
		return failure.Saying("the endpoint's TLS certificate is not valid")
	case errors.Is(cause, syscall.ECONNREFUSED):
		return failure.Saying("the endpoint refused the connection")
	default:
		return failure
	}
}
