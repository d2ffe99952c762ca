package wsconn

import (
	"runtime"
	"sync"
)

const (
	// maxDirectWrite is the largest batch that the writer pool writes to one socket.
	maxDirectWrite = 32 << 10
	// groupSize is how many sockets a writer takes at once.
	groupSize = 32
)

// writerPool writes small batches to sockets that can take them without blocking. Waking each socket's own melody
// goroutine adds about 50% to the cost of a write, so a few shared goroutines do the writes instead. They never wait
// for a client: large batches and slow readers are left to melody's goroutine.
type writerPool struct {
	mu      sync.Mutex
	waiting []*Conn
	running int
}

func (p *writerPool) schedule(c *Conn) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.waiting = append(p.waiting, c)
	// One core is left for reading and committing, so that more is queued for each write.
	if len(p.waiting) > p.running*groupSize && p.running < max(1, runtime.GOMAXPROCS(0)-1) {
		p.running++
		go p.run()
	}
}

func (p *writerPool) run() {
	buffer := frameBuffers.Get().(*[]byte)
	defer frameBuffers.Put(buffer)
	var group [groupSize]*Conn
	for count := p.nextGroup(group[:]); count > 0; count = p.nextGroup(group[:]) {
		for _, c := range group[:count] {
			sender{c}.writeDirect(buffer)
		}
	}
}

var frameBuffers = sync.Pool{New: func() any { return new([]byte) }}

// nextGroup fills group with waiting sockets. If there are none, the calling writer must stop.
func (p *writerPool) nextGroup(group []*Conn) (count int) {
	p.mu.Lock()
	defer p.mu.Unlock()
	count = copy(group, p.waiting)
	clear(p.waiting[:count])
	if p.waiting = p.waiting[count:]; count == 0 {
		p.running--
	}
	return count
}
