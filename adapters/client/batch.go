package client

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
)

// What one request of SendAll holds at most. The hub takes a body of 1 MiB.
const (
	batchMessages = 100
	batchBytes    = 900 << 10
)

// SendAll is [Client.Send] for many messages, in order. Up to 100 share a request and a disk flush.
//
// It returns a Message for each one given. That is the zero Message for one that was not stored, and the error then says why.
// After an error it starts no further request. Give each message a ClientMessageID to be able to repeat the whole call.
func (c *Client) SendAll(ctx context.Context, room string, messages []NewMessage) ([]Message, error) {
	sent, encoded := make([]Message, len(messages)), make([]json.RawMessage, len(messages))
	for i, message := range messages {
		err := message.prepare()
		if err == nil {
			encoded[i], err = json.Marshal(message)
		}
		if err != nil {
			return sent, fmt.Errorf("message %d: %w", i, err)
		}
	}
	for first := 0; first < len(encoded); {
		batch := nextBatch(encoded[first:])
		answer, err := c.sendBatch(ctx, room, batch)
		if err != nil {
			return sent, fmt.Errorf("the batch from message %d: %w", first, err)
		}
		for i, result := range answer.Results[:min(len(answer.Results), len(batch))] {
			if sent[first+i] = result.Message; result.Error != nil {
				err = errors.Join(err, fmt.Errorf("message %d: %w", first+i, result.Error))
			}
		}
		if err != nil {
			return sent, err
		}
		first += len(batch)
	}
	return sent, nil
}

func nextBatch(messages []json.RawMessage) []json.RawMessage {
	size := 0
	for i, message := range messages {
		if size += len(message); i == batchMessages || i > 0 && size > batchBytes {
			return messages[:i]
		}
	}
	return messages
}

type batchAnswer struct {
	Results []struct {
		Status  int     `json:"status"`
		Message Message `json:"message"`
		Error   *Error  `json:"error"`
	} `json:"results"`
}

func (c *Client) sendBatch(ctx context.Context, room string, batch []json.RawMessage) (batchAnswer, error) {
	r := post(map[string][]json.RawMessage{"messages": batch}, "/api/v1/rooms/{}/message-batches", room).asIdempotent()
	answer, err := fetch[batchAnswer](ctx, c, r)
	for _, result := range answer.Results {
		if result.Error != nil {
			result.Error.Status = result.Status
		}
	}
	return answer, err
}
