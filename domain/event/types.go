package event

import (
	"regexp"
	"slices"
	"strings"

	"github.com/agenthub-go/agenthub/domain/fault"
	"github.com/agenthub-go/agenthub/domain/proposal"
	"github.com/agenthub-go/agenthub/domain/task"
)

// Type names what happened.
type Type string

// The event types. OfProposal and OfTask give those of proposals and tasks.
const (
	AgentCreated        Type = "AGENT_CREATED"
	AgentUpdated        Type = "AGENT_UPDATED"
	AgentSuspended      Type = "AGENT_SUSPENDED"
	AgentReactivated    Type = "AGENT_REACTIVATED"
	AgentDecommissioned Type = "AGENT_DECOMMISSIONED"
	MessageMentioned    Type = "MESSAGE_MENTIONED"
	MessageAddressed    Type = "MESSAGE_ADDRESSED"
	RoomPaused          Type = "ROOM_PAUSED"
	KillSwitchChanged   Type = "KILL_SWITCH_CHANGED"
	CommandReceived     Type = "AGENT_COMMAND_DRAFT_CREATED"
	ChatAnswered        Type = "AGENT_CHAT_RESPONSE_GENERATED"
	ConnectorReceived   Type = "CONNECTOR_INBOUND_RECEIVED"
)

const maxFilterTypes = 100

var (
	typePattern = regexp.MustCompile(`^[\w.:-]{1,128}$`)
	separators  = strings.NewReplacer("_", "", "-", "", ".", "", ":", "")
)

// OfProposal returns the type of the event that is logged when a proposal reaches the status.
func OfProposal(status proposal.Status) Type { return Type("PROPOSAL_" + status) }

// OfTask is the type of the event that tells of a task reaching a status.
func OfTask(status task.Status) Type { return Type("TASK_" + strings.ToUpper(string(status))) }

func knownTypes() []Type {
	types := []Type{
		AgentCreated, AgentUpdated, AgentSuspended, AgentReactivated, AgentDecommissioned,
		MessageMentioned, MessageAddressed, RoomPaused, KillSwitchChanged, CommandReceived, ChatAnswered, ConnectorReceived,
	}
	for _, status := range proposal.Statuses() {
		types = append(types, OfProposal(status))
	}
	for _, status := range task.Statuses() {
		types = append(types, OfTask(status))
	}
	return types
}

// Filter selects events by type. An empty one selects all.
type Filter []Type

// ParseFilter parses the type names of an input field; * selects all types. An unknown name is accepted,
// because a later version may define it. A known name in another spelling is an error.
func ParseFilter(problems fault.Fields, field string, names []string) (filter Filter) {
	if len(names) > maxFilterTypes {
		problems.Check(false, field, "must have at most 100 entries")
		return nil
	}
	if slices.Contains(names, "*") {
		return nil
	}
	for _, name := range names {
		name = strings.TrimSpace(name)
		problems.Check(typePattern.MatchString(name), field, "must hold event types such as PROPOSAL_APPROVED")
		for _, known := range knownTypes() {
			alike := strings.EqualFold(separators.Replace(name), separators.Replace(string(known)))
			problems.Check(!alike || name == string(known), field, "has a type that must be spelled "+string(known))
		}
		if !slices.Contains(filter, Type(name)) {
			filter = append(filter, Type(name))
		}
	}
	return filter
}

// Selects reports whether events of the type pass the filter.
func (f Filter) Selects(kind Type) bool { return len(f) == 0 || slices.Contains(f, kind) }
