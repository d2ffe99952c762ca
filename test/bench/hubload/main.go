// Hubload drives one realtime server and prints one JSON line of figures.
// The same client code drives every server, so the figures compare.
package main

import (
	"bytes"
	"encoding/json"
	"flag"
	"fmt"
	"log"
	"os"
	"slices"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"time"
)

var (
	proto                     = flag.String("proto", "socketio", "socketio, centrifuge or nats")
	addr                      = flag.String("addr", "127.0.0.1:3000", "loopback address of the server")
	membersFile               = flag.String("members", "", "JSON list of {token, room, sender}")
	pid                       = flag.Int("pid", 0, "server process, for CPU and memory")
	length                    = flag.Duration("for", 8*time.Second, "how long to send")
	pause                     = flag.Duration("pause", 0, "pause between one sender's messages")
	window                    = flag.Int("window", 1, "messages that one sender may have unacknowledged")
	atOnce                    = flag.Bool("at-once", false, "connect all at the same moment, as after a restart")
	delivered, acked, refused atomic.Int64
	epoch                     = time.Now()
	stamp                     = []byte("t=")
)

// figures is the line that is printed. Those of latency and CPU need at least one delivery.
type figures struct {
	Acked      int   `json:"acked_per_s"`
	Delivered  int   `json:"delivered_per_s"`
	Missing    int64 `json:"missing"`
	Refused    int64 `json:"refused"`
	KiBPerConn int   `json:"kib_per_conn"`
	JoinMS     int64 `json:"join_ms"`
	Median     int64 `json:"p50_us,omitempty"`
	P99        int64 `json:"p99_us,omitempty"`
	CPU        int64 `json:"cpu_ns_per_delivery,omitempty"`
}

func usage() (cpu time.Duration, rssKiB int) {
	stat, _ := os.ReadFile(fmt.Sprintf("/proc/%d/stat", *pid))
	f := strings.Fields(string(stat[bytes.LastIndexByte(stat, ')')+1:]))
	user, _ := strconv.Atoi(f[11])
	sys, _ := strconv.Atoi(f[12])
	pages, _ := strconv.Atoi(f[21])
	return time.Duration(user+sys) * 10 * time.Millisecond, pages * 4
}

func main() {
	flag.Parse()
	if !strings.HasPrefix(*addr, "127.") {
		log.Fatal("loopback only")
	}
	raw, err := os.ReadFile(*membersFile)
	if err != nil {
		log.Fatal(err)
	}
	var members []member
	if err := json.Unmarshal(raw, &members); err != nil {
		log.Fatal(err)
	}
	_, rss0 := usage()
	audience := map[string]int64{}
	var clients []*client
	var connecting sync.WaitGroup
	firstDial := time.Now()
	for _, s := range members {
		c := &client{member: s, protocol: protocols[*proto], acks: make(chan struct{}, *window)}
		connecting.Go(func() {
			c.open()
			go c.read(c)
		})
		if !*atOnce {
			connecting.Wait()
		}
		audience[s.Room]++
		clients = append(clients, c)
	}
	connecting.Wait()
	connected := time.Since(firstDial)
	time.Sleep(time.Second)
	cpu0, rss1 := usage()
	start := time.Now()
	var owed atomic.Int64
	var senders sync.WaitGroup
	for _, c := range clients {
		if c.Sender {
			senders.Go(func() { c.talk(start.Add(*length), audience[c.Room], &owed) })
		}
	}
	senders.Wait()
	for deadline := time.Now().Add(15 * time.Second); delivered.Load() < owed.Load() && time.Now().Before(deadline); {
		time.Sleep(5 * time.Millisecond)
	}
	took := time.Since(start).Seconds()
	cpu1, _ := usage()
	var lags []time.Duration
	for _, c := range clients {
		lags = append(lags, c.lags...)
	}
	slices.Sort(lags)
	out := figures{
		Acked: int(float64(acked.Load()) / took), Delivered: int(float64(delivered.Load()) / took),
		Missing: owed.Load() - delivered.Load(), Refused: refused.Load(), KiBPerConn: (rss1 - rss0) / len(clients), JoinMS: connected.Milliseconds(),
	}
	if len(lags) > 0 {
		out.Median, out.P99 = lags[len(lags)/2].Microseconds(), lags[len(lags)*99/100].Microseconds()
		out.CPU = int64(cpu1-cpu0) / delivered.Load()
	}
	_ = json.NewEncoder(os.Stdout).Encode(out)
}
