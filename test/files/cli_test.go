package files_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/adapters/client"
	"github.com/agenthub-go/agenthub/test/internal/hubtest"
)

// shell runs the command line as one agent, in a folder of its own.
type shell struct {
	t          *testing.T
	hub        *hubtest.Hub
	token, dir string
}

func newShell(t *testing.T, hub *hubtest.Hub, token string) shell {
	dir := filepath.Join(t.TempDir(), "work")
	require.NoError(t, os.Mkdir(dir, 0o700))
	return shell{t, hub, token, dir}
}

func (s shell) command(args ...string) *exec.Cmd {
	cmd := s.hub.Command(args...)
	cmd.Env, cmd.Dir = append(cmd.Env, "AGENTHUB_URL="+s.hub.URL, "AGENTHUB_TOKEN="+s.token), s.dir
	return cmd
}

func (s shell) run(stdin string, args ...string) hubtest.Result {
	cmd := s.command(args...)
	cmd.Stdin = strings.NewReader(stdin)
	return hubtest.Run(s.t, cmd)
}

func (s shell) write(name, content string) {
	require.NoError(s.t, os.WriteFile(filepath.Join(s.dir, name), []byte(content), 0o600))
}

func (s shell) read(name string) string {
	content, err := os.ReadFile(filepath.Join(s.dir, name))
	require.NoError(s.t, err)
	return string(content)
}

func TestTheCommandLineSendsAndErases(t *testing.T) {
	t.Parallel()
	hub := hubtest.Shared(t, hubtest.SQLite)
	ada := hub.NewActor(t, newWorkspace(t, hub), "admin")
	room, sh, diff := hub.NewRoom(t, ada), newShell(t, hub, ada.Token), strings.Repeat("+ line\n", 3000)
	assert.Contains(t, sh.run(diff, "send", room.Slug).Failed(), "--file -")
	assert.Contains(t, sh.run("", "send", room.Slug, "--file", "-", "--file", "missing").Failed(), "missing")
	assert.Equal(t, "Files take 0 B. There is no quota.", sh.run("", "files", "quota").Succeeded())

	sh.write("a,b.png", png)
	send := []string{"send", room.Slug, "--file", "-", "--name", "fix\x1b[2J.diff", "--file", "a,b.png", "--data", `{"pr":7}`, "--id", "once", "--json"}
	sent := hubtest.Decode[client.Message](t, []byte(sh.run(diff, send...).Succeeded()))
	require.Len(t, sent.Attachments, 2)
	assert.Contains(t, sh.run(diff, send...).Succeeded(), sent.ID)
	assert.Equal(t, diff, sh.run("", "files", "get", sent.Attachments[0].ID, "-o", "-").Stdout)
	history := sh.run("", "rooms", "history", room.Slug).Succeeded()
	assert.Contains(t, history, "[data] {\"pr\":7}\n    [file] fix.diff (21 KiB) "+sent.Attachments[0].ID+"\n    [file] a,b.png")

	sh.run("", "rooms", "erase", room.Slug, sent.ID).Succeeded()
	assert.Contains(t, sh.run("", "rooms", "history", room.Slug).Succeeded(), "[erased]")
	assert.Equal(t, 4, sh.run("", "files", "show", sent.Attachments[1].ID).ExitCode)
	assert.Contains(t, sh.run("", "rooms", "update", room.Slug, "--retention-days", "0.5", "--json").Succeeded(), `"retentionDays":0.5`)
	newShell(t, hub, hubtest.AdminToken).run("", "files", "quota", "1KiB", "--workspace", ada.WorkspaceID).Succeeded()
	assert.Contains(t, sh.run(diff, "files", "upload", "-").Failed(), "QUOTA_EXCEEDED")
}

func TestGetStaysInItsFolderAndNeverOverwrites(t *testing.T) {
	t.Parallel()
	hub := hubtest.Shared(t, hubtest.SQLite)
	ada := hub.NewAgent(t)
	sh := newShell(t, hub, ada.Token)
	for name, safe := range awkwardNames {
		sh.run("", "files", "get", upload(t, ada.Client, name, name).ID).Succeeded()
		assert.Equal(t, name, sh.read(safe))
	}
	f := upload(t, ada.Client, "notes.txt", "newer")
	assert.Contains(t, sh.run("", "files", "get", f.ID).Failed(), "--force")
	assert.NotEqual(t, "newer", sh.read("notes.txt"))
	sh.run("", "files", "get", f.ID, "-o", ".", "--force").Succeeded()
	assert.Equal(t, "newer", sh.read("notes.txt"))
	entries, err := os.ReadDir(sh.dir)
	require.NoError(t, err)
	assert.Len(t, entries, len(awkwardNames), "no partial file is left")
}
