package main

import (
	"bytes"
	"crypto/rand"
	"fmt"
	"log"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/gorilla/websocket"
)

// member is one connection: its token and the room it listens and sends to.
type member struct {
	Token  string `json:"token"`
	Room   string `json:"room"`
	Sender bool   `json:"sender"`
}

// protocol is what differs between the servers.
type protocol struct {
	path func(c *client) string
	join func(c *client)
	// publish returns the frame that sends a message under an idempotency key.
	publish func(c *client, id int, key, body string) string
	// read calls acknowledged and received until the connection ends.
	read func(c *client)
}

var protocols = map[string]protocol{"socketio": socketIO, "centrifuge": centrifuge, "nats": nats}

type client struct {
	member
	protocol
	conn  *websocket.Conn
	write sync.Mutex
	acks  chan struct{}
	seen  int
	lags  []time.Duration
}

func (c *client) send(s string) {
	c.write.Lock()
	err := c.conn.WriteMessage(websocket.TextMessage, []byte(s))
	c.write.Unlock()
	if err != nil {
		log.Fatal("write: ", err)
	}
}

func (c *client) await(want string) {
	_ = c.conn.SetReadDeadline(time.Now().Add(20 * time.Second))
	for {
		_, m, err := c.conn.ReadMessage()
		if err != nil {
			log.Fatalf("waiting for %q: %v", want, err)
		}
		if bytes.Contains(m, []byte(want)) {
			_ = c.conn.SetReadDeadline(time.Time{})
			return
		}
	}
}

func (c *client) open() {
	conn, response, err := (&websocket.Dialer{ReadBufferSize: 16384}).Dial("ws://"+*addr+c.path(c), nil)
	if err != nil {
		log.Fatal("dial: ", err)
	}
	_ = response.Body.Close()
	c.conn = conn
	c.join(c)
}

// eachFrame reuses one buffer for every frame.
func (c *client) eachFrame(handle func(frame []byte)) {
	var buffer bytes.Buffer
	for {
		_, r, err := c.conn.NextReader()
		if err != nil {
			return
		}
		buffer.Reset()
		_, _ = buffer.ReadFrom(r)
		handle(buffer.Bytes())
	}
}

func (c *client) acknowledged(reply []byte) {
	if bytes.Contains(reply, []byte(`"error"`)) {
		refused.Add(1)
	} else {
		acked.Add(1)
	}
	c.acks <- struct{}{}
}

// received times one message in eight.
func (c *client) received(message []byte) {
	delivered.Add(1)
	if c.seen++; c.seen%8 == 1 {
		_, rest, _ := bytes.Cut(message, stamp)
		digits, _, _ := bytes.Cut(rest, []byte(" "))
		ns, _ := strconv.ParseInt(string(digits), 10, 64)
		c.lags = append(c.lags, time.Since(epoch)-time.Duration(ns))
	}
}

// talk sends until the deadline, with at most a window of messages unacknowledged.
func (c *client) talk(until time.Time, audience int64, owed *atomic.Int64) {
	filler := strings.Repeat("x", 180)
	for id, inFlight := 10, 0; ; {
		if inFlight < *window && time.Now().Before(until) {
			c.send(c.publish(c, id, rand.Text(), fmt.Sprintf("t=%d %s", time.Since(epoch), filler)))
			id, inFlight = id+1, inFlight+1
			continue
		}
		if inFlight == 0 {
			return
		}
		select {
		case <-c.acks:
			inFlight--
			owed.Add(audience)
		case <-time.After(15 * time.Second):
			log.Fatal("no ack in 15 s")
		}
		time.Sleep(*pause)
	}
}
