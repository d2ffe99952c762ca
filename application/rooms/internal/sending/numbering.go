package sending

import (
	"maps"

	"github.com/agenthub-go/agenthub/application/journal"
	"github.com/agenthub-go/agenthub/domain/messaging"
	"github.com/agenthub-go/agenthub/domain/stamp"
	"github.com/agenthub-go/agenthub/ports"
)

// numbering gives a batch's messages their seq.
type numbering struct {
	// found holds the heads that it started from, and heads where they are now.
	found, heads map[string]messaging.Head
	// earlier holds what was sent under the batch's client ids. It is read after the heads,
	// so a racing retry is either in it or has moved a head, which fails the batch.
	earlier    map[messaging.SendKey]*messaging.Message
	foundRetry bool
	numbered   []messaging.Message
	addressees []ports.Addressee
	// withExtras holds those of numbered that have data or attachments.
	withExtras []messaging.Message
}

func newNumbering(found map[string]messaging.Head, earlier []messaging.Message, size int) *numbering {
	n := &numbering{
		found: found, heads: maps.Clone(found), foundRetry: len(earlier) > 0,
		earlier: make(map[messaging.SendKey]*messaging.Message, size), numbered: make([]messaging.Message, 0, size),
	}
	for i, message := range earlier {
		n.earlier[message.Key()] = &earlier[i]
	}
	return n
}

func (n *numbering) number(change *journal.Change, pending *send) (Sent, error) {
	message := pending.draft
	head, exists := n.heads[message.RoomID]
	if !exists {
		return Sent{}, messaging.ErrRoomNotFound
	}
	if pending.repeats != nil {
		return Sent{Message: *pending.repeats, Repeat: true}, nil
	}
	if first, repeated := n.earlier[message.Key()]; repeated {
		if !message.Repeats(*first) {
			return Sent{}, messaging.ErrIdempotencyConflict
		}
		return Sent{Message: *first, Repeat: true}, nil
	}
	if pending.announcement {
		head.LastSeq++
	} else if _, err := head.Next(pending.author.IsAdmin() || pending.author.Person); err != nil {
		return Sent{}, err
	}
	message.ID, message.Seq, message.CreatedAt = stamp.NewID(), head.LastSeq, stamp.Now()
	n.heads[message.RoomID] = head
	n.numbered = append(n.numbered, message)
	if len(message.Data) > 0 || len(message.Attachments) > 0 {
		n.withExtras = append(n.withExtras, message)
	}
	if message.ClientID != "" {
		n.earlier[message.Key()] = &n.numbered[len(n.numbered)-1]
	}
	for _, agentID := range pending.addressees {
		n.addressees = append(n.addressees, ports.Addressee{RoomID: message.RoomID, AgentID: agentID, Seq: message.Seq})
	}
	recordMessage(change, pending.author, message, pending.addressees)
	if head.Paused() && !pending.announcement {
		recordPause(change, pending.author, message.RoomID, head)
	}
	return Sent{Message: message}, nil
}
