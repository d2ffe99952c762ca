package ports

import (
	"context"
	"io"

	"github.com/agenthub-go/agenthub/domain/fault"
)

// Failures of an outbound request. Their messages are safe to show and to store: they never quote the URL or an address.
var (
	ErrUnreachable = fault.New(fault.UpstreamFailed, "UPSTREAM_UNREACHABLE", "the endpoint cannot be reached")
	ErrNoAnswer    = fault.New(fault.UpstreamTimeout, "UPSTREAM_TIMEOUT", "the endpoint did not answer in time")
)

// Outbound calls URLs that users chose, and so keeps those calls out of the hub's own network.
type Outbound interface {
	// Check returns a validation failure of the field "url" if Post would refuse the URL now.
	// It may look up a name, so call it outside a transaction. An https name that does not
	// resolve yet passes, since Post checks every address that it dials.
	Check(ctx context.Context, url string) error
	// Post returns as soon as the response's headers arrive, whatever its status, and follows no
	// redirect. The context bounds the whole exchange, reading the body included. It fails with
	// ErrNoAnswer if the context's deadline passed, and otherwise with ErrUnreachable, saying why.
	Post(ctx context.Context, request OutboundRequest) (OutboundResponse, error)
}

// OutboundGetter is an optional part of an Outbound. Without it the hub reads no document from a URL that a user chose.
type OutboundGetter interface {
	// Get accepts application/json and application/jwk-set+json, and is in all else like Post.
	Get(ctx context.Context, url string) (OutboundResponse, error)
}

// OutboundRequest is an HTTP POST.
type OutboundRequest struct {
	URL    string
	Header map[string]string
	Body   []byte
}

// OutboundResponse is an HTTP response whose body is still arriving.
type OutboundResponse struct {
	Status int
	// Header is keyed by canonical names, such as Content-Type.
	Header map[string]string
	// Body has no size limit, and the caller must close it.
	Body io.ReadCloser
}
