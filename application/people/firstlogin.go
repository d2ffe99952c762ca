package people

import (
	"context"
	"errors"
	"slices"
	"strings"

	"github.com/agenthub-go/agenthub/application/internal/lifecycle"
	"github.com/agenthub-go/agenthub/application/journal"
	"github.com/agenthub-go/agenthub/domain/audit"
	"github.com/agenthub-go/agenthub/domain/identity"
	"github.com/agenthub-go/agenthub/domain/workspace"
	"github.com/agenthub-go/agenthub/ports"
)

// personOf finds an account's person by issuer and subject (OpenID Connect Core section 5.7). Only a first login goes by e-mail.
func (s *Service) personOf(ctx context.Context, account identity.Account, origin identity.Origin) (identity.Agent, error) {
	known, err := s.linked(ctx, account)
	if err != nil || known.ID != "" && known.Status != identity.Decommissioned {
		return known, err
	}
	if account.Email == "" || !account.EmailVerified {
		return known, refusal("email_not_verified", "A first sign-in needs an e-mail address that your identity provider has verified. Verify yours there")
	}
	invited, err := s.invited(ctx, account.Email)
	if err != nil || invited.ID != "" {
		return invited, err
	}
	if known.ID != "" { // a domain does not bring back somebody who was decommissioned
		return known, nil
	}
	if !slices.Contains(s.settings.Domains, account.Email[strings.LastIndex(account.Email, "@")+1:]) {
		return known, refusal("unknown_email", "Nobody here has the address %s. Ask an admin of the hub to add you as a person", account.Email)
	}
	return s.enrol(ctx, account, origin)
}

// linked returns the person that has the account, or the zero value.
func (s *Service) linked(ctx context.Context, account identity.Account) (identity.Agent, error) {
	id, err := s.store.People.BySubject(ctx, s.settings.Provider.Issuer(), account.Subject)
	if errors.Is(err, identity.ErrAgentNotFound) {
		return identity.Agent{}, nil
	}
	if err != nil {
		return identity.Agent{}, err
	}
	return s.authority.StoredAgent(ctx, id)
}

// invited returns the person whom an admin gave the address, or the zero value. The default
// workspace comes first, so that another's admin cannot draw its people away.
func (s *Service) invited(ctx context.Context, email string) (identity.Agent, error) {
	ids, err := s.store.People.ByEmail(ctx, email)
	var others []identity.Agent
	for _, id := range ids {
		person, err := s.store.Agents.Get(ctx, id)
		switch {
		case err != nil:
			return identity.Agent{}, err
		case person.Status == identity.Decommissioned:
		case person.WorkspaceID == workspace.DefaultID:
			return person, nil
		default:
			others = append(others, person)
		}
	}
	switch len(others) {
	case 0:
		return identity.Agent{}, err
	case 1:
		return others[0], nil
	default:
		return identity.Agent{}, refusal("ambiguous_email", "People in several workspaces have the address %s. Ask an admin to leave it with one", email)
	}
}

func (s *Service) enrol(ctx context.Context, account identity.Account, origin identity.Origin) (identity.Agent, error) {
	if err := s.authority.Running(ctx, workspace.DefaultID); err != nil {
		return identity.Agent{}, err
	}
	person, err := account.NewPerson(workspace.DefaultID)
	if err != nil {
		return identity.Agent{}, err
	}
	err = s.journal.Commit(ctx, func(ctx context.Context, change *journal.Change) (err error) {
		if err := s.store.Workspaces.Lock(ctx, workspace.DefaultID); err != nil {
			return err
		}
		person, err = lifecycle.Register(ctx, s.store, change, identity.Principal{Origin: origin},
			lifecycle.Registration{Agent: person, NameIsDerived: true, MaxAgents: s.settings.MaxAgents})
		return err
	})
	if errors.Is(err, identity.ErrAgentExists) {
		err = refusal("email_taken", "The address %s belongs to a program here, or to somebody who was decommissioned. Ask an admin of the hub", account.Email)
	}
	if err != nil {
		return identity.Agent{}, err
	}
	return person, nil
}

// link ties a person, read under the lock, to the account at their first login.
func (s *Service) link(ctx context.Context, change *journal.Change, actor identity.Principal, person identity.Agent, account identity.Account) error {
	issuer := s.settings.Provider.Issuer()
	if person.Person.Issuer == issuer && person.Person.Subject == account.Subject {
		return nil
	}
	if person.Person.Issuer == issuer || person.Email != account.Email || !account.EmailVerified {
		return refusal("other_account", "%s has signed in with another account before. An admin can reset that by saving the address again", person.Name)
	}
	former, err := s.linked(ctx, account)
	if former.IsPerson() { // who was decommissioned
		err = s.store.People.Put(ctx, former.ID, identity.Person{})
	}
	if err != nil {
		return err
	}
	change.Notify(ports.AgentChanged, person.ID)
	change.Audit(actor, audit.Entry{
		Action: audit.PersonLinked, WorkspaceID: person.WorkspaceID, AgentID: person.ID, Metadata: audit.Metadata{"issuer": issuer, "subject": account.Subject},
	})
	return s.store.People.Put(ctx, person.ID, identity.Person{Issuer: issuer, Subject: account.Subject, SessionsAfter: person.Person.SessionsAfter})
}
