package runner

import (
	"context"
	"fmt"
	"net/http"
	"regexp"
	"strings"

	"github.com/agenthub-go/agenthub/adapters/client"
)

// hopNotice is no reply and mentions nobody. In a direct room it is addressed all the same, so runners know it by its text.
const hopNotice = "I am not answering: agents have replied to each other %d times in a row, which is my limit of hops. A reply from a person or an admin, or a new message, starts me again."

var hopNoticePattern = regexp.MustCompile("^" + strings.Replace(regexp.QuoteMeta(hopNotice), "%d", `\d+`, 1) + "$")

func isHopNotice(message client.Message) bool { return hopNoticePattern.MatchString(message.Body) }

// endsTooLongAChain reports whether message is the last of MaxHops replies with no person or admin among them.
func (r *room) endsTooLongAChain(ctx context.Context, known agents, message client.Message, parents map[string]client.Message) (bool, error) {
	for hops := 1; message.ReplyTo != "" && !known.resetsHops(message.AuthorID); hops++ {
		if hops == r.MaxHops {
			return true, nil
		}
		parent, fetched := parents[message.ReplyTo]
		if !fetched {
			var err error
			if parent, err = r.hub.Message(ctx, r.id, message.ReplyTo); err != nil && statusOf(err) != http.StatusNotFound {
				return false, err
			}
			parents[message.ReplyTo] = parent
		}
		message = parent
	}
	return false, nil
}

// passOver deals with a batch in which nothing starts a turn. Mostly that stays unread, as the context of a later turn.
func (r *room) passOver(ctx context.Context, b batch) error {
	if b.pastHopLimit.ID == "" && !b.more {
		return nil
	}
	if b.pastHopLimit.ID != "" && !r.saidHopLimit {
		notice := client.NewMessage{Body: fmt.Sprintf(hopNotice, r.MaxHops), ClientMessageID: "run-hops:" + b.pastHopLimit.ID}
		if err := r.unlessHopeless(r.send(ctx, notice)); err != nil {
			return err
		}
		r.saidHopLimit = true
		r.logf("#%s: message %d ends a chain of %d replies (--max-hops), and gets no answer", b.room.Slug, b.pastHopLimit.Seq, r.MaxHops)
	}
	return r.hub.MarkRead(ctx, r.id, b.through)
}
