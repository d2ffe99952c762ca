// Command socketio-echo serves the socketio package on loopback at $PORT (3000), with the
// settings and events that the socket.io protocol's conformance suites expect.
package main

import (
	"cmp"
	"fmt"
	"log"
	"net"
	"net/http"
	"os"
	"time"

	"github.com/agenthub-go/agenthub/adapters/socketio"
)

func main() {
	listener, err := net.Listen("tcp", net.JoinHostPort("127.0.0.1", cmp.Or(os.Getenv("PORT"), "3000")))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("socketio-echo is listening on http://%s\n", listener.Addr())
	routes := http.NewServeMux()
	routes.Handle("/socket.io/", newEchoServer())
	server := &http.Server{Handler: routes, ReadHeaderTimeout: 10 * time.Second}
	log.Fatal(server.Serve(listener))
}

func newEchoServer() *socketio.Server {
	server := socketio.NewServer(socketio.Options{
		PingInterval:   300 * time.Millisecond,
		PingTimeout:    200 * time.Millisecond,
		ConnectTimeout: time.Second,
		MaxPayload:     1_000_000,
		AnyOrigin:      true,
	})
	server.Namespace("/", func(socket *socketio.Socket, handshake socketio.Handshake) socketio.Handler {
		greet(socket, handshake)
		return echo{socket}
	})
	server.Namespace("/custom", func(socket *socketio.Socket, handshake socketio.Handshake) socketio.Handler {
		greet(socket, handshake)
		return silent{}
	})
	return server
}

// greet pauses so that the event does not share a write with the CONNECT reply. Some suites
// listen for a message only after handling the one before, and would miss it.
func greet(socket *socketio.Socket, handshake socketio.Handshake) {
	time.Sleep(20 * time.Millisecond)
	socket.Emit("auth", handshake.Auth)
}

type echo struct{ socket *socketio.Socket }

func (e echo) Event(event socketio.Event) {
	switch event.Name {
	case "message":
		e.socket.EmitBinary("message-back", event.Attachments, event.Args...)
	case "message-with-ack":
		event.AckBinary(event.Attachments, event.Args...)
	}
}

func (echo) Disconnected() {}

type silent struct{}

func (silent) Event(socketio.Event) {}

func (silent) Disconnected() {}
