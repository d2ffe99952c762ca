package grants

import (
	"context"
	"encoding/json"
	"io"
	"net/http"
	"time"

	"github.com/agenthub-go/agenthub/domain/fault"
	"github.com/agenthub-go/agenthub/domain/grant"
)

const (
	// maxUnusedClients bounds what strangers can store. The oldest give way, so that a flood cannot close registration.
	maxUnusedClients = 2000
	maxDocumentBytes = 16 << 10
	documentTimeout  = 5 * time.Second
)

// Register stores a client for anyone who asks (RFC 7591). It can do nothing until somebody consents.
func (s *Service) Register(ctx context.Context, name string, redirectURIs []string) (grant.Client, error) {
	client, err := grant.NewClient(name, redirectURIs)
	if err != nil {
		return grant.Client{}, err
	}
	return client, s.store.InTx(ctx, func(ctx context.Context) error {
		if err := s.store.Grants.TrimClients(ctx, maxUnusedClients-1); err != nil {
			return err
		}
		return s.store.Grants.PutClient(ctx, client)
	})
}

// ReadsDocuments reports whether a client_id may be the URL of a client ID metadata document.
func (s *Service) ReadsDocuments() bool { return s.documents != nil }

func (s *Service) client(ctx context.Context, id string) (grant.Client, error) {
	switch {
	case id == "":
		return grant.Client{}, fault.Field("client_id", "is required")
	case id == grant.CommandLineID:
		return grant.CommandLine(), nil
	case grant.IsDocumentURL(id) && s.ReadsDocuments():
		return s.describedClient(ctx, id)
	}
	client, err := s.store.Grants.Client(ctx, id)
	if err == nil && !time.Now().Before(client.ExpiresAt) {
		return grant.Client{}, grant.ErrClientNotFound
	}
	return client, err
}

// describedClient follows section 4 of draft-ietf-oauth-client-id-metadata-document. Nothing that the other server sent is quoted in a failure.
func (s *Service) describedClient(ctx context.Context, url string) (grant.Client, error) {
	unusable := func(reason string) (grant.Client, error) {
		return grant.Client{}, grant.ErrInvalidClient.Saying("The client's metadata document cannot be used: %s. Tell the client's makers, or an admin", reason)
	}
	ctx, cancel := context.WithTimeout(ctx, documentTimeout)
	defer cancel()
	response, err := s.documents.Get(ctx, url)
	if err != nil {
		return unusable(fault.From(err).Message)
	}
	defer response.Body.Close()
	if response.Status != http.StatusOK {
		return unusable("its server did not answer with status 200")
	}
	var document struct {
		ID           string   `json:"client_id"`
		Name         string   `json:"client_name"`
		RedirectURIs []string `json:"redirect_uris"`
		AuthMethod   string   `json:"token_endpoint_auth_method"`
		Secret       string   `json:"client_secret"`
	}
	switch err := json.NewDecoder(io.LimitReader(response.Body, maxDocumentBytes)).Decode(&document); {
	case err != nil:
		return unusable("it is not a JSON object of at most 16 KiB")
	case document.ID != url:
		return unusable("its client_id is not its own URL")
	case document.Secret != "", document.AuthMethod != "" && document.AuthMethod != "none":
		return unusable("its token_endpoint_auth_method must be none, without a client_secret")
	}
	return grant.DescribedClient(url, document.Name, document.RedirectURIs)
}
