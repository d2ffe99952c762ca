package socketio

import (
	"context"
	"crypto/rand"
	"encoding/json"
	"errors"
	"slices"
	"time"

	"github.com/agenthub-go/agenthub/adapters/internal/wsconn"
	"github.com/agenthub-go/agenthub/adapters/socketio/internal/engine"
	"github.com/agenthub-go/agenthub/adapters/socketio/internal/packet"
)

// closeDelay is how long the transport stays open after the server's last DISCONNECT. Clients handle
// packets asynchronously, and would reconnect if the transport closed at once.
const closeDelay = 500 * time.Millisecond

var (
	errStrayBinary   = errors.New("a binary message that no packet announced")
	errMissingBinary = errors.New("a text message in place of an attachment")
	errAttachments   = errors.New("the attachments are larger than maxPayload")
	errNotConnected  = errors.New("the first packet is not CONNECT")
	errConnected     = errors.New("a second CONNECT to one namespace")
)

// client routes one engine session's packets to its sockets. The engine serializes its methods.
type client struct {
	server  *Server
	session *engine.Session
	values  context.Context
	sockets []*Socket
	greeted bool
	partial *partial
}

// partial is a packet that is waiting for its attachments.
type partial struct {
	packet      packet.Packet
	attachments [][]byte
	size        int64
}

func (c *client) Message(data []byte, binary bool) {
	var err error
	if binary {
		err = c.attach(data)
	} else {
		err = c.parse(data)
	}
	if err != nil {
		c.server.options.Logger.Debug("closing a socket.io client that broke the protocol", "error", err)
		c.session.Close()
	}
}

func (c *client) parse(data []byte) error {
	if c.partial != nil {
		return errMissingBinary
	}
	p, err := packet.Parse(data)
	switch {
	case err != nil:
		return err
	case p.Type == packet.Connect:
		return c.connect(p)
	case !c.greeted:
		return errNotConnected
	case p.Attachments > 0:
		c.partial = &partial{packet: p}
	default:
		c.dispatch(p, nil)
	}
	return nil
}

func (c *client) attach(data []byte) error {
	waiting := c.partial
	if waiting == nil {
		return errStrayBinary
	}
	if waiting.size += int64(len(data)); waiting.size > c.server.options.MaxPayload {
		return errAttachments
	}
	waiting.attachments = append(waiting.attachments, data)
	if len(waiting.attachments) == waiting.packet.Attachments {
		c.partial = nil
		c.dispatch(waiting.packet, waiting.attachments)
	}
	return nil
}

func (c *client) connect(p packet.Packet) error {
	c.greeted = true
	connected := c.server.namespace(p.Namespace)
	if connected == nil {
		refusal := json.RawMessage(`{"message":"Invalid namespace"}`)
		c.session.Send(encode(packet.Packet{Type: packet.ConnectError, Namespace: p.Namespace, Object: refusal}))
		return nil
	}
	if previous := c.find(p.Namespace); previous != nil {
		if !previous.gone.Load() {
			return errConnected
		}
		c.remove(previous, closeDelay)
	}
	c.session.Establish()
	reply := json.RawMessage(`{"sid":"` + rand.Text() + `"}`)
	c.session.Send(encode(packet.Packet{Type: packet.Connect, Namespace: p.Namespace, Object: reply}))

	handshake := Handshake{Context: c.values, Auth: p.Object}
	if handshake.Auth == nil {
		handshake.Auth = json.RawMessage("{}")
	}
	socket := &Socket{client: c, namespace: p.Namespace}
	socket.handler = connected(socket, handshake)
	c.sockets = append(c.sockets, socket)
	return nil
}

// dispatch ignores a packet for a namespace that the client is not in: the
// client may have sent it before it received a DISCONNECT.
func (c *client) dispatch(p packet.Packet, attachments [][]byte) {
	socket := c.find(p.Namespace)
	if socket == nil || socket.gone.Load() {
		return
	}
	switch p.Type {
	case packet.Event:
		event := Event{Name: p.Name, Args: p.Args, Attachments: attachments, id: p.ID}
		if p.HasID {
			event.ackTo = socket
		}
		socket.handler.Event(event)
	case packet.Ack:
		socket.handleAck(p.ID, p.Args, attachments)
	default:
		c.remove(socket, c.server.options.ConnectTimeout)
	}
}

func (c *client) find(namespace string) *Socket {
	for _, socket := range c.sockets {
		if socket.namespace == namespace {
			return socket
		}
	}
	return nil
}

// remove ends a socket, once. If it was the last one, the transport closes
// unless the client joins a namespace within linger.
func (c *client) remove(socket *Socket, linger time.Duration) {
	i := slices.Index(c.sockets, socket)
	if i < 0 {
		return
	}
	socket.gone.Store(true)
	if c.sockets = slices.Delete(c.sockets, i, i+1); len(c.sockets) == 0 {
		c.session.Expire(linger)
	}
	if wsconn.Panics(c.server.options.Logger, func() { socket.handler.Disconnected() }) {
		c.session.Close()
	}
}

func (c *client) Closed() {
	for len(c.sockets) > 0 {
		c.remove(c.sockets[0], 0)
	}
}
