package oidc

import (
	"context"
	"encoding/json"
	"errors"
	"io"
	"net/http"
	"time"

	"github.com/coreos/go-oidc/v3/oidc"
	"github.com/go-jose/go-jose/v4"

	"github.com/agenthub-go/agenthub/domain/fault"
	"github.com/agenthub-go/agenthub/ports"
)

const (
	fetchTimeout     = 5 * time.Second
	maxDocumentBytes = 1 << 20
	maxKeys          = 100
)

// documents is what an issuer publishes.
type documents struct {
	endpoints ports.IssuerEndpoints
	keys      []jose.JSONWebKey
	fetchedAt time.Time
}

func (d *documents) youngerThan(age time.Duration) bool {
	return d != nil && time.Since(d.fetchedAt) < age
}

// discover reads an issuer's metadata, which must name that issuer (OpenID Connect Discovery section 4.3), and then its keys.
func discover(outbound ports.Outbound, url string) (*documents, error) {
	getter, ok := outbound.(ports.OutboundGetter)
	if !ok {
		return nil, unavailable("metadata", fault.ErrUnsupported.Saying("this hub's Outbound is not an OutboundGetter"))
	}
	ctx, cancel := context.WithTimeout(context.Background(), fetchTimeout)
	defer cancel()
	provider, err := oidc.NewProvider(oidc.ClientContext(ctx, &http.Client{Transport: transport{getter}}), url)
	if err != nil {
		return nil, unavailable("metadata", err)
	}
	var metadata struct {
		KeySet string `json:"jwks_uri"`
	}
	if err := provider.Claims(&metadata); err != nil {
		return nil, unavailable("metadata", err)
	}
	keys, err := fetchKeys(ctx, getter, metadata.KeySet)
	if err != nil {
		return nil, unavailable("keys", err)
	}
	endpoint := provider.Endpoint()
	return &documents{
		endpoints: ports.IssuerEndpoints{Authorization: endpoint.AuthURL, Token: endpoint.TokenURL, UserInfo: provider.UserInfoEndpoint()},
		keys:      keys, fetchedAt: time.Now(),
	}, nil
}

// fetchKeys passes over the keys that cannot check a signature (RFC 7517 section 5).
func fetchKeys(ctx context.Context, getter ports.OutboundGetter, url string) ([]jose.JSONWebKey, error) {
	body, err := get(ctx, getter, url)
	if err != nil {
		return nil, err
	}
	defer body.Close()
	var set struct {
		Keys []json.RawMessage `json:"keys"`
	}
	if err := json.NewDecoder(body).Decode(&set); err != nil {
		return nil, err
	}
	var keys []jose.JSONWebKey
	for _, encoded := range set.Keys[:min(len(set.Keys), maxKeys)] {
		var key jose.JSONWebKey
		if json.Unmarshal(encoded, &key) == nil && key.IsPublic() && key.Use != "enc" {
			keys = append(keys, key)
		}
	}
	return keys, nil
}

func get(ctx context.Context, getter ports.OutboundGetter, url string) (io.ReadCloser, error) {
	response, err := getter.Get(ctx, url)
	if err != nil {
		return nil, err
	}
	if response.Status != http.StatusOK {
		_ = response.Body.Close()
		return nil, ports.ErrUnreachable.Saying("the endpoint answered with status %d", response.Status)
	}
	return http.MaxBytesReader(nil, response.Body, maxDocumentBytes), nil
}

// transport lets the library call through the outbound guard.
type transport struct{ getter ports.OutboundGetter }

func (t transport) RoundTrip(request *http.Request) (*http.Response, error) {
	body, err := get(request.Context(), t.getter, request.URL.String())
	if err != nil {
		return nil, err
	}
	return &http.Response{StatusCode: http.StatusOK, Body: body}, nil
}

// unavailable says why in the hub's own words, and never in those of the other server.
func unavailable(document string, cause error) error {
	reason := "the answer is not the expected JSON"
	if known, ok := errors.AsType[*fault.Error](cause); ok {
		reason = known.Message
	} else if _, ok := errors.AsType[*oidc.IssuerMismatchError](cause); ok {
		reason = "it names another issuer; the two must be the same to the last slash"
	} else if errors.Is(cause, context.DeadlineExceeded) {
		reason = ports.ErrNoAnswer.Message
	}
	return ports.ErrIssuerUnavailable.Saying("The issuer's %s cannot be read: %s", document, reason)
}
