package wsconn

import (
	"runtime"
	"sync"
)

const (
	// shortBurst is the most that a courier carries to one socket.
	shortBurst = 32 << 10
	// roundSize is how many sockets a courier takes on at once.
	roundSize = 32
)

// couriers write short bursts to sockets that can take them at once. Waking each socket's own
// write pump costs half as much again as the write, so a few goroutines go from socket to
// socket instead. They never wait for a client: long bursts and slow readers are left to the pump.
type couriers struct {
	mu      sync.Mutex
	waiting []*Conn
	running int
}

func (cs *couriers) call(c *Conn) {
	cs.mu.Lock()
	defer cs.mu.Unlock()
	cs.waiting = append(cs.waiting, c)
	if len(cs.waiting) > cs.running*roundSize && cs.running < runtime.GOMAXPROCS(0) {
		cs.running++
		go cs.run()
	}
}

func (cs *couriers) run() {
	buffer := bursts.Get().(*[]byte)
	defer bursts.Put(buffer)
	var round [roundSize]*Conn
	for count := cs.take(round[:]); count > 0; count = cs.take(round[:]) {
		for _, c := range round[:count] {
			pump{c}.carry(buffer)
		}
	}
}

var bursts = sync.Pool{New: func() any { return new([]byte) }}

// take fills a round. A courier that gets nothing has stopped.
func (cs *couriers) take(round []*Conn) (count int) {
	cs.mu.Lock()
	defer cs.mu.Unlock()
	count = copy(round, cs.waiting)
	clear(cs.waiting[:count])
	if cs.waiting = cs.waiting[count:]; count == 0 {
		cs.running--
	}
	return count
}
