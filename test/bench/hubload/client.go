package main

import (
	"bytes"
	"fmt"
	"log"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/gorilla/websocket"
)

// seat is one connection: its token and the room it listens and sends to.
type seat struct {
	Token  string `json:"token"`
	Room   string `json:"room"`
	Sender bool   `json:"sender"`
}

type client struct {
	seat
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
	url := "ws://" + *addr + "/socket.io/?EIO=4&transport=websocket&token=" + c.Token
	if *proto == "centrifuge" {
		url = "ws://" + *addr + "/connection/websocket"
	}
	conn, response, err := (&websocket.Dialer{ReadBufferSize: 16384}).Dial(url, nil)
	if err != nil {
		log.Fatal("dial: ", err)
	}
	_ = response.Body.Close()
	c.conn = conn
	if *proto == "centrifuge" {
		c.send(`{"id":1,"connect":{"token":"` + c.Token + `"}}`)
		c.await(`"connect"`)
		c.send(`{"id":2,"subscribe":{"channel":"` + c.Room + `"}}`)
		c.await(`"subscribe"`)
		return
	}
	c.await(`"sid"`)
	c.send("40/agents,")
	c.await("agent:hello-ack")
}

func (c *client) read() {
	var buf bytes.Buffer
	for {
		_, r, err := c.conn.NextReader()
		if err != nil {
			return
		}
		buf.Reset()
		_, _ = buf.ReadFrom(r)
		for m := range bytes.Lines(buf.Bytes()) {
			c.handle(bytes.TrimSpace(m))
		}
	}
}

func (c *client) handle(m []byte) {
	switch {
	case string(m) == "2":
		c.send("3")
	case string(m) == "{}":
		c.send("{}")
	case bytes.HasPrefix(m, []byte("43/")), bytes.HasPrefix(m, []byte(`{"id"`)):
		if bytes.Contains(m, []byte(`"error"`)) {
			refused.Add(1)
		} else {
			acked.Add(1)
		}
		c.acks <- struct{}{}
	case bytes.HasPrefix(m, []byte(`42/agents,["message:new"`)), bytes.HasPrefix(m, []byte(`{"push"`)):
		delivered.Add(1)
		if c.seen++; c.seen%8 == 1 {
			_, rest, _ := bytes.Cut(m, stamp)
			digits, _, _ := bytes.Cut(rest, []byte(" "))
			ns, _ := strconv.ParseInt(string(digits), 10, 64)
			c.lags = append(c.lags, time.Since(epoch)-time.Duration(ns))
		}
	}
}

func (c *client) talk(until time.Time, audience int64, owed *atomic.Int64) {
	filler := strings.Repeat("x", 180)
	for id := 10; time.Now().Before(until); id++ {
		body := fmt.Sprintf("t=%d %s", time.Since(epoch), filler)
		if *proto == "centrifuge" {
			c.send(fmt.Sprintf(`{"id":%d,"publish":{"channel":%q,"data":{"body":%q}}}`, id, c.Room, body))
		} else {
			c.send(fmt.Sprintf(`42/agents,%d["message:send",{"roomId":%q,"body":%q}]`, id, c.Room, body))
		}
		select {
		case <-c.acks:
			owed.Add(audience)
		case <-time.After(15 * time.Second):
			log.Fatal("no ack in 15 s")
		}
		time.Sleep(*pause)
	}
}
