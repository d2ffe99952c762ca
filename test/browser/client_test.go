package browser_test

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/agenthub-go/agenthub/test/internal/hubtest"
)

const clientPage = `<!doctype html><link rel="icon" href="data:,"><body><script type="module">
	import { Hub } from "./index.js";
	const [hub, room] = [new Hub({ url: %q, auth: %q }), %q];
	const stopping = new AbortController();
	const serving = hub.worker({}, ({ input }) => input * 2).serve(stopping.signal);
	const doubled = await hub.ask({ title: "Double it", input: 21 });
	stopping.abort();
	await serving;

	const file = await hub.upload(new File(["from a page"], "note.txt"));
	await hub.send(room, { attachments: [file.id] });
	const { value: { attachments: [{ id, name }] } } = await hub.listen({ after: { [room]: 0 } }).next();
	const text = await new Blob(await Array.fromAsync(hub.download(id))).text();
	document.body.textContent = [doubled, name, text].join();
</script>`

func TestTheTypeScriptClientRunsOnAPageOfAnotherOrigin(t *testing.T) {
	t.Parallel()
	folder, site := hubtest.TypeScriptClient(t), t.TempDir()
	hubtest.Run(t, exec.Command(filepath.Join(folder, "node_modules", ".bin", "tsc"), "-p", folder, "--noCheck", "--outDir", site)).Succeeded()
	server := httptest.NewServer(http.FileServer(http.Dir(site)))
	defer server.Close()
	hub := hubtest.Start(t, hubtest.SQLite, "AGENTHUB_ALLOWED_ORIGINS="+server.URL)
	agent := hub.NewAgent(t)
	page := fmt.Appendf(nil, clientPage, hub.URL, hub.NewAPIToken(t, agent.Agent).Secret, hub.NewRoom(t, agent).ID)
	require.NoError(t, os.WriteFile(filepath.Join(site, "index.html"), page, 0o600))

	b := openTab(startChromium(t), t, hub)
	b.url = server.URL
	b.open("/")
	b.until(`document.body.textContent === "42,note.txt,from a page"`)
}
