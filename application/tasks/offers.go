package tasks

import (
	"cmp"
	"math"
	"slices"

	"github.com/agenthub-go/agenthub/domain/task"
	"github.com/agenthub-go/agenthub/ports"
)

// fewAudiences is how many audiences it is cheaper to list than to search among.
const fewAudiences = 16

// offers holds the front of each part of the queue that some claims may take from.
type offers struct {
	// of holds each claim's places in fronts.
	of     map[*claim][]int
	fronts [][]ports.TaskEntry
	picked map[string]bool
}

// offersTo reads enough of each front that every claim can have its fill.
func (tx *transaction) offersTo(claims []*claim) (offers, error) {
	o := offers{of: map[*claim][]int{}, picked: map[string]bool{}}
	audiences, err := tx.audiencesFor(claims)
	if err != nil {
		return o, err
	}
	var selections []ports.TaskSelection
	for _, audience := range audiences {
		first, demand, places := len(selections), 0, map[ports.TaskSelection]int{}
		for _, c := range claims {
			if !c.fits(audience) || !tx.inRoom(c.caller.AgentID, audience.RoomID) {
				continue
			}
			demand += c.limit
			for _, selection := range c.selections(audience) {
				if _, listed := places[selection]; !listed {
					places[selection], selections = len(selections), append(selections, selection)
				}
				o.of[c] = append(o.of[c], places[selection])
			}
		}
		for i := first; i < len(selections); i++ {
			selections[i].Limit = demand
		}
	}
	if o.fronts, err = tx.store.Tasks.Next(tx.ctx, tx.workspaceID, selections); err != nil {
		return o, err
	}
	for c, places := range o.of {
		o.of[c] = slices.DeleteFunc(places, func(place int) bool { return len(o.fronts[place]) == 0 })
	}
	return o, nil
}

func (c *claim) selections(audience task.Audience) (selections []ports.TaskSelection) {
	if c.creatorIDs == nil {
		return []ports.TaskSelection{{Audience: audience, Queue: c.queue}}
	}
	for _, creatorID := range c.creatorIDs {
		selections = append(selections, ports.TaskSelection{Audience: audience, Queue: c.queue, CreatorID: creatorID})
	}
	return selections
}

// pick takes the claim's most urgent tasks, as many as it asked for and as fit in an answer.
func (o offers) pick(c *claim) (ids []string) {
	for size := 0; len(ids) < c.limit; {
		var best *ports.TaskEntry
		for _, place := range o.of[c] {
			for len(o.fronts[place]) > 0 && o.picked[o.fronts[place][0].ID] {
				o.fronts[place] = o.fronts[place][1:]
			}
			if front := o.fronts[place]; len(front) > 0 && (best == nil || goesBefore(front[0], *best)) {
				best = &front[0]
			}
		}
		if best == nil {
			break
		}
		if size += best.Size; size > maxAnswerBytes && len(ids) > 0 {
			break
		}
		ids, o.picked[best.ID] = append(ids, best.ID), true
	}
	return ids
}

func goesBefore(a, b ports.TaskEntry) bool {
	return cmp.Or(cmp.Compare(a.Priority, b.Priority), cmp.Compare(a.Number, b.Number)) < 0
}

// audiencesFor returns the audiences of claimable tasks that the claims may belong to, and loads the memberships that decide it.
//
// Usually a workspace has few, and one query lists them. Where it has many, the search narrows
// to the claimers themselves, then to their rooms, then to their capabilities, so that tasks
// which are meant for others cost nothing however many audiences they have.
func (tx *transaction) audiencesFor(claims []*claim) (audiences []task.Audience, err error) {
	var agentIDs, roomIDs []string
	for _, c := range claims {
		agentIDs = append(agentIDs, c.caller.AgentID)
	}
	keys, crowded, err := tx.listAudiences([]string{""}, fewAudiences)
	if err == nil && len(crowded) > 0 {
		keys, err = tx.searchAudiences(claims, agentIDs)
	}
	for _, key := range distinct(keys) {
		audience := task.ParseAudience(key)
		if audiences = append(audiences, audience); audience.RoomID != "" {
			roomIDs = append(roomIDs, audience.RoomID)
		}
	}
	if err != nil {
		return nil, err
	}
	return audiences, tx.loadMemberships(agentIDs, roomIDs)
}

func (tx *transaction) searchAudiences(claims []*claim, agentIDs []string) ([]string, error) {
	prefixes := []string{task.KeyPrefix("")}
	for _, agentID := range agentIDs {
		prefixes = append(prefixes, task.KeyPrefix(agentID))
	}
	byAssignee, crowded, err := tx.listAudiences(prefixes, fewAudiences)
	if err != nil || len(crowded) == 0 {
		return byAssignee, err
	}
	rooms, err := tx.store.Tasks.RoomsOf(tx.ctx, distinct(slices.Clone(agentIDs)), nil)
	if err != nil {
		return nil, err
	}
	byRoom, crowded, err := tx.listAudiences(narrow(crowded, claims, func(c *claim) (next []string) {
		for _, roomID := range append(rooms[c.caller.AgentID], "") {
			next = append(next, task.KeyPrefix(roomID))
		}
		return next
	}), fewAudiences)
	if err != nil {
		return nil, err
	}
	byCapability, _, err := tx.listAudiences(narrow(crowded, claims, func(c *claim) (next []string) {
		for _, capability := range c.capabilities {
			next = append(next, task.CapabilityPrefix(capability))
		}
		return append(next, task.KeyPrefix(""))
	}), math.MaxInt32-1)
	return slices.Concat(byAssignee, byRoom, byCapability), err
}

// narrow continues each prefix with what fits the claims that its assignee allows.
func narrow(prefixes []string, claims []*claim, next func(*claim) []string) (longer []string) {
	for _, prefix := range prefixes {
		assigneeID := task.ParseAudience(prefix).AssigneeID
		for _, c := range claims {
			if assigneeID != "" && assigneeID != c.caller.AgentID {
				continue
			}
			for _, part := range next(c) {
				longer = append(longer, prefix+part)
			}
		}
	}
	return longer
}

// listAudiences returns the keys under each prefix that has at most limit of them, and the prefixes that have more.
func (tx *transaction) listAudiences(prefixes []string, limit int) (keys, crowded []string, err error) {
	prefixes = distinct(prefixes)
	found, err := tx.store.Tasks.Audiences(tx.ctx, tx.workspaceID, prefixes, limit+1)
	for i, under := range found {
		if len(under) > limit {
			crowded = append(crowded, prefixes[i])
		} else {
			keys = append(keys, under...)
		}
	}
	return keys, crowded, err
}
