package porttest

import (
	"context"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/domain/file"
	"github.com/agenthub-go/agenthub/domain/stamp"
	"github.com/agenthub-go/agenthub/ports"
)

// Files checks Storage.Files. open must return a new, migrated, empty database each time.
func Files(t *testing.T, open func(t *testing.T) ports.Storage) {
	for name, suite := range map[string]func(*testing.T, fixture){
		"uploads": testFileUploads, "expiry": testFileExpiry, "attachments": testAttachments, "races": testFileRaces,
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			suite(t, fixture{open(t)})
		})
	}
}

func (f fixture) startUpload(t *testing.T, workspaceID, uploaderID string, size int64) file.File {
	t.Helper()
	started := file.File{
		ID: stamp.NewID(), WorkspaceID: workspaceID, UploaderID: uploaderID, Name: awkwardText, ContentType: "text/plain", Size: size,
		State: file.Uploading, Location: file.InDatabase, CreatedAt: stamp.Now(), ExpiresAt: stamp.Now().Add(time.Minute),
	}
	f.write(t, func(ctx context.Context) error { return f.Files.Create(ctx, started) })
	return started
}

func (f fixture) newFile(t *testing.T, workspaceID, uploaderID string, size int64) file.File {
	t.Helper()
	done := f.startUpload(t, workspaceID, uploaderID, 0)
	done.ContentType = "image/png"
	done.Size, done.SHA256, done.State, done.ExpiresAt = size, "abc", file.Unattached, done.CreatedAt.Add(time.Hour)
	f.write(t, func(ctx context.Context) error { return f.Files.Update(ctx, done) })
	return done
}

func (f fixture) storedFile(t *testing.T, id string) file.File {
	t.Helper()
	found, err := f.Files.Find(t.Context(), []string{id, stamp.NewID()})
	require.NoError(t, err)
	require.Len(t, found, 1)
	return found[0]
}

func (f fixture) assertUsage(t *testing.T, of file.File, want file.Usage) {
	t.Helper()
	usage, err := f.Files.Usage(t.Context(), of.WorkspaceID, of.UploaderID)
	require.NoError(t, err)
	assert.Equal(t, want, usage)
}

func testFileUploads(t *testing.T, f fixture) {
	ctx, w, other := t.Context(), f.newWorkspace(t), f.newWorkspace(t)
	ada, bob := f.newAgent(t, w.ID, "ada"), f.newAgent(t, w.ID, "bob")
	started, done := f.startUpload(t, w.ID, ada.ID, 1<<33), f.newFile(t, w.ID, bob.ID, 5)
	f.newFile(t, other.ID, f.newAgent(t, other.ID, "eve").ID, 7)
	assert.Equal(t, started, f.storedFile(t, started.ID))
	assert.Equal(t, done, f.storedFile(t, done.ID))
	f.assertUsage(t, started, file.Usage{Workspace: 1<<33 + 5, Unattached: 1 << 33})
	require.Error(t, f.Files.Delete(ctx, []string{done.ID}), "a write outside a transaction")

	f.write(t, func(ctx context.Context) error { return f.Files.Delete(ctx, []string{started.ID, stamp.NewID()}) })
	assert.Equal(t, started.ExpiresAt, f.storedFile(t, started.ID).ExpiresAt, "its bytes may still be arriving")
	for _, ended := range []file.File{started, done} {
		require.ErrorIs(t, f.InTx(ctx, func(ctx context.Context) error { return f.Files.Update(ctx, ended) }), file.ErrNotFound)
	}
	f.assertUsage(t, started, file.Usage{Workspace: 5})
	left, err := f.Files.OfWorkspace(ctx, w.ID, 10)
	require.NoError(t, err)
	assert.Equal(t, []file.File{done}, left)

	for _, quota := range []*int64{new(int64(0)), new(int64(1 << 40)), nil} {
		f.write(t, func(ctx context.Context) error { return f.Files.SetQuota(ctx, w.ID, quota) })
		stored, err := f.Files.Quota(ctx, w.ID)
		require.NoError(t, err)
		assert.Equal(t, quota, stored)
	}
}

