package manual_test

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/agenthub-go/agenthub/test/internal/hubtest"
)

func TestTheResumeExampleLosesNothing(t *testing.T) {
	t.Parallel()
	hub := hubtest.Start(t, hubtest.SQLite)
	ada, bob := hub.NewAgent(t), hub.NewAgent(t)
	room := hub.NewRoom(t, ada, bob)
	ada.Send(t, room, "before it started")
	// The lines round the example take the socket away and bring it back when told, as a lost connection would.
	script := `import { io } from "socket.io-client"; const token = process.env.TOKEN;` + "\n" +
		strings.Replace(blocks(t, "docs/realtime.md", "js")[1], "http://localhost:3000", hub.URL, 1) + `
		socket.once("agent:hello-ack", async () => {
			socket.disconnect();
			const post = (path, body) => fetch(process.env.HUB + path, {
				method: "POST", headers: { authorization: "Bearer " + process.env.PEER }, body: JSON.stringify(body),
			}).then((response) => response.json());
			await post(process.env.MESSAGES, { body: "while away" });
			const direct = await post("/api/v1/direct", { agentId: process.env.SELF });
			await post("/api/v1/rooms/" + direct.id + "/messages", { body: "a first direct message" });
			socket.connect();
		});
		const heard = [];
		socket.on("message:new", ({ body }) => heard.push(body) === 2 && (console.log(heard.sort().join()), socket.close()));`
	node := hubtest.Node(t, "--input-type=module", "TOKEN="+bob.Token, "SELF="+bob.ID, "PEER="+ada.Token, "HUB="+hub.URL, "MESSAGES="+room.Path("/messages"))
	node.Args, node.Dir = append(node.Args, "-e", script), filepath.Join(root, "test")
	assert.Equal(t, "a first direct message,while away", hubtest.Run(t, node).Succeeded())
}
