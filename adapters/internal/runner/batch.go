package runner

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"

	"github.com/agenthub-go/agenthub/adapters/client"
	"github.com/agenthub-go/agenthub/domain/identity"
)

const (
	pageSize = 100
	// promptBudget is how many bytes of messages one prompt has. A single addressed message may exceed it.
	promptBudget = 64 << 10
)

// batch is the unread messages of a room that one turn deals with.
type batch struct {
	room    client.Room
	agents  agents
	members map[string]client.Member
	// readSeq and through enclose the batch: it starts after the one, and ends with the other.
	readSeq, through int64
	// questions are the addressed messages that start the turn, oldest first.
	questions []client.Message
	// pastHopLimit is the newest addressed message that ends too long a chain, if any does.
	pastHopLimit client.Message
	// more means that addressed messages wait after through.
	more bool
}

// readBatch must be called with the room's lock.
func (r *room) readBatch(ctx context.Context) (b batch, err error) {
	// The room comes first, so that every addressed message up to its LastSeq is in the inbox read after it.
	if b.room, err = r.hub.Room(ctx, r.id); err != nil {
		return b, err
	}
	page, err := r.hub.Inbox(ctx, client.InboxQuery{Room: r.id, Addressed: true, Limit: pageSize})
	if err != nil || len(page.Messages) == 0 {
		return b, err
	}
	if b.through, b.more = page.Messages[len(page.Messages)-1].Seq, page.HasMore; !b.more {
		b.through = max(b.through, b.room.LastSeq)
	}
	if b.agents, err = r.directory.covering(ctx, r.hub, page.Messages); err != nil {
		return b, err
	}
	members, err := r.hub.Members(ctx, r.id)
	if err != nil {
		return b, err
	}
	b.members = map[string]client.Member{}
	for _, member := range members {
		b.members[member.AgentID] = member
	}
	b.readSeq = b.members[r.me.ID].ReadSeq
	return b, r.chooseQuestions(ctx, &b, page.Messages)
}

func (r *room) chooseQuestions(ctx context.Context, b *batch, addressed []client.Message) error {
	parents, size, closed := map[string]client.Message{}, 0, false
	for _, message := range addressed {
		if !r.listensTo(*b, message) || isHopNotice(message) || isErased(message) {
			continue
		}
		if tooLong, err := r.endsTooLongAChain(ctx, b.agents, message, parents); err != nil {
			return err
		} else if tooLong {
			b.pastHopLimit = message
			continue
		}
		size += len(b.transcribe(message, true))
		if len(b.questions) > 0 && (closed || size > promptBudget || r.failures[message.ID] > 0) {
			b.through, b.more = message.Seq-1, true
			break
		}
		if err := r.ownReplies.scan(ctx, r, message.Seq, b.room.LastSeq); err != nil {
			return err
		}
		// A message that has failed goes alone, so that it takes no other with it. One that has a reply may have ended
		// a turn that crashed before it marked anything read: ending here again, the new reply gets the same key.
		b.questions, closed = append(b.questions, message), r.failures[message.ID] > 0 || r.ownReplies.to[message.ID] > 0
	}
	return nil
}

// listensTo reports whether a message's author may reach the command at all.
func (r *room) listensTo(b batch, message client.Message) bool {
	name := b.nameOf(message.AuthorID)
	return len(r.From) == 0 || name == identity.HubAgentName || slices.Contains(r.From, name) || slices.Contains(r.From, message.AuthorID)
}

func isErased(message client.Message) bool {
	return !message.DeletedAt.IsZero()
}

// ownReplies finds the unread messages to which the agent has replied. It reads no message twice, however long the backlog.
type ownReplies struct {
	scanned int64
	// to maps a message's id to the seq of the reply.
	to map[string]int64
}

func (o *ownReplies) scan(ctx context.Context, r *room, after, newest int64) error {
	if o.to == nil {
		o.to = map[string]int64{}
	}
	maps.DeleteFunc(o.to, func(_ string, seq int64) bool { return seq < after })
	for o.scanned = max(o.scanned, after); o.scanned < newest; {
		page, err := r.hub.History(ctx, r.id, client.HistoryQuery{After: &o.scanned, Limit: pageSize})
		if err != nil || len(page.Messages) == 0 {
			return err
		}
		for _, message := range page.Messages {
			if o.scanned = message.Seq; message.AuthorID == r.me.ID && message.ReplyTo != "" {
				o.to[message.ReplyTo] = message.Seq
			}
		}
	}
	return nil
}

func (b batch) last() client.Message { return b.questions[len(b.questions)-1] }

func (b batch) nameOf(agentID string) string {
	return cmp.Or(b.agents[agentID].Name, b.members[agentID].Name, agentID)
}

func (b batch) subject() string {
	place := "#" + b.room.Slug
	if b.room.Direct {
		place = "direct"
	}
	return fmt.Sprintf("%s, message %d from %s", place, b.last().Seq, b.nameOf(b.last().AuthorID))
}

// otherAskers returns the members whom the reply must mention, since its replyTo reaches only the last.
func (b batch) otherAskers() (ids []string) {
	for _, question := range b.questions {
		if id := question.AuthorID; id != b.last().AuthorID && b.members[id].AgentID != "" && !slices.Contains(ids, id) {
			ids = append(ids, id)
		}
	}
	return ids
}