func testFileExpiry(t *testing.T, f fixture) {
	w := f.newWorkspace(t)
	ada := f.newAgent(t, w.ID, "ada")
	unattached, stalled, deleted, late := f.newFile(t, w.ID, ada.ID, 1), f.startUpload(t, w.ID, ada.ID, 2), f.newFile(t, w.ID, ada.ID, 4), f.newFile(t, w.ID, ada.ID, 8)
	f.write(t, func(ctx context.Context) error { return f.Files.Delete(ctx, []string{deleted.ID}) })
	expired := func(location file.Location, at time.Time, limit int) []string {
		found, err := f.Files.Expired(t.Context(), location, at, limit)
		require.NoError(t, err)
		return file.IDs(found)
	}
	tomorrow := stamp.Now().Add(24 * time.Hour)
	assert.Equal(t, []string{deleted.ID}, expired(file.InDatabase, stamp.Now(), 10))
	assert.Equal(t, []string{deleted.ID, stalled.ID}, expired(file.InDatabase, tomorrow, 2))
	assert.Empty(t, expired(file.InObjectStore, tomorrow, 10))

	all := expired(file.InDatabase, tomorrow, 10)
	require.Len(t, all, 4)
	f.attach(t, file.Owner{Kind: "note", ID: "1"}, late)
	assert.ElementsMatch(t, []string{unattached.ID, stalled.ID, deleted.ID},
		written(t, f, func(ctx context.Context) ([]string, error) { return f.Files.DeleteExpired(ctx, all, tomorrow) }))
	f.assertUsage(t, late, file.Usage{Workspace: 8})
	f.write(t, func(ctx context.Context) error { return f.Files.Purge(ctx, all) })
	left, err := f.Files.Find(t.Context(), all)
	require.NoError(t, err)
	assert.Equal(t, []string{late.ID}, file.IDs(left))
}

func (f fixture) attach(t *testing.T, owner file.Owner, files ...file.File) {
	t.Helper()
	f.write(t, func(ctx context.Context) error { return f.Files.Attach(ctx, owner, file.IDs(files)) })
}

func testAttachments(t *testing.T, f fixture) {
	ctx, w := t.Context(), f.newWorkspace(t)
	ada := f.newAgent(t, w.ID, "ada")
	a, b, c := f.newFile(t, w.ID, ada.ID, 1), f.newFile(t, w.ID, ada.ID, 2), f.newFile(t, w.ID, ada.ID, 4)
	f.attach(t, file.Owner{Kind: "note", ID: "1", Group: "book"}, b, a)
	f.attach(t, file.Owner{Kind: "note", ID: "1", Group: "book"}, a, c)
	f.attach(t, file.Owner{Kind: "note", ID: "2", Group: "book"}, a)
	f.attach(t, file.Owner{Kind: "note", ID: "3"}, a)
	f.attach(t, file.Owner{Kind: "card", ID: "1"}, b)
	attached := func(kind, id string) []file.File {
		found, err := f.Files.Attached(ctx, kind, []string{id, "unknown"})
		require.NoError(t, err)
		return found[id]
	}
	assert.Equal(t, []string{b.ID, a.ID, c.ID}, file.IDs(attached("note", "1")))
	a.State, a.ExpiresAt = file.Attached, time.Time{}
	assert.Equal(t, []file.File{a}, attached("note", "2"))
	groups, err := f.Files.Groups(ctx, a.ID, "note")
	require.NoError(t, err)
	assert.ElementsMatch(t, []string{"book", "3"}, groups)
	f.assertUsage(t, a, file.Usage{Workspace: 7})

	f.write(t, func(ctx context.Context) error { return f.Files.Detach(ctx, "note", []string{"1", "unknown"}) })
	assert.Empty(t, attached("note", "1"))
	assert.Equal(t, file.Deleted, f.storedFile(t, c.ID).State, "that was its last attachment")
	assert.Equal(t, []string{b.ID}, file.IDs(attached("card", "1")))
	f.write(t, func(ctx context.Context) error { return f.Files.Delete(ctx, []string{a.ID}) })
	assert.Empty(t, attached("note", "2"))
	f.assertUsage(t, a, file.Usage{Workspace: 2})

	for _, id := range []string{a.ID, f.startUpload(t, w.ID, ada.ID, 1).ID, stamp.NewID()} {
		err := f.InTx(ctx, func(ctx context.Context) error {
			return f.Files.Attach(ctx, file.Owner{Kind: "note", ID: "4"}, []string{id})
		})
		require.ErrorIs(t, err, file.ErrNotFound)
	}
}

// testFileRaces requires each change of state to be counted once, however many transactions make it.
func testFileRaces(t *testing.T, f fixture) {
	w := f.newWorkspace(t)
	ada := f.newAgent(t, w.ID, "ada")
	a, b := f.newFile(t, w.ID, ada.ID, 1), f.newFile(t, w.ID, ada.ID, 2)
	orders := [][]string{{a.ID, b.ID}, {b.ID, a.ID}}
	owners := []string{"0", "1", "2", "3", "4", "5"}
	f.race(t, len(owners), func(ctx context.Context, i int) error {
		return f.Files.Attach(ctx, file.Owner{Kind: "note", ID: owners[i]}, orders[i%2])
	})
	f.assertUsage(t, a, file.Usage{Workspace: 3})
	f.race(t, len(owners), func(ctx context.Context, i int) error { return f.Files.Detach(ctx, "note", owners[i:i+1]) })
	f.assertUsage(t, a, file.Usage{})
	f.race(t, len(owners), func(ctx context.Context, i int) error { return f.Files.Delete(ctx, orders[i%2]) })
	f.assertUsage(t, a, file.Usage{})
}
