package identity

import (
	"slices"

	"github.com/agenthub-go/agenthub/domain/fault"
	"github.com/agenthub-go/agenthub/domain/stamp"
)

// Update changes the parts of an agent that are not nil.
type Update struct {
	DisplayName  *string
	Type         *string
	Version      *string
	Owner        *string
	Environment  *string
	Capabilities []string
	Role         *Role
	Status       *Status
}

// Privileged reports whether the update changes a field that only an admin may change.
func (u Update) Privileged() bool {
	return u.Role != nil || u.Status != nil || u.Capabilities != nil
}

// Apply returns the updated agent and the names of the fields that changed.
func (a Agent) Apply(u Update) (updated Agent, changed []string, err error) {
	if a.Status == Decommissioned {
		return a, nil, ErrDecommissioned
	}
	e := changeSet{problems: fault.Fields{}}
	applyField(&e, "displayName", &a.DisplayName, u.DisplayName)
	applyField(&e, "agentType", &a.Type, u.Type)
	applyField(&e, "version", &a.Version, u.Version)
	applyField(&e, "owner", &a.Owner, u.Owner)
	applyField(&e, "deploymentEnv", &a.Environment, u.Environment)
	applyField(&e, "role", &a.Role, u.Role)
	applyField(&e, "status", &a.Status, u.Status)
	if u.Capabilities != nil {
		if !slices.Equal(a.Capabilities, u.Capabilities) {
			e.changed = append(e.changed, "capabilities")
		}
		a.Capabilities = u.Capabilities
	}
	a.check(e.problems)
	e.problems.CheckText("displayName", a.DisplayName, maxLabelLength)
	checkRole(e.problems, a.Role)
	CheckStatus(e.problems, a.Status)
	if len(e.changed) > 0 {
		a.UpdatedAt = stamp.Now()
	}
	return a, e.changed, e.problems.Err()
}

// CheckStatus records why the text is not an agent's status.
func CheckStatus(problems fault.Fields, status Status) {
	checkOneOf(problems, "status", string(status), []string{string(Active), string(Suspended), string(Decommissioned)})
}

type changeSet struct {
	problems fault.Fields
	changed  []string
}

func applyField[T ~string](e *changeSet, name string, field, value *T) {
	if value == nil {
		return
	}
	e.problems.Check(*value != "", name, "must not be empty")
	if *field != *value {
		*field = *value
		e.changed = append(e.changed, name)
	}
}
