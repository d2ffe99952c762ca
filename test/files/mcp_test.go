package files_test

import (
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"

	sdk "github.com/modelcontextprotocol/go-sdk/mcp"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/test/internal/access"
	"github.com/agenthub-go/agenthub/test/internal/hubtest"
)

// model is a stock MCP client of `agenthub mcp`.
type model struct {
	t       *testing.T
	session *sdk.ClientSession
}

func newModel(t *testing.T, sh shell) model {
	session, err := sdk.NewClient(&sdk.Implementation{Name: "test"}, nil).Connect(t.Context(), &sdk.CommandTransport{Command: sh.command("mcp")}, nil)
	require.NoError(t, err)
	t.Cleanup(func() { _ = session.Close() })
	return model{t, session}
}

func (m model) call(tool, template string, values ...any) (result *sdk.CallToolResult, text string) {
	m.t.Helper()
	result, err := m.session.CallTool(m.t.Context(), &sdk.CallToolParams{Name: tool, Arguments: json.RawMessage(hubtest.JSON(template, values...))})
	require.NoError(m.t, err)
	return result, result.Content[0].(*sdk.TextContent).Text
}

type toolAnswer struct {
	ID, Name, Text, Next string
	HasMore              bool
	NextOffset           int
}

func (m model) use(tool, template string, values ...any) toolAnswer {
	m.t.Helper()
	result, text := m.call(tool, template, values...)
	require.False(m.t, result.IsError, text)
	assert.Less(m.t, len(text), 40_000)
	return hubtest.Decode[toolAnswer](m.t, []byte(text))
}

func TestAModelReadsTextInPagesAndImagesAsImages(t *testing.T) {
	t.Parallel()
	hub := hubtest.Shared(t, hubtest.SQLite)
	ada := hub.NewAgent(t)
	m, text := newModel(t, newShell(t, hub, ada.Token)), "x"+strings.Repeat("é🙂", 10_000)+strings.Repeat("\x1b\"\n", 15_000)
	id := m.use("upload_file", `{"name":"build.log","text":?}`, text).ID
	var read strings.Builder
	for page := (toolAnswer{HasMore: true}); page.HasMore; read.WriteString(page.Text) {
		page = m.use("read_file", `{"file":?,"offset":?}`, id, page.NextOffset)
	}
	assert.Equal(t, digest(text), digest(read.String()))

	result, _ := m.call("read_file", `{"file":?}`, upload(t, ada.Client, "shot.png", png).ID)
	require.Len(t, result.Content, 2)
	assert.Equal(t, &sdk.ImageContent{MIMEType: "image/png", Data: []byte(png)}, result.Content[1])
	assert.Contains(t, m.use("read_file", `{"file":?}`, upload(t, ada.Client, "a.bin", noise(5000)).ID).Next, "agenthub files get")
}

func TestOnlyStdioUsesLocalFilesAndOnlyBelowItsFolder(t *testing.T) {
	t.Parallel()
	hub := hubtest.Shared(t, hubtest.SQLite)
	ada := hub.NewAgent(t)
	sh := newShell(t, hub, ada.Token)
	sh.write("shot.png", png)
	sh.write("../outside", "private")
	require.NoError(t, os.Symlink(filepath.Dir(sh.dir), filepath.Join(sh.dir, "link")))
	m := newModel(t, sh)

	f := m.use("upload_file", `{"path":?}`, filepath.Join(sh.dir, "shot.png"))
	assert.Equal(t, "shot.png", f.Name)
	m.use("read_file", `{"file":?,"saveTo":"new/copy.png"}`, f.ID)
	assert.Equal(t, png, sh.read("new/copy.png"))
	for _, path := range []string{"../outside", filepath.Join(sh.dir, "../outside"), "link/outside", "new"} {
		result, text := m.call("upload_file", `{"path":?}`, path)
		assert.True(t, result.IsError, text)
	}
	for _, path := range []string{"../made", "link/made", "shot.png"} {
		result, text := m.call("read_file", `{"file":?,"saveTo":?}`, f.ID, path)
		assert.True(t, result.IsError, text)
	}
	assert.NoFileExists(t, filepath.Join(sh.dir, "../made"))

	overHTTP := access.ResultOf(t, ada.Do(t, access.ToolCall("upload_file", `{"path":?}`, filepath.Join(sh.dir, "shot.png"))))
	assert.Contains(t, overHTTP.Content[0].Text, `works only with "agenthub mcp"`)
}
