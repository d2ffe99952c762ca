package wsconn

import (
	"io"
	"runtime"
	"slices"
	"sync"
	"testing"

	"github.com/stretchr/testify/require"
)

// BenchmarkFanOut sends bursts of 16 messages of 400 bytes to 1,000 sockets on loopback.
// The time includes the clients' reads.
func BenchmarkFanOut(b *testing.B) {
	const listeners, burstLength, size, header = 1000, 16, 400, 4
	h := start(b, Options{}, echo)
	var peers []*peer
	var delivered sync.WaitGroup
	for range listeners {
		client, server := h.dial()
		peers = append(peers, server)
		go func() {
			burst := make([]byte, burstLength*(header+size))
			for {
				if _, err := io.ReadFull(client.NetConn(), burst); err != nil {
					return
				}
				delivered.Done()
			}
		}()
	}
	burst := slices.Repeat([][]byte{make([]byte, size)}, burstLength)
	b.ReportAllocs()
	for b.Loop() {
		delivered.Add(listeners)
		for _, server := range peers {
			server.Send(burst...)
		}
		delivered.Wait()
	}
	b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*listeners*burstLength), "ns/delivery")
}

// BenchmarkIdle reports the heap and stacks that an idle socket keeps, with the client's bare TCP connection.
func BenchmarkIdle(b *testing.B) {
	const sockets = 1000
	inUse := func() float64 {
		var stats runtime.MemStats
		runtime.GC()
		runtime.ReadMemStats(&stats)
		return float64(stats.HeapAlloc + stats.StackInuse)
	}
	h := start(b, Options{}, echo)
	for b.Loop() {
		before := inUse()
		var clients []io.Closer
		var peers []*peer
		for range sockets {
			client := h.connect()
			clients, peers = append(clients, client.NetConn()), append(peers, receive(b, h.peers))
		}
		b.ReportMetric((inUse()-before)/sockets, "B/socket")
		for i, client := range clients {
			require.NoError(b, client.Close())
			receive(b, peers[i].closed)
		}
	}
}
