package cluster_test

import (
	"bytes"
	"net"
	"net/url"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
)

// link relays TCP to a server, and can fail as a network does.
type link struct {
	url string
	all valve
	// listening governs the connections that have asked PostgreSQL to LISTEN.
	listening valve
	// clipAt, while set, lets the next request that holds it through up to there, and then freezes the link.
	clipAt atomic.Pointer[string]
}

type valve struct{ frozen, refusing atomic.Bool }

// freeze holds all bytes back and closes nothing.
func (v *valve) freeze() { v.frozen.Store(true) }

// refuse closes each connection as soon as it carries anything.
func (v *valve) refuse() { v.refusing.Store(true) }

func (v *valve) open() {
	v.frozen.Store(false)
	v.refusing.Store(false)
}

func (v *valve) pass() bool {
	for v.frozen.Load() {
		time.Sleep(10 * time.Millisecond)
	}
	return !v.refusing.Load()
}

func newLink(t *testing.T, serverURL string) *link {
	t.Helper()
	address, err := url.Parse(serverURL)
	require.NoError(t, err)
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	require.NoError(t, err)
	target := address.Host
	address.Host = listener.Addr().String()
	if address.Scheme != "nats" { // the link must read what it relays
		query := address.Query()
		query.Set("sslmode", "disable")
		address.RawQuery = query.Encode()
	}
	l := &link{url: address.String()}
	t.Cleanup(func() {
		_ = listener.Close()
		l.all.open()
		l.listening.open()
	})
	go func() {
		for {
			client, err := listener.Accept()
			if err != nil {
				return
			}
			server, err := net.Dial("tcp", target)
			if err != nil {
				_ = client.Close()
				continue
			}
			var listens atomic.Bool
			go l.pump(client, server, &listens)
			go l.pump(server, client, &listens)
		}
	}()
	return l
}

func (l *link) pump(from, to net.Conn, listens *atomic.Bool) {
	defer to.Close()
	buffer := make([]byte, 64<<10)
	for {
		n, err := from.Read(buffer)
		data := buffer[:n]
		if bytes.Contains(data, []byte("LISTEN ")) {
			listens.Store(true)
		}
		if mark := l.clipAt.Load(); mark != nil && bytes.Contains(data, []byte(*mark)) && l.clipAt.CompareAndSwap(mark, nil) {
			l.all.freeze()
			at := bytes.Index(data, []byte(*mark))
			_, _ = to.Write(data[:at])
			data = data[at:]
		}
		if !l.all.pass() || listens.Load() && !l.listening.pass() {
			return
		}
		if _, failure := to.Write(data); err != nil || failure != nil {
			return
		}
	}
}
