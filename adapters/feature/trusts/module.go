// Package trusts offers workload identity: an agent's trusts on REST and the console, and the JWT bearer grant (RFC 7523).
package trusts

import (
	"strings"

	"github.com/agenthub-go/agenthub/adapters/internal/oauth"
	"github.com/agenthub-go/agenthub/adapters/module"
	"github.com/agenthub-go/agenthub/application/trusts"
	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/ports"
)

const grantType = "urn:ietf:params:oauth:grant-type:jwt-bearer"

// Module returns the feature.
func Module(service *trusts.Service, store ports.Storage) module.Module {
	feature := module.Module{
		Name: "workload identity", Routes: routes{service}.all(), Console: pages{service}.section(),
		OAuth: oauth.Extension{
			Grants:   []oauth.Grant{{Type: grantType, Issue: routes{service}.issue}},
			Describe: (*oauth.Metadata).AllowPublicClients,
		},
	}
	if store.Trusts == nil {
		feature.Missing = "Storage.Trusts"
	}
	return feature
}

func (h routes) issue(r oauth.GrantRequest) (oauth.Issued, error) {
	var form struct {
		Assertion string `json:"assertion"`
	}
	if err := r.Form.Decode(&form); err != nil {
		return oauth.Issued{}, err
	}
	login := trusts.Login{Request: r.Request, AgentRef: r.ClientID, Assertion: strings.TrimSpace(form.Assertion)}
	var workload trusts.Workload
	_, err := r.Login(func(origin identity.Origin) (_ identity.Principal, err error) {
		if err := r.CheckClientSecret(); err != nil { // RFC 7523 section 3.1: none is needed, but one that is sent must be right
			return identity.Principal{}, err
		}
		workload, err = h.service.Authenticate(r.Context(), login, origin)
		return workload.Caller, err
	})
	if err != nil {
		return oauth.Issued{}, err
	}
	token, err := h.service.Grant(r.Context(), workload)
	return oauth.Issued{Token: token}, err
}
