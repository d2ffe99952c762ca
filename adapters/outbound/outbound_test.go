package outbound

import (
	"context"
	"io"
	"net/http"
	"net/http/httptest"
	"net/netip"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/domain/fault"
	"github.com/agenthub-go/agenthub/ports"
)

var loopback = []netip.Prefix{netip.MustParsePrefix("127.0.0.1/32")}

// These addresses are only classified, never dialled.
func TestOnlyPublicAddressesAreAdmitted(t *testing.T) {
	for want, addresses := range map[error]string{
		nil: "8.8.8.8 172.32.0.1 100.128.0.1 2606:4700::1111 ::ffff:8.8.8.8 64:ff9b::808:808 2002:808:808::1",
		errNotPublic: "0.0.0.0 10.1.2.3 100.64.0.1 127.0.0.1 127.9.9.9 169.254.1.1 172.31.0.1 192.0.0.8 192.168.1.1 198.18.0.1 224.0.0.1 " +
			"255.255.255.255 :: ::1 fc00::1 fd00::1 fe80::1 fe80::1%eth0 fec0::1 ff02::1 2001:db8::1 2001::1 100::1 " +
			"::ffff:127.0.0.1 ::ffff:10.0.0.1 ::127.0.0.1 ::ffff:0:a00:1 64:ff9b::7f00:1 64:ff9b::a00:1 64:ff9b:1::1 2002:7f00:1:: 2002:c0a8:101::1",
	} {
		for address := range strings.FieldsSeq(addresses) {
			assert.Equal(t, want, guard(nil).checkAddress(netip.MustParseAddr(address), true), address)
		}
	}
}

func TestCheck(t *testing.T) {
	outbound := New([]netip.Prefix{netip.MustParsePrefix("10.1.0.0/16")}).(*client)
	outbound.lookup = func(_ context.Context, _, name string) ([]netip.Addr, error) {
		if address, known := map[string]string{"public.test": "8.8.8.8", "allowed.test": "10.1.0.1", "private.test": "10.2.0.1"}[name]; known {
			return []netip.Addr{netip.MustParseAddr(address)}, nil
		}
		return nil, assert.AnError
	}
	for url, reason := range map[string]string{
		"https://public.test/hook?a=b": "", "HTTPS://PUBLIC.test.": "", "https://unpublished.test": "",
		"http://allowed.test:8080": "", "http://[::ffff:10.1.0.1]": "",
		"http://public.test": "plain http", "http://unpublished.test": "plain http",
		"https://private.test": "AGENTHUB_OUTBOUND_ALLOW", "https://app.localhost": "AGENTHUB_OUTBOUND_ALLOW", "https://[::1]": "not public",
		"https://2130706433": "four decimal", "https://0x7f.1": "four decimal", "https://0177.0.0.1": "four decimal",
		"": "required", "public.test": "absolute", "ftp://public.test": "absolute", "https://": "absolute", "https://a b": "absolute",
		"https://me:secret@public.test": "password", "https://public.test:70000": "port", "https://public.test/" + strings.Repeat("a", 2048): "at most",
	} {
		if err := outbound.Check(t.Context(), url); reason == "" {
			assert.NoError(t, err, url)
		} else if assert.ErrorIs(t, err, fault.ErrValidation, url) {
			assert.Contains(t, fault.From(err).Details["url"], reason, url)
		}
	}
}

func countingServer(t *testing.T, handle http.HandlerFunc) (url string, calls *atomic.Int32) {
	calls = new(atomic.Int32)
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		calls.Add(1)
		handle(w, r)
	}))
	t.Cleanup(server.Close)
	return server.URL, calls
}

func TestPostChecksTheAddressItDials(t *testing.T) {
	url, calls := countingServer(t, http.NotFound)
	for _, target := range []string{url, strings.Replace(url, "127.0.0.1", "localhost", 1), strings.Replace(url, "http://127.0.0.1", "https://[::ffff:127.0.0.1]", 1)} {
		_, err := New(nil).Post(t.Context(), ports.OutboundRequest{URL: target})
		require.ErrorIs(t, err, ports.ErrUnreachable)
		assert.Contains(t, fault.From(err).Message, "AGENTHUB_OUTBOUND_ALLOW")
	}
	assert.Zero(t, calls.Load())
}

func TestPostFollowsNoRedirectAndUsesNoProxy(t *testing.T) {
	elsewhere, detours := countingServer(t, http.NotFound)
	url, _ := countingServer(t, func(w http.ResponseWriter, r *http.Request) {
		body, _ := io.ReadAll(r.Body)
		assert.Equal(t, "hello, header", string(body)+", "+r.Header.Get("X-Test"))
		http.Redirect(w, r, elsewhere, http.StatusTemporaryRedirect)
	})
	outbound := New(loopback).(*client)
	response, err := outbound.Post(t.Context(), ports.OutboundRequest{URL: url, Header: map[string]string{"X-Test": "header"}, Body: []byte("hello")})
	require.NoError(t, err)
	defer response.Body.Close()
	assert.Equal(t, http.StatusTemporaryRedirect, response.Status)
	assert.Zero(t, detours.Load())
	for _, transport := range outbound.transports {
		assert.Nil(t, transport.Proxy, "a proxy would dial addresses that the guard never sees")
	}
}

func TestPostGivesUpAtTheDeadline(t *testing.T) {
	url, _ := countingServer(t, func(_ http.ResponseWriter, r *http.Request) { <-r.Context().Done() })
	ctx, cancel := context.WithTimeout(t.Context(), 50*time.Millisecond)
	defer cancel()
	_, err := New(loopback).Post(ctx, ports.OutboundRequest{URL: url})
	require.ErrorIs(t, err, ports.ErrNoAnswer)
}
