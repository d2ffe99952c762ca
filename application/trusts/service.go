// Package trusts holds the use cases of workload identity: logging in as an agent with an outside issuer's JWT.
package trusts

import (
	"context"

	"github.com/agenthub-go/agenthub/application/access"
	"github.com/agenthub-go/agenthub/application/journal"
	"github.com/agenthub-go/agenthub/application/tokens"
	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/domain/trust"
	"github.com/agenthub-go/agenthub/ports"
)

// Settings configures a Service.
type Settings struct {
	// PublicURL is the audience of a trust that names none.
	PublicURL string
}

// Service is every use case about trusts.
type Service struct {
	settings  Settings
	store     ports.Storage
	authority *access.Authority
	journal   *journal.Journal
	tokens    *tokens.Service
	outbound  ports.Outbound
	issuers   ports.Issuers
}

// New returns the use cases. None may be called if the storage has no Trusts.
func New(
	settings Settings, store ports.Storage, authority *access.Authority, j *journal.Journal, t *tokens.Service,
	outbound ports.Outbound, issuers ports.Issuers,
) *Service {
	return &Service{settings: settings, store: store, authority: authority, journal: j, tokens: t, outbound: outbound, issuers: issuers}
}

// Trusted is a trust with its credential, whose id is the trust's too.
type Trusted struct {
	trust.Trust
	Credential identity.Credential
}

// trustsOf returns the agent's trusts that have not been removed, oldest first.
func (s *Service) trustsOf(ctx context.Context, agent identity.Agent) ([]Trusted, error) {
	filter := ports.CredentialFilter{WorkspaceID: agent.WorkspaceID, AgentID: agent.ID, Kind: identity.WorkloadTrust, Revoked: new(false)}
	credentials, _, err := s.store.Credentials.List(ctx, filter, ports.Page{})
	if err != nil {
		return nil, err
	}
	s.authority.AddRecentUse(credentials)
	ids := make([]string, len(credentials))
	for i, credential := range credentials {
		ids[i] = credential.ID
	}
	rules, err := s.store.Trusts.Find(ctx, ids)
	var list []Trusted
	for _, credential := range credentials {
		if rule, found := rules[credential.ID]; found {
			list = append(list, Trusted{Trust: rule, Credential: credential})
		}
	}
	return list, err
}
