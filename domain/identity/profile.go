package identity

import (
	"fmt"
	"net/mail"
	"regexp"
	"slices"
	"strings"

	"github.com/agenthub-go/agenthub/domain/fault"
)

const (
	maxEmailLength  = 254
	maxCapabilities = 256
)

var (
	agentTypes   = []string{"screener", "classifier", "orchestrator", "extractor", "summarizer", "router", "monitor", "custom"}
	environments = []string{"development", "staging", "production"}

	semanticVersion = regexp.MustCompile(
		`^(0|[1-9]\d*)\.(0|[1-9]\d*)\.(0|[1-9]\d*)(-[0-9A-Za-z-]+(\.[0-9A-Za-z-]+)*)?(\+[0-9A-Za-z-]+(\.[0-9A-Za-z-]+)*)?$`)
	capabilityPattern = regexp.MustCompile(`^[\w./-]{1,64}:[\w.*-]{1,64}$`)
)

// Profile is what the registry knows of an agent beyond its names. Any part may be unset.
type Profile struct {
	Email        string
	Type         string
	Version      string
	Capabilities []string
	Owner        string
	Environment  string
}

// CheckType records why the text is not an agent type.
func CheckType(problems fault.Fields, agentType string) {
	checkOneOf(problems, "agentType", agentType, agentTypes)
}

func checkOneOf(problems fault.Fields, field, value string, allowed []string) {
	problems.Check(slices.Contains(allowed, value), field, "must be one of: "+strings.Join(allowed, ", "))
}

func (p Profile) hasAnyField() bool {
	return p.Email+p.Type+p.Version+p.Owner+p.Environment != "" || p.Capabilities != nil
}

func (p Profile) requireAll(problems fault.Fields) {
	const reason = "is required when no name is given"
	problems.Check(p.Email != "", "email", reason)
	problems.Check(p.Type != "", "agentType", reason)
	problems.Check(p.Version != "", "version", reason)
	problems.Check(p.Capabilities != nil, "capabilities", reason)
	problems.Check(p.Owner != "", "owner", reason)
	problems.Check(p.Environment != "", "deploymentEnv", reason)
}

// check validates the parts that are set.
func (p Profile) check(problems fault.Fields) {
	if p.Email != "" {
		address, err := mail.ParseAddress(p.Email)
		problems.Check(err == nil && address.Address == p.Email, "email", "must be an e-mail address")
		problems.CheckText("email", p.Email, maxEmailLength)
	}
	if p.Type != "" {
		CheckType(problems, p.Type)
	}
	if p.Version != "" {
		problems.Check(semanticVersion.MatchString(p.Version), "version", "must be a semantic version such as 1.0.0")
		problems.CheckText("version", p.Version, maxLabelLength)
	}
	if p.Owner != "" {
		problems.CheckText("owner", p.Owner, maxLabelLength)
	}
	if p.Environment != "" {
		checkOneOf(problems, "deploymentEnv", p.Environment, environments)
	}
	if p.Capabilities != nil {
		count := len(p.Capabilities)
		problems.Check(count >= 1 && count <= maxCapabilities, "capabilities", fmt.Sprintf("must have 1 to %d entries", maxCapabilities))
	}
	for i, capability := range p.Capabilities {
		problems.Check(capabilityPattern.MatchString(capability), "capabilities", fmt.Sprintf("entry %d must have the form resource:action", i))
	}
}
