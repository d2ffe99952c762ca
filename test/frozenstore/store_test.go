package frozenstore_test

import "github.com/agenthub-go/agenthub/ports"

// frozenDatabase stands for a store that was written for the release. It is a built-in store with everything newer hidden.
type frozenDatabase struct{ releasedDatabase }

// Storage sets only the released fields. Each wrapper hides any other methods, so a type assertion cannot find them.
func (d frozenDatabase) Storage() ports.Storage {
	s := d.releasedDatabase.Storage()
	return ports.Storage{
		Transactor:      struct{ releasedTransactor }{s.Transactor},
		Facts:           struct{ releasedFacts }{s.Facts},
		Notices:         struct{ releasedNotices }{s.Notices},
		Workspaces:      struct{ releasedWorkspaces }{s.Workspaces},
		Registrations:   struct{ releasedRegistrations }{s.Registrations},
		KillSwitches:    struct{ releasedKillSwitches }{s.KillSwitches},
		Agents:          struct{ releasedAgents }{s.Agents},
		Credentials:     struct{ releasedCredentials }{s.Credentials},
		Revocations:     struct{ releasedRevocations }{s.Revocations},
		SigningKeys:     struct{ releasedSigningKeys }{s.SigningKeys},
		TokenUsage:      struct{ releasedTokenUsage }{s.TokenUsage},
		Rooms:           struct{ releasedRooms }{s.Rooms},
		Members:         struct{ releasedMembers }{s.Members},
		Messages:        struct{ releasedMessages }{s.Messages},
		Search:          struct{ releasedSearch }{s.Search},
		Presence:        struct{ releasedPresence }{s.Presence},
		Audit:           struct{ releasedAuditLog }{s.Audit},
		AuditChain:      struct{ releasedAuditChain }{s.AuditChain},
		AuditForwarding: struct{ releasedAuditForwarding }{s.AuditForwarding},
		Events:          struct{ releasedEventLog }{s.Events},
		Proposals:       struct{ releasedProposals }{s.Proposals},
		Webhooks:        struct{ releasedWebhooks }{s.Webhooks},
		Deliveries:      struct{ releasedDeliveries }{s.Deliveries},
	}
}
