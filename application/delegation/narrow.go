package delegation

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"
	"time"
	"unicode"

	"github.com/agenthub-go/agenthub/domain/fault"
	"github.com/agenthub-go/agenthub/domain/identity"
)

const (
	defaultActorName = "sub-agent"
	maxActorName     = 64
	maxRooms         = 50
	maxChain         = 8
)

func (r Request) validate(caller identity.Principal) error {
	problems := fault.Fields{}
	if r.ActorName != "" {
		problems.CheckText("actor_name", r.ActorName, maxActorName)
		// The chain is shown as names between > signs, so a name with one could pass for two.
		problems.Check(!strings.ContainsFunc(r.ActorName, func(c rune) bool { return c == '>' || !unicode.IsPrint(c) }),
			"actor_name", "must be printable text without a >")
	}
	problems.Check(r.Rooms == nil || len(r.Rooms) > 0 && len(r.Rooms) <= maxRooms, "rooms", "must name 1 to 50 rooms, separated by spaces")
	problems.Check(r.Lifetime == nil || *r.Lifetime >= time.Second, "expires_in", "must be at least 1")
	problems.Check(caller.Delegation == nil || len(caller.Delegation.Actors) < maxChain, "subject_token", "has been delegated 8 times, which is the most")
	return problems.Err()
}

func (s *Service) roomIDs(ctx context.Context, caller identity.Principal, refs []string) (ids []string, err error) {
	if refs == nil {
		return caller.ConfinedTo(), nil
	}
	for i, ref := range refs {
		room, err := s.rooms.MemberRoom(ctx, caller, ref)
		if fault.Is(err, fault.NotFound) || fault.Is(err, fault.Forbidden) {
			return nil, fault.Field("rooms", fmt.Sprintf("must be rooms of the agent that subject_token reaches, and entry %d is not", i+1))
		} else if err != nil {
			return nil, err
		}
		ids = append(ids, room.ID)
	}
	slices.Sort(ids)
	return slices.Compact(ids), nil
}

// scopes leaves out of a confined token what is not about rooms, as RFC 6749 section 3.3 allows.
func scopes(caller identity.Principal, list string, confined bool) (identity.Scopes, error) {
	open := caller.Scopes()
	wanted, unknown := identity.ParseScopes(list)
	valid := len(unknown) == 0 && open.Has(wanted)
	if confined {
		open &= identity.RoomScopes
	}
	granted := cmp.Or(wanted, open) & open
	if !valid || granted == 0 {
		return 0, identity.ErrInvalidScope.Saying("scope may hold only these for this token: %s", open)
	}
	return granted, nil
}

// audience names no other service, since that would know nothing of the token's rooms or parent.
func (s *Service) audience(caller identity.Principal, resources []string) ([]string, error) {
	whole := !caller.MCPOnly
	if len(resources) > 0 {
		whole = !s.authority.OnlyForMCP(resources)
	}
	switch {
	case slices.ContainsFunc(resources, func(resource string) bool { return !s.authority.MeansHub(resource) }):
		return nil, identity.ErrInvalidTarget.Saying("A delegated token is only for this hub or its /mcp")
	case whole && caller.MCPOnly:
		return nil, identity.ErrInvalidTarget.Saying("subject_token is for /mcp alone")
	case whole:
		return []string{s.settings.Issuer}, nil
	default:
		return []string{s.settings.Issuer + "/mcp"}, nil
	}
}

func (s *Service) expiry(ctx context.Context, caller identity.Principal, now time.Time, lifetime *time.Duration) (end time.Time, err error) {
	parentEnd := caller.JWT.ExpiresAt
	if caller.JWT.ID == "" {
		if parentEnd, err = s.authority.SecretExpiry(ctx, caller); err != nil {
			return end, err
		}
	}
	// A signing key stays published only for the lifetime of an access token.
	end = now.Add(min(*cmp.Or(lifetime, &s.settings.AccessTokenTTL), s.settings.AccessTokenTTL))
	if !parentEnd.IsZero() && parentEnd.Before(end) {
		end = parentEnd
	}
	if end = end.Truncate(time.Second); !end.After(now) {
		return end, fault.Field("subject_token", "is about to expire")
	}
	return end, nil
}
