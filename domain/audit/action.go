package audit

import "slices"

// Action names what an audit event records.
type Action string

// The actions.
//
//nolint:gosec // some name credentials, but none is one
const (
	AgentCreated        Action = "agent.created"
	AgentUpdated        Action = "agent.updated"
	AgentSuspended      Action = "agent.suspended"
	AgentReactivated    Action = "agent.reactivated"
	AgentDecommissioned Action = "agent.decommissioned"
	CredentialGenerated Action = "credential.generated"
	CredentialRotated   Action = "credential.rotated"
	CredentialRevoked   Action = "credential.revoked"
	TokenIssued         Action = "token.issued"
	TokenRevoked        Action = "token.revoked"
	TokenIntrospected   Action = "token.introspected"
	AuthFailed          Action = "auth.failed"
	KeyRotated          Action = "key.rotated"
	MasterKeyRotated    Action = "master_key.rotated"
	RoomCreated         Action = "room.created"
	RoomUpdated         Action = "room.updated"
	RoomDeleted         Action = "room.deleted"
	RoomPolicyChanged   Action = "room_policy.changed"
	MemberAdded         Action = "member.added"
	MemberRemoved       Action = "member.removed"
	MessageSent         Action = "message.sent"
	WorkspaceCreated    Action = "workspace.created"
	WorkspaceRegistered Action = "workspace.registered"
	WorkspaceDeleted    Action = "workspace.deleted"
	ProposalCreated     Action = "proposal.created"
	ProposalValidated   Action = "proposal.validated"
	ProposalApproved    Action = "proposal.approved"
	ProposalRejected    Action = "proposal.rejected"
	ProposalApplied     Action = "proposal.applied"
	ProposalExpired     Action = "proposal.expired"
	WebhookCreated      Action = "webhook.created"
	WebhookDisabled     Action = "webhook.disabled"
	WebhookDeleted      Action = "webhook.deleted"
	WebhookReplayed     Action = "webhook.replayed"
	KillSwitchChanged   Action = "kill_switch.changed"
	FileUploaded        Action = "file.uploaded"
	FileDeleted         Action = "file.deleted"
	QuotaChanged        Action = "quota.changed"
	RateLimitsChanged   Action = "rate_limits.changed"
	MessageDeleted      Action = "message.deleted"

	PersonLinked          Action = "person.linked"
	AgentAssigned         Action = "agent.assigned"
	AgentUnassigned       Action = "agent.unassigned"
	ApprovalPolicyChanged Action = "approval_policy.changed"
)

// Actions lists every action.
func Actions() []Action {
	return []Action{
		AgentCreated, AgentUpdated, AgentSuspended, AgentReactivated, AgentDecommissioned,
		CredentialGenerated, CredentialRotated, CredentialRevoked,
		TokenIssued, TokenRevoked, TokenIntrospected, AuthFailed, KeyRotated, MasterKeyRotated,
		RoomCreated, RoomUpdated, RoomDeleted, RoomPolicyChanged, MemberAdded, MemberRemoved, MessageSent,
		WorkspaceCreated, WorkspaceRegistered, WorkspaceDeleted,
		ProposalCreated, ProposalValidated, ProposalApproved, ProposalRejected, ProposalApplied, ProposalExpired,
		WebhookCreated, WebhookDisabled, WebhookDeleted, WebhookReplayed, KillSwitchChanged,
		TaskCreated, TaskUpdated, TaskClaimed, TaskCompleted, TaskFailed, TaskReleased, TaskExpired, TaskCancelled, TaskRetried,
		LockAcquired, LockReleased, RateLimitsChanged,
		FileUploaded, FileDeleted, QuotaChanged, MessageDeleted,
		PersonLinked, AgentAssigned, AgentUnassigned, ApprovalPolicyChanged,
	}
}

// Type returns the name that the API shows in an event's "type" field. For most actions it is the action itself.
func (a Action) Type() string {
	switch a {
	case AgentCreated:
		return "agent-created"
	case CredentialGenerated:
		return "token-issued"
	case CredentialRevoked:
		return "token-revoked"
	case TokenIssued:
		return "jwt-issued"
	case RoomCreated:
		return "room-created"
	case MessageSent:
		return "message-sent"
	default:
		return string(a)
	}
}

// ParseAction accepts an action under either of its names.
func ParseAction(name string) (Action, bool) {
	actions := Actions()
	i := slices.IndexFunc(actions, func(a Action) bool { return string(a) == name || a.Type() == name })
	if i < 0 {
		return "", false
	}
	return actions[i], true
}
