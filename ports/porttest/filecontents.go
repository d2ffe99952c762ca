package porttest

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"testing"
	"testing/iotest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/domain/stamp"
	"github.com/agenthub-go/agenthub/ports"
)

// FileContents checks a store of files' bytes. The store need not be empty.
func FileContents(t *testing.T, contents ports.FileContents) {
	data := make([]byte, 5<<20+3) // more than one part of an S3 upload
	_, _ = rand.NewChaCha8([32]byte{}).Read(data)
	read := func(t *testing.T, id string, offset int) []byte {
		t.Helper()
		reader, err := contents.Open(t.Context(), id, int64(offset))
		require.NoError(t, err)
		defer reader.Close()
		all, err := io.ReadAll(reader)
		require.NoError(t, err)
		return all
	}
	assertGone := func(t *testing.T, id string) {
		t.Helper()
		if reader, err := contents.Open(t.Context(), id, 0); err == nil {
			defer reader.Close()
			left, _ := io.ReadAll(reader)
			assert.Empty(t, left)
		}
	}

	for _, size := range []int{0, 1, 256 << 10, len(data)} {
		for _, declared := range []int64{int64(size), -1} {
			t.Run(fmt.Sprintf("%d bytes declared as %d", size, declared), func(t *testing.T) {
				id, neighbour := stamp.NewID(), stamp.NewID()
				require.NoError(t, contents.Put(t.Context(), neighbour, bytes.NewReader(data[:9]), 9))
				require.NoError(t, contents.Put(t.Context(), id, iotest.DataErrReader(bytes.NewReader(data[:size])), declared))
				for _, offset := range []int{0, size / 2, max(size-1, 0)} {
					assert.True(t, bytes.Equal(data[offset:size], read(t, id, offset)), "the bytes from %d differ", offset)
				}
				for range 2 {
					require.NoError(t, contents.Delete(t.Context(), id))
				}
				assertGone(t, id)
				assert.Equal(t, data[:9], read(t, neighbour, 0))
			})
		}
	}
	for _, cause := range []error{io.ErrUnexpectedEOF, errors.New("cut off")} {
		for _, size := range []int{10, len(data) - 1} {
			t.Run(fmt.Sprintf("%v after %d bytes", cause, size), func(t *testing.T) {
				id := stamp.NewID()
				require.Error(t, contents.Put(t.Context(), id, io.MultiReader(bytes.NewReader(data[:size]), iotest.ErrReader(cause)), -1))
				require.NoError(t, contents.Delete(t.Context(), id))
				assertGone(t, id)
			})
		}
	}
}
