package main

import (
	"bytes"
	"fmt"
	"strconv"
)

var socketIO = protocol{
	path: func(c *client) string { return "/socket.io/?EIO=4&transport=websocket&token=" + c.Token },
	join: func(c *client) {
		c.await(`"sid"`)
		c.send("40/agents,")
		c.await("agent:hello-ack")
	},
	publish: func(c *client, id int, key, body string) string {
		return fmt.Sprintf(`42/agents,%d["message:send",{"roomId":%q,"body":%q,"clientMessageId":%q}]`, id, c.Room, body, key)
	},
	read: readLines("2", "3", "43/", `42/agents,["message:new"`),
}

// centrifuge sends no key: Centrifugo takes none from a client.
var centrifuge = protocol{
	path: func(*client) string { return "/connection/websocket" },
	join: func(c *client) {
		c.send(`{"id":1,"connect":{"token":"` + c.Token + `"}}`)
		c.await(`"connect"`)
		c.send(`{"id":2,"subscribe":{"channel":"` + c.Room + `"}}`)
		c.await(`"subscribe"`)
	},
	publish: func(c *client, id int, _, body string) string {
		return fmt.Sprintf(`{"id":%d,"publish":{"channel":%q,"data":{"body":%q}}}`, id, c.Room, body)
	},
	read: readLines("{}", "{}", `{"id"`, `{"push"`),
}

// readLines reads a protocol in which each line of a frame is one packet.
func readLines(ping, pong, ackPrefix, messagePrefix string) func(*client) {
	ack, message := []byte(ackPrefix), []byte(messagePrefix)
	return func(c *client) {
		c.eachFrame(func(frame []byte) {
			for line := range bytes.Lines(frame) {
				switch line = bytes.TrimSpace(line); {
				case string(line) == ping:
					c.send(pong)
				case bytes.HasPrefix(line, ack):
					c.acknowledged(line)
				case bytes.HasPrefix(line, message):
					c.received(line)
				}
			}
		})
	}
}

// nats publishes to a stream on in.<room>, which passes on what it has stored as out.<room>. A token is only a name here.
var nats = protocol{
	path: func(*client) string { return "" },
	join: func(c *client) {
		c.await("INFO")
		c.send(fmt.Sprintf("CONNECT {\"verbose\":false,\"headers\":true}\r\nSUB out.%s 1\r\nSUB ack.%s 2\r\nPING\r\n", c.Room, c.Token))
		c.await("PONG")
	},
	publish: func(c *client, _ int, key, body string) string {
		header := "NATS/1.0\r\nNats-Msg-Id: " + key + "\r\n\r\n"
		return fmt.Sprintf("HPUB in.%s ack.%s %d %d\r\n%s%s\r\n", c.Room, c.Token, len(header), len(header)+len(body), header, body)
	},
	read: func(c *client) {
		var unread []byte // a packet may span frames
		c.eachFrame(func(frame []byte) {
			unread = append(unread, frame...)
			unread = append(unread[:0], c.handleNATS(unread)...)
		})
	},
}

// handleNATS handles the whole packets in data, and returns the rest.
func (c *client) handleNATS(data []byte) []byte {
	for {
		line, rest, whole := bytes.Cut(data, []byte("\r\n"))
		if !whole {
			return data
		}
		switch verb, arguments, _ := bytes.Cut(line, []byte(" ")); string(verb) {
		case "PING":
			c.send("PONG\r\n")
		case "MSG", "HMSG":
			size, _ := strconv.Atoi(string(line[bytes.LastIndexByte(line, ' ')+1:]))
			if len(rest) < size+2 {
				return data
			}
			if bytes.HasPrefix(arguments, []byte("ack.")) {
				c.acknowledged(rest[:size])
			} else {
				c.received(rest[:size])
			}
			rest = rest[size+2:]
		}
		data = rest
	}
}
