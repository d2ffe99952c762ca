package identity

// The names of the built-in agents. No other agent can have them, and only the hub acts as these.
const (
	// PublicAgentName asks the public API's questions in a room.
	PublicAgentName = "public-api"
	// HubAgentName posts what the hub itself has to say, such as the outcome of a task.
	HubAgentName = "agenthub-system"
)

// ErrBuiltIn refuses what would let someone act as a built-in agent, or end it.
var ErrBuiltIn = ErrForbidden.Saying("The agent is built in: it has no credentials, keeps its role, and can only be suspended")

// BuiltIn reports whether the hub made the agent for itself.
func (a Agent) BuiltIn() bool { return a.Name == PublicAgentName || a.Name == HubAgentName }
