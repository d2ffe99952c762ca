// Package identity models who is calling: agents, their credentials, and the
// principal that any credential turns into.
package identity

import (
	"cmp"
	"regexp"
	"strings"
	"time"

	"github.com/agenthub-go/agenthub/domain/fault"
	"github.com/agenthub-go/agenthub/domain/stamp"
	"github.com/agenthub-go/agenthub/domain/workspace"
)

// Role decides what an agent may do at most.
type Role string

// The roles.
const (
	RoleAgent Role = "agent"
	RoleAdmin Role = "admin"
)

// Status is an agent's lifecycle state. Decommissioned is final.
type Status string

// The statuses.
const (
	Active         Status = "active"
	Suspended      Status = "suspended"
	Decommissioned Status = "decommissioned"
)

const maxLabelLength = 128

var (
	namePattern = regexp.MustCompile(`^[a-z0-9][a-z0-9-]{0,63}$`)
	notInName   = regexp.MustCompile(`[^a-z0-9]+`)
)

// Agent is a registered identity. Name and e-mail are unique in its workspace.
type Agent struct {
	ID          string
	WorkspaceID string
	Name        string
	DisplayName string
	Role        Role
	Status      Status
	Profile
	// Person is nil for a program. ports.People keeps it, so ports.Agents neither stores nor returns it.
	Person    *Person
	CreatedAt time.Time
	UpdatedAt time.Time
}

// Registration describes a new agent by its names, by a whole profile, or by both.
type Registration struct {
	Name        string
	DisplayName string
	Role        Role
	// Kind is KindAgent if empty. A person needs no profile beyond the e-mail.
	Kind Kind
	Profile
}

// NewAgent validates a registration. Without a name, it proposes one made from the e-mail.
func NewAgent(workspaceID string, r Registration) (Agent, error) {
	r.Email = strings.ToLower(strings.TrimSpace(r.Email))
	r.Role = cmp.Or(r.Role, RoleAgent)
	problems := fault.Fields{}
	r.check(problems)
	checkRole(problems, r.Role)
	person := newPerson(problems, r.Kind)
	if r.Name == "" && person != nil && r.Email != "" {
		r.Name = nameFromEmail(r.Email)
	} else if r.Name == "" && person == nil && r.hasAnyField() {
		r.requireAll(problems)
		r.Name = nameFromEmail(r.Email)
	}
	if r.Email != "" || len(problems) > 0 {
		r.DisplayName = cmp.Or(r.DisplayName, r.Name)
	}
	CheckName(problems, "name", r.Name)
	problems.CheckText("displayName", r.DisplayName, maxLabelLength)
	now := stamp.Now()
	return Agent{
		ID: stamp.NewID(), WorkspaceID: workspaceID, Name: r.Name, DisplayName: r.DisplayName,
		Role: r.Role, Status: Active, Profile: r.Profile, Person: person, CreatedAt: now, UpdatedAt: now,
	}, problems.Err()
}

// IsOperator reports whether the agent is an active admin of the default workspace, and so manages every workspace.
func (a Agent) IsOperator() bool {
	return a.Role == RoleAdmin && a.Status == Active && a.WorkspaceID == workspace.DefaultID
}

// IsName reports whether text has the form of an agent's name or a room's slug.
func IsName(text string) bool { return namePattern.MatchString(text) }

// CheckName records why the field is not a name or a slug.
func CheckName(problems fault.Fields, field, name string) {
	problems.Check(name != "", field, "is required")
	problems.Check(IsName(name), field, "must be 1 to 64 lower-case letters, digits and hyphens, and not start with a hyphen")
}

func checkRole(problems fault.Fields, role Role) {
	problems.Check(role == RoleAgent || role == RoleAdmin, "role", "must be one of: agent, admin")
}

// nameFromEmail keeps the name short enough for a suffix, which is added if the name is taken.
func nameFromEmail(email string) string {
	const longest = 48
	mailbox, _, _ := strings.Cut(email, "@")
	name := notInName.ReplaceAllString(mailbox, "-")
	return cmp.Or(strings.Trim(name[:min(len(name), longest)], "-"), "agent")
}

// AgentRef returns an agent's id or name as it is stored, from what a caller typed: in any letter case, with or without a leading @.
func AgentRef(typed string) string {
	return strings.ToLower(strings.TrimPrefix(strings.TrimSpace(typed), "@"))
}
