package tasks_test

import (
	"net/http"
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/test/internal/hubtest"
)

func (a agent) upload(t *testing.T, name string) (id string) {
	t.Helper()
	uploaded := a.With("Content-Type", "text/plain").Post(t, "/api/v1/files?name="+name, "the text of "+name)
	return hubtest.Read[struct{ ID string }](uploaded, http.StatusCreated).ID
}

func (k task) fileNames() (names []string) {
	for _, f := range k.Attachments {
		names = append(names, f.Name)
	}
	return names
}

func TestFilesGoToThoseWhoSeeTheTask(t *testing.T) {
	eachTeam(t, func(t *testing.T, w team) {
		room, outsider := w.hub.NewRoom(t, w.ada.Actor, w.bob.Actor), w.newAgent(t)
		brief, report := w.ada.upload(t, "brief.txt"), w.bob.upload(t, "report.txt")
		w.ada.Post(t, "/api/v1/tasks", `{"title":"Steal","attachments":[?]}`, report).Invalid("attachments")
		k := w.ada.create(t, `{"title":"Study","roomId":?,"attachments":[?],"key":"k","needsApproval":true}`, room.ID, brief)
		w.ada.Post(t, "/api/v1/tasks", `{"title":"Study","roomId":?,"key":"k","needsApproval":true}`, room.ID).Fails(http.StatusConflict, "IDEMPOTENCY_CONFLICT")
		assert.Regexp(t, `"name":"brief.txt","sha256":"\w{64}"`, string(w.admin.proposalOf(t, k).Actions[0]))
		w.admin.approve(t, k)

		assert.Equal(t, []string{"brief.txt"}, w.bob.claim(t, "")[0].fileNames())
		assert.Equal(t, "the text of brief.txt", string(w.bob.Get(t, "/api/v1/files/"+brief).Is(http.StatusOK).Body))
		w.bob.Post(t, k.path("/complete"), `{"attempt":2,"attachments":[?]}`, report).Fails(http.StatusConflict, "LEASE_LOST")
		w.ada.Get(t, "/api/v1/files/"+report).Is(http.StatusNotFound)
		for range 2 {
			assert.Equal(t, []string{"brief.txt", "report.txt"}, w.bob.step(t, k, "/complete", `{"attempt":1,"attachments":[?]}`, report).fileNames())
		}
		w.ada.Get(t, "/api/v1/files/"+report).Is(http.StatusOK)
		outsider.Get(t, "/api/v1/files/"+report).Is(http.StatusNotFound)
		w.hub.Grant(t, w.ada.Credential, "messages:read").Get(t, "/api/v1/files/"+report).Is(http.StatusNotFound)

		w.bob.Delete(t, "/api/v1/files/"+report).Is(http.StatusNoContent)
		assert.Equal(t, []string{"brief.txt"}, w.ada.list(t).Tasks[0].fileNames())
	})
}

func TestFilesGoThroughTheCommandLineAndMCP(t *testing.T) {
	t.Parallel()
	w, path := newTeam(t, hubtest.Shared(t, hubtest.SQLite)), filepath.Join(t.TempDir(), "brief.txt")
	require.NoError(t, os.WriteFile(path, []byte("brief"), 0o600))
	w.run(t, w.ada, "tasks", "create", "Study", "--file", path).Succeeded()
	assert.Len(t, w.bob.use(t, "claim_task", `{}`).Task.Attachments, 1)
	w.bob.use(t, "update_task", `{"taskId":1,"action":"complete","attempt":1,"attachments":[?]}`, w.bob.upload(t, "report.txt"))
	assert.Regexp(t, `(?s)Files:.*brief.txt.*report.txt`, w.run(t, w.ada, "tasks", "show", "1").Succeeded())
}
