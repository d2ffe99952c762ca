package files_test

import (
	"net/http"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/agenthub-go/agenthub/test/internal/hubtest"
	"github.com/agenthub-go/agenthub/test/internal/pgtest"
)

func TestABackupAndAMoveHoldEverything(t *testing.T) {
	t.Parallel()
	hub, content := hubtest.Start(t, hubtest.SQLite), noise(600_000)
	ada, bob := hub.NewAgent(t), hub.NewAgent(t)
	room, f := hub.NewRoom(t, ada, bob), upload(t, ada.Client, "build.bin", content)
	ada.Post(t, room.Path("/messages"), `{"data":{"n":1},"attachments":[?]}`, f.ID).Is(http.StatusCreated)
	ada.Delete(t, room.Path("/messages/"+ada.Send(t, room, "secret").ID)).Is(http.StatusNoContent)
	hub.Admin.Patch(t, room.Path(""), `{"retentionDays":7}`).Is(http.StatusOK)
	history, settings := messagesAt(t, bob.Client, room.Path("/messages")), bob.Get(t, room.Path("")).Body
	assertWhole := func() {
		t.Helper()
		assert.Equal(t, history, messagesAt(t, bob.Client, room.Path("/messages")))
		assert.JSONEq(t, string(settings), string(bob.Get(t, room.Path("")).Body))
		assert.Equal(t, digest(content), digest(download(t, bob.Client, f)))
		assert.Equal(t, f.Size, usedBytes(t, hub, "default"))
	}

	restored := t.TempDir()
	hub.Run(t, "backup", filepath.Join(restored, "agenthub.db")).Succeeded()
	hub.Restart(t, "AGENTHUB_DATA_DIR="+restored)
	assertWhole()

	hub.Stop(t)
	hub.Set("DATABASE_URL=" + pgtest.Database(t))
	hub.Run(t, "migrate-store").Succeeded()
	hub.Start(t)
	assertWhole()
}
