package sqlstore

import (
	"context"
	"crypto/rand"
	"encoding/hex"
)

// probeBytes is more than a usual commit writes, so that a disk with a few pages left does not count as having space.
const probeBytes = 256 << 10

type space struct{ *Store }

func (s space) Check(ctx context.Context) error {
	if !s.outOfSpace.Load() {
		return nil
	}
	filler := make([]byte, probeBytes/2)
	_, _ = rand.Read(filler) // random, so that it is not compressed; Read never fails
	// Two commits, since a row that is added and removed in one need not reach the disk.
	err := s.InTx(ctx, func(ctx context.Context) error {
		return facts(s).replace(ctx, "space check", hex.EncodeToString(filler))
	})
	if err != nil {
		return err
	}
	err = s.InTx(ctx, func(ctx context.Context) error {
		return s.exec(ctx, s.db(ctx).NewRaw("DELETE FROM facts WHERE name = 'space check'"))
	})
	if err == nil {
		s.outOfSpace.Store(false)
	}
	return err
}
