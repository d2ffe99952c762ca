package identity

import "github.com/agenthub-go/agenthub/domain/fault"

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

func newPerson(problems fault.Fields, kind Kind) *Person {
	if kind != "" {
		checkOneOf(problems, "kind", string(kind), []string{string(KindAgent), string(KindPerson)})
	}
	if kind != KindPerson {
		return nil
	}
	return &Person{}
}
