// Package udpbus is a ports.Bus on UDP. A hint may be lost or forged without harm,
// since it only tells a node where to look in the database.
package udpbus

import (
	"fmt"
	"maps"
	"net"
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"
)

const (
	datagramBytes = 1200
	pause         = time.Millisecond
)

type subscriber struct{ heard func(position int64) }

// Bus is one node's end.
type Bus struct {
	conn net.PacketConn

	mu          sync.Mutex
	peers       []net.Addr
	subscribers map[string]map[*subscriber]bool
	// unsent holds the highest position of each topic. While it is not empty, a send is scheduled.
	unsent map[string]int64
}

// Listen starts a node at a UDP address.
func Listen(address string) (*Bus, error) {
	conn, err := net.ListenPacket("udp", address)
	if err != nil {
		return nil, err
	}
	b := &Bus{conn: conn, subscribers: map[string]map[*subscriber]bool{}, unsent: map[string]int64{}}
	go b.receive()
	return b, nil
}

// Address is where other nodes reach this one.
func (b *Bus) Address() string { return b.conn.LocalAddr().String() }

// Connect adds the other nodes.
func (b *Bus) Connect(addresses ...string) error {
	for _, address := range addresses {
		peer, err := net.ResolveUDPAddr("udp", address)
		if err != nil {
			return err
		}
		b.mu.Lock()
		b.peers = append(b.peers, peer)
		b.mu.Unlock()
	}
	return nil
}

// Close stops the node.
func (b *Bus) Close() error { return b.conn.Close() }

// Publish implements ports.Bus.
func (b *Bus) Publish(topic string, position int64) {
	b.mu.Lock()
	defer b.mu.Unlock()
	if len(b.unsent) == 0 {
		time.AfterFunc(pause, b.send)
	}
	b.unsent[topic] = max(b.unsent[topic], position)
}

// send merges a burst into few datagrams, and paces them so that the peers' buffers do not overflow.
func (b *Bus) send() {
	b.mu.Lock()
	var datagram []byte
	for topic, position := range b.unsent {
		if len(datagram) > datagramBytes {
			time.AfterFunc(pause, b.send)
			break
		}
		datagram = fmt.Appendln(datagram, topic, position)
		delete(b.unsent, topic)
	}
	peers := b.peers
	b.mu.Unlock()
	for _, peer := range peers {
		_, _ = b.conn.WriteTo(datagram, peer) // a lost hint only delays the peer until its next poll
	}
}

// Subscribe implements ports.Bus.
func (b *Bus) Subscribe(topic string, heard func(position int64)) (cancel func()) {
	s := &subscriber{heard}
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.subscribers[topic] == nil {
		b.subscribers[topic] = map[*subscriber]bool{}
	}
	b.subscribers[topic][s] = true
	return func() {
		b.mu.Lock()
		defer b.mu.Unlock()
		if delete(b.subscribers[topic], s); len(b.subscribers[topic]) == 0 {
			delete(b.subscribers, topic)
		}
	}
}

func (b *Bus) receive() {
	buffer := make([]byte, 2*datagramBytes)
	for {
		size, _, err := b.conn.ReadFrom(buffer)
		if err != nil {
			return
		}
		for line := range strings.Lines(string(buffer[:size])) {
			topic, digits, _ := strings.Cut(strings.TrimSpace(line), " ")
			position, _ := strconv.ParseInt(digits, 10, 64)
			b.mu.Lock()
			subscribers := slices.Collect(maps.Keys(b.subscribers[topic]))
			b.mu.Unlock()
			for _, s := range subscribers {
				s.heard(position)
			}
		}
	}
}
