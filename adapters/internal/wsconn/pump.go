package wsconn

// pump empties a connection's queue, one batch at a time: by a courier if it can, and else by melody's write pump.
type pump struct{ *Conn }

func (p pump) Ready() { p.server.couriers.call(p.Conn) }

// carry runs on a courier, whose buffer it uses.
func (p pump) carry(buffer *[]byte) {
	batch, ok := p.queue.Peek(batchCount, batchBytes)
	if !ok {
		return
	}
	if sizeOf(batch) <= shortBurst {
		frames := (*buffer)[:0]
		for _, message := range batch {
			frames = append(appendFrameHeader(frames, message), message.Data...)
		}
		if *buffer = frames; p.wire.offer(frames) {
			p.queue.Advance(len(batch))
			return
		}
	}
	p.handOver(batch[0])
}

// handOver passes only a batch's first message through melody's channel, which drops messages when full and so
// must never hold two. The rest are written behind it, in sent. Between batches the write pump is free to ping.
// It needs no error check: melody refuses a write only when the session has ended.
func (p pump) handOver(first Message) {
	p.wire.holding.Store(true)
	if first.Binary {
		_ = p.session.WriteBinary(first.Data)
	} else {
		_ = p.session.Write(first.Data)
	}
}

// sent runs on the write pump, after the message that handOver gave it.
func (p pump) sent() {
	batch, ok := p.queue.Peek(batchCount, batchBytes)
	if !ok {
		return
	}
	if err := p.wire.finishBatch(batch[1:]); err != nil {
		p.lost()
		return
	}
	p.queue.Advance(len(batch))
}

// lost follows a failed write. It is not Abort: a client that sent its last messages and hung up still has them handled.
func (p pump) lost() {
	p.queue.Discard()
	_ = p.wire.Close()
}

func (p pump) Finished() { _ = p.session.CloseWithMsg(p.closeFrame) }

func (p pump) Evicted() {
	p.server.logger.Warn("closing a socket that reads too slowly", "peer", p.wire.RemoteAddr().String())
	p.Abort()
}
