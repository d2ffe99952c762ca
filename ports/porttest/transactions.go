package porttest

import (
	"context"
	"errors"
	"strconv"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/ports"
)

func testTransactions(t *testing.T, f fixture) {
	later, abort := time.Now().Add(time.Hour), errors.New("abort")
	visible := func(ctx context.Context, id string) bool {
		has, err := f.Revocations.Has(ctx, id)
		require.NoError(t, err)
		return has
	}

	err := f.InTx(t.Context(), func(ctx context.Context) error {
		_, err := f.Revocations.Add(ctx, "rolled back", later)
		require.NoError(t, err)
		assert.True(t, visible(ctx, "rolled back"), "a transaction sees its own writes")
		assert.False(t, visible(t.Context(), "rolled back"), "others do not")
		require.Error(t, f.InTx(ctx, func(context.Context) error { return nil }), "transactions do not nest")
		return abort
	})
	require.ErrorIs(t, err, abort)
	assert.False(t, visible(t.Context(), "rolled back"))

	assert.Panics(t, func() {
		_ = f.InTx(t.Context(), func(ctx context.Context) error {
			_, _ = f.Revocations.Add(ctx, "panicked", later)
			panic("in a transaction")
		})
	})
	assert.True(t, written(t, f, func(ctx context.Context) (bool, error) { return f.Revocations.Add(ctx, "panicked", later) }),
		"a panic rolls back and frees the database")

	_, err = f.Revocations.Add(t.Context(), "outside", later)
	require.Error(t, err, "a write needs a transaction")
	assert.False(t, visible(t.Context(), "outside"))
}

func testFacts(t *testing.T, f fixture) {
	standing := make([]string, 6)
	f.race(t, len(standing), func(ctx context.Context, i int) (err error) {
		standing[i], err = f.Facts.Establish(ctx, "name", strconv.Itoa(i))
		return err
	})
	for _, value := range standing {
		assert.Equal(t, standing[0], value)
	}
	assert.Equal(t, "new", written(t, f, func(ctx context.Context) (string, error) { return f.Facts.Establish(ctx, "other", "new") }))
}

func testNotices(t *testing.T, f fixture) {
	const writers = 8
	f.race(t, writers, func(ctx context.Context, i int) error {
		_, err := f.Notices.Append(ctx, []ports.Notice{{Kind: ports.AgentChanged, Subject: strconv.Itoa(i)}, {Kind: ports.KeysChanged}})
		return err
	})
	notices, err := f.Notices.After(t.Context(), 0, 100)
	require.NoError(t, err)
	require.Len(t, notices, 2*writers)
	for i, notice := range notices {
		assert.EqualValues(t, i+1, notice.Seq)
		assert.Equal(t, []ports.NoticeKind{ports.AgentChanged, ports.KeysChanged}[i%2], notice.Kind)
	}
	page, err := f.Notices.After(t.Context(), 3, 2)
	require.NoError(t, err)
	assert.Equal(t, notices[3:5], page)

	for cutoff, left := range []int{len(notices), 1} {
		before := time.Now().Add(time.Duration(2*cutoff-1) * time.Hour)
		f.write(t, func(ctx context.Context) error { return f.Notices.Prune(ctx, before) })
		kept, err := f.Notices.After(t.Context(), 0, 100)
		require.NoError(t, err)
		assert.Equal(t, notices[len(notices)-left:], kept)
	}
	last, err := f.Notices.Last(t.Context())
	require.NoError(t, err)
	assert.EqualValues(t, 2*writers, last)
}
