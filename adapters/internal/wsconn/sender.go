package wsconn

// sender empties a connection's queue, one batch at a time: through the writer pool if it can, and otherwise through melody.
type sender struct{ *Conn }

func (p sender) Ready() { p.server.writerPool.schedule(p.Conn) }

// writeDirect runs on a goroutine of the writer pool, and uses its buffer.
func (p sender) writeDirect(buffer *[]byte) {
	batch, ok := p.queue.Peek(batchCount, batchBytes)
	if !ok {
		return
	}
	if sizeOf(batch) <= maxDirectWrite {
		frames := (*buffer)[:0]
		for _, message := range batch {
			frames = append(appendFrameHeader(frames, message), message.Data...)
		}
		if *buffer = frames; p.batchingConn.tryWrite(frames) {
			p.queue.Advance(len(batch))
			return
		}
	}
	p.writeThroughMelody(batch[0])
}

// writeThroughMelody gives melody only the first message of a batch, because melody's channel drops messages
// when it is full. finishBatch then writes the rest. Between batches, melody is free to send pings. No error
// check is needed: melody rejects a write only when the session has ended.
func (p sender) writeThroughMelody(first Message) {
	p.batchingConn.batching.Store(true)
	if first.Binary {
		_ = p.session.WriteBinary(first.Data)
	} else {
		_ = p.session.Write(first.Data)
	}
}

// finishBatch runs on melody's write goroutine, after it wrote the message from writeThroughMelody.
func (p sender) finishBatch() {
	batch, ok := p.queue.Peek(batchCount, batchBytes)
	if !ok {
		return
	}
	if err := p.batchingConn.finishBatch(batch[1:]); err != nil {
		p.writeFailed()
		return
	}
	p.queue.Advance(len(batch))
}

// writeFailed does not call Abort, so that the last messages of a client that has disconnected are still handled.
func (p sender) writeFailed() {
	p.queue.Discard()
	_ = p.batchingConn.Close()
}

func (p sender) Finished() { _ = p.session.CloseWithMsg(p.closeFrame) }

func (p sender) Evicted() {
	p.server.logger.Warn("closing a socket that reads too slowly", "peer", p.batchingConn.RemoteAddr().String())
	p.Abort()
}
