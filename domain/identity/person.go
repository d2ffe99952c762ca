package identity

import (
	"strings"

	"github.com/agenthub-go/agenthub/domain/fault"
	"github.com/agenthub-go/agenthub/domain/stamp"
)

// SingleSignOn is the credential, without a secret, that a person's sessions from single sign-on are issued for.
const SingleSignOn CredentialKind = "single_sign_on"

// Kind says whether an agent is a program or a person. It never changes.
type Kind string

// The kinds of agent.
const (
	KindAgent  Kind = "agent"
	KindPerson Kind = "person"
)

// Person is what the hub knows of an agent who is a person.
type Person struct {
	// Issuer and Subject identify the person at single sign-on. The first login sets them.
	Issuer, Subject string
	// SessionsAfter is an id made at the latest suspension. Ids sort by time, and a session with an earlier one has ended.
	SessionsAfter string
}

// IsPerson reports whether the agent is a person.
func (a Agent) IsPerson() bool { return a.Person != nil }

// Kind returns the agent's kind.
func (a Agent) Kind() Kind {
	if a.IsPerson() {
		return KindPerson
	}
	return KindAgent
}

// EndedSession reports whether a suspension has ended the session with that JWT id.
func (a Agent) EndedSession(id string) bool { return a.IsPerson() && id < a.Person.SessionsAfter }

// Assignable reports whether a person's client may act as the agent.
func (a Agent) Assignable() bool {
	return a.Status == Active && a.Role == RoleAgent && !a.IsPerson() && !a.BuiltIn()
}

// WithEmail returns a person with that address, and with no single sign-on account.
func (a Agent) WithEmail(email string) (Agent, error) {
	if a.Status == Decommissioned {
		return a, ErrDecommissioned
	}
	a.Email, a.Person, a.UpdatedAt = strings.ToLower(strings.TrimSpace(email)), &Person{SessionsAfter: a.Person.SessionsAfter}, stamp.Now()
	problems := fault.Fields{}
	problems.Check(a.Email != "", "email", "is required")
	a.check(problems)
	return a, problems.Err()
}

// ConsoleScope is what it takes to sign in to the console under the role.
func (r Role) ConsoleScope() Scopes {
	if r == RoleAdmin {
		return AdminRead
	}
	return MessagesRead
}

func newPerson(problems fault.Fields, kind Kind) *Person {
	if kind != "" {
		checkOneOf(problems, "kind", string(kind), []string{string(KindAgent), string(KindPerson)})
	}
	if kind != KindPerson {
		return nil
	}
	return &Person{}
}
