package realtime

import (
	"context"
	"encoding/json"
	"time"

	"github.com/agenthub-go/agenthub/adapters/internal/input"
	"github.com/agenthub-go/agenthub/adapters/internal/wire"
	"github.com/agenthub-go/agenthub/application/rooms"
	"github.com/agenthub-go/agenthub/domain/fault"
)

const (
	sendEvent = "message:send"
	// maxUnstored bounds the bytes of one socket's sends that wait for a commit. Past it, the socket is not read.
	maxUnstored = 512 << 10
	// minSendWeight bounds their number too, to 128.
	minSendWeight = maxUnstored / 128
)

// request is an event from the client.
type request struct {
	name string
	data json.RawMessage
	ack  func(reply json.RawMessage)
}

type sendRequest struct {
	roomRequest
	wire.Draft
}

type sentReply struct {
	MessageID string `json:"messageId"`
	Seq       int64  `json:"seq"`
}

// handle takes one event; the transport never calls it for two at once. Consecutive sends overlap, so that
// they share a commit. Anything else waits for them, so effects and acknowledgements keep their order.
func (c *client) handle(r request) {
	if len(r.data) == 0 || string(r.data) == "null" {
		r.data = json.RawMessage("{}")
	}
	run, known := events[r.name]
	switch {
	case r.name == sendEvent:
		c.attempt(r, c.startSend)
	case known:
		c.attempt(r, c.afterSends(run))
	default:
		r.name = "unknown"
		c.attempt(r, c.afterSends(refuseUnknown))
	}
}

// attempt charges the rate limit and calls start, which acknowledges the request unless it returns an error.
func (c *client) attempt(r request, start func(request) error) {
	if c.session == nil {
		return
	}
	flooding, err := c.rate.Charge(time.Now())
	if err == nil {
		err = start(r)
	}
	if err == nil {
		return
	}
	c.awaitSends()
	c.fail(r, err)
	if flooding || fault.Is(err, fault.Unauthenticated) {
		c.session.Close()
		c.closeFor(fault.From(err).Kind)
	}
}

func (c *client) afterSends(run event) func(request) error {
	return func(r request) error {
		c.awaitSends()
		started := time.Now()
		reply, err := run(context.Background(), c, r.data)
		c.server.metrics.EventHandled(r.name, time.Since(started))
		if err == nil {
			r.ack(reply)
		}
		return err
	}
}

func (c *client) startSend(r request) error {
	weight := int64(min(max(len(r.data), minSendWeight), maxUnstored))
	_ = c.unstored.Acquire(context.Background(), weight) // fails only when its context ends
	started := time.Now()
	release := func() {
		c.server.metrics.EventHandled(sendEvent, time.Since(started))
		c.unstored.Release(weight)
	}
	queued := false
	defer func() {
		if !queued { // also after a panic, or closing the socket would wait for ever
			release()
		}
	}()
	var message sendRequest
	if err := input.JSON(r.data, &message); err != nil {
		return err
	}
	err := c.server.rooms.StartSend(context.Background(), c.caller, message.RoomID, message.Draft.Draft(), func(sent rooms.Sent, err error) {
		defer release()
		if err != nil {
			c.fail(r, err)
		} else {
			r.ack(encode(sentReply{MessageID: sent.ID, Seq: sent.Seq}))
		}
	})
	queued = err == nil
	return err
}

// awaitSends returns once every send has been acknowledged.
func (c *client) awaitSends() {
	_ = c.unstored.Acquire(context.Background(), maxUnstored)
	c.unstored.Release(maxUnstored)
}

func (c *client) fail(r request, err error) {
	var named struct {
		ID string `json:"requestId"`
	}
	_ = input.JSON(r.data, &named) // the id is sent back if it can be read at all
	reported := c.report(err, named.ID)
	r.ack(encode(failedAckJSON{Error: reported.Message, Code: reported.Code, Details: reported.Details}))
}
