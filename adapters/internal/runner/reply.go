package runner

import (
	"context"
	"net/http"
	"strings"
	"unicode/utf8"

	"github.com/agenthub-go/agenthub/adapters/client"
)

const (
	longestMessage = 16384
	noReply        = "NO_REPLY"
)

// reply is the outcome of a batch's turn: the command's output, or a message in its place.
type reply struct {
	batch   batch
	output  *output
	message client.NewMessage
}

// post sends the reply under a key made from the question, so the hub takes only one, whoever sends it and however often.
func (r *room) post(ctx context.Context, answer *reply) (err error) {
	message := &answer.message
	if message.Body == "" {
		fits := func(text string) bool { return utf8.RuneCountInString(text) <= longestMessage }
		if message.Body, message.Attachments, err = r.publish(ctx, answer.output, fits); err != nil {
			return err
		}
	}
	if text := strings.TrimSpace(message.Body); text == "" || text == noReply {
		return nil
	}
	question := answer.batch.last()
	message.ReplyTo, message.ClientMessageID, message.Mentions = question.ID, "run:"+question.ID, answer.batch.otherAskers()
	if err = r.send(ctx, *message); statusOf(err) == http.StatusBadRequest { // an asker has left, or the question is gone
		message.Mentions = nil
		if err = r.send(ctx, *message); statusOf(err) == http.StatusBadRequest {
			message.ReplyTo = ""
			err = r.send(ctx, *message)
		}
	}
	return r.unlessHopeless(err)
}

func (r *room) send(ctx context.Context, message client.NewMessage) error {
	_, err := r.hub.Send(ctx, r.id, message)
	if client.ErrorCode(err) == client.CodeIdempotencyConflict {
		return nil // an earlier turn's answer is there
	}
	return err
}

// unlessHopeless drops a refusal that would block the room for ever, such as of a direct message to a retired agent.
// If it is the runner's own agent that is refused, marking the messages read fails next.
func (r *room) unlessHopeless(err error) error {
	if code := client.ErrorCode(err); !isRefusal(err) || code == client.CodeRoomPaused || code == client.CodeAgentKilled {
		return err
	}
	r.logf("the hub refused a message for room %s: %v", r.id, err)
	return nil
}

func (r *room) dropUnsent() {
	if r.unsent != nil && r.unsent.output != nil {
		r.unsent.output.close()
	}
	r.unsent = nil
}
